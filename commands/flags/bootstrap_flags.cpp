#include "commands/flags/bootstrap_flags.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "analysis/fit/gbm_fit.hpp"
#include "analysis/fit/refit.hpp"
#include "analysis/measured/returns.hpp"
#include "commands/flags/series_flags.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/errors.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {
namespace {

/// Returns the choices that it made, as flags.
std::vector<std::string> settle_from_returns(Request& request, const Readings& readings) {
  Parameters& p = request.parameters;
  const Gbm gbm = unbiased_gbm(p.returns, readings.step_hours());
  std::vector<std::string> chosen;
  const auto settle = [&]<typename Value>(const char* name, Value Parameters::*member,
                                          double found) {
    if (request.given(member)) return;
    p.*member = static_cast<Value>(found);
    chosen.push_back(phrase("--{} {:.6g}", name, found));
  };
  settle("steps", &Parameters::steps, readings.steps_in(p.horizon));
  settle("mu", &Parameters::mu, gbm.mu);
  settle("sigma", &Parameters::sigma, gbm.sigma);
  return chosen;
}

/// The ways in which paths from these returns are known to differ from the site's generation.
std::vector<std::string> doubts_of_resampling(const Parameters& p, const Readings& readings,
                                              const Returns& returns, double floor) {
  std::vector<std::string> doubts;
  const double kilowatts = readings.kilowatts_per_unit;
  std::size_t longest = 0;
  for (std::size_t i = 0, run = 0; i < returns.rows.size(); ++i) {
    run = i > 0 && returns.rows[i] == returns.rows[i - 1] + 1 ? run + 1 : 1;
    longest = std::max(longest, run);
  }
  const double unbroken_hours = static_cast<double>(longest) * readings.step_hours();
  if (const std::size_t low = returns.counts.at_or_below_floor; low > 0) {
    doubts.push_back(
        phrase("the bootstrap drops {} of {} rows ({}), which are at or below the floor of {:.3g} "
               "kW, so its paths have no nights or calms; {} replays the record itself, and "
               "--process site has them",
               low, readings.values.size(),
               share_text(static_cast<double>(low) / static_cast<double>(readings.values.size())),
               floor * kilowatts, load_study_names()));
  } else if (unbroken_hours < p.horizon * (1 - 1e-9)) {
    doubts.push_back(phrase(
        "the rows run unbroken for at most {:g} h, so paths of {:g} h leave out what lies between "
        "them, such as nights; shorten --horizon",
        unbroken_hours, p.horizon));
  }
  const double greatest = greatest_reading(readings) * kilowatts;
  double least = greatest;
  for (const double value : readings.values) {
    if (value > floor) least = std::min(least, value * kilowatts);
  }
  if (p.p0 < least || p.p0 > greatest) {
    doubts.push_back(
        phrase("paths start at {:g} kW, outside the range of the resampled rows, {:.3g} to {:.3g} "
               "kW; give a --p0 within it",
               p.p0, least, greatest));
  }
  return doubts;
}

}  // namespace

void load_bootstrap_series(Request& request) {
  // With `columns`, a shared config means its series for allocate.
  if (!request.source.series.given() ||
      (request.plant.columns.given() && !request.plant.columns.typed() &&
       !request.given(&Parameters::process)))
    return;
  Parameters& p = request.parameters;
  if (!request.given(&Parameters::process)) p.process = Process::kBootstrap;
  if (p.process != Process::kBootstrap && !request.cases.vary.given()) {
    warn(request, phrase("without --process bootstrap or site, --series has no effect"));
    return;
  }
  const std::vector<std::string>& files = *request.source.series;
  if (files.size() != 1)
    throw InputError(phrase("--series: the bootstrap takes one file, not {}", files.size()));
  const MeasuredFile file = read_measured_column(files[0], request);
  const Readings& readings = file.columns[0];
  const double floor = floor_flag(request).value_or(Floor()).threshold(greatest_reading(readings));
  const Returns returns = log_returns(readings, floor);
  p.returns = returns.values;
  if (p.returns.size() < 2) {
    throw InputError(phrase(
        "{} has {} moves between neighbouring readings above the floor of {:g}, and the bootstrap "
        "needs at least 2; give a longer series or a lower --floor",
        files[0], p.returns.size(), floor));
  }
  p.returns_step = readings.step_hours();
  if (p.process == Process::kBootstrap || p.refit_names.empty())
    Refits{.names = {"returns"}}.put(p);
  const std::vector<std::string> chosen = settle_from_returns(request, readings);
  note(request, fmt::format("resampling {} returns of '{}', each over {:g} h{}{}", p.returns.size(),
                            file.series.columns[0].title, readings.step_hours(),
                            chosen.empty() ? "" : "; they give ", fmt::join(chosen, " ")));
  request.series_doubts = doubts_of_resampling(p, readings, returns, floor);
  for (const std::string& doubt : request.series_doubts) warn(request, doubt);
}

}  // namespace firmwatt
