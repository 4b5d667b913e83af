#include "analysis/site/pairing/steps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/site/pairing/join.hpp"
#include "analysis/site/pairing/meter.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/series/time/axis.hpp"
#include "io/series/time/stamp.hpp"

namespace firmwatt {
namespace {

double peak_load(const SiteFile& file, Series series) {
  double peak = 0;
  for (const double power : metered_power(file, measured_file(std::move(series), {}).columns))
    peak = std::fmax(peak, std::abs(power));
  return peak;
}

/// The file's own step over that of --step, or 1 if either is unknown.
double own_over_asked_step(const SiteFile& file) {
  const Spacing spacing = find_spacing(file.series.times);
  return spacing.regular && !file.options.step.empty()
             ? spacing.step / parse_step(file.options.step)
             : 1;
}

void settle_own_step(SiteFile& file, Remarks& remarks) {
  fill_idle_tariffs(file);
  std::optional<Series> fine;
  if (file.loads > 0 && own_over_asked_step(file) < 0.6) fine = file.series;
  {
    const PrefixedNames own = file.own_names();
    settle_step(file.series, file.options);
  }
  if (!fine) return;
  SeriesOptions as_written = file.options;
  as_written.step.clear();
  settle_step(*fine, as_written);
  const std::string own_step = format_step(fine->step_seconds);
  const double before = peak_load(file, std::move(*fine));
  const double after = peak_load(file, file.series);
  if (after > 0.99 * before) return;
  remarks.notes.push_back(phrase(
      "averaging the load's rows of {} into {} lowers its peak from {:.3g} to {:.3g} kW, and the "
      "power needed with it; without --step, the peaks are kept",
      own_step, format_step(file.series.step_seconds), before, after));
}

void check_held(const SiteFile& file, double step, Remarks& remarks) {
  constexpr double kMostHeldRows = 5e7;
  const Series& series = file.series;
  const double own = series.step_seconds;
  if (own <= step * (1 + 1e-6)) return;
  const std::string rows = fmt::format("{} has steps of {}", series.path, format_step(own));
  if (own > (file.plants > 0 ? kSecondsPerDay / 4 : kSecondsPerDay)) {
    throw InputError(fmt::format("{}, which hide the nights; give finer readings{}", rows,
                                 file.plants > 0 ? "" : phrase(", or their mean as --demand")));
  }
  if (static_cast<double>(series.times.size()) * own / step > kMostHeldRows) {
    throw InputError(phrase("{}, which make over {:g} rows of {}; give a longer --step", rows,
                            kMostHeldRows, format_step(step)));
  }
  if (file.loads > 0 && own > kSecondsPerHour) {
    remarks.warnings.push_back(
        rows + ", which hide the load's peaks, so the battery may be sized too small");
  }
  const double start = start_of_hold(series.clock(0), own);
  if (own == kSecondsPerHour && std::abs(std::remainder(start, own)) == own / 2) {
    remarks.notes.push_back(fmt::format(
        "the hours of {} are taken to start at half past; if its times mark their middles, give {}",
        series.path, file.own_flag("--stamps middle")));
  }
}

}  // namespace

double settle_steps(std::span<SiteFile> files, Remarks& remarks) {
  // A --step that suits one file leaves a coarser one as it is.
  const auto is_coarser = [](const SiteFile& file) { return own_over_asked_step(file) > 1.1; };
  const bool suits_one = !std::ranges::all_of(files, is_coarser);
  double step = HUGE_VAL;
  for (SiteFile& file : files) {
    if (suits_one && is_coarser(file)) file.options.step.clear();
    settle_own_step(file, remarks);
    step = std::min(step, file.series.step_seconds);
  }
  for (const SiteFile& file : files) check_held(file, step, remarks);
  return step;
}

}  // namespace firmwatt
