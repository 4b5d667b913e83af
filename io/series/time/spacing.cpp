#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/series/layout/titles.hpp"
#include "io/series/time/axis.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMostSampledSteps = 4096;
constexpr std::size_t kFewestStretchSteps = 4;

// The mean of the steps near `guess`, rounded as far as their scatter suggests.
double refine_step(const std::vector<double>& times, double guess) {
  double excess = 0;
  double count = 0;
  double scatter = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    const double off = times[i] - times[i - 1] - guess;
    if (std::abs(off) > guess / 4) continue;
    excess += off;
    scatter = std::max(scatter, std::abs(off));
    ++count;
  }
  const double mean = guess + excess / count;
  const double slack = std::max(std::min(scatter, mean / 50), mean * 1e-9);
  for (const double per_second : {1.0 / 60, 1.0, 1000.0}) {
    const double units = std::round(mean * per_second);
    const double rounded = per_second < 1 ? 60 * units : units / per_second;
    if (std::abs(rounded - mean) <= slack) return rounded;
  }
  return mean;
}

}  // namespace

Spacing find_spacing(const std::vector<double>& times) {
  std::vector<double> steps;
  // An odd stride does not fall in step with the hours of a day.
  const std::size_t stride = 6 * (times.size() / (6 * kMostSampledSteps)) + 1;
  for (std::size_t i = 1; i < times.size(); i += stride) {
    if (times[i] > times[i - 1]) steps.push_back(times[i] - times[i - 1]);
  }
  if (steps.empty()) return {};
  std::ranges::sort(steps);
  const auto count_near = [&](double step) {
    return static_cast<std::size_t>(std::ranges::upper_bound(steps, 1.1 * step) -
                                    std::ranges::lower_bound(steps, 0.9 * step));
  };
  const double step = refine_step(times, *std::ranges::max_element(steps, {}, count_near));
  const auto on_grid = static_cast<std::size_t>(std::ranges::count_if(steps, [&](double other) {
    return other > step / 2 && std::abs(std::remainder(other, step)) <= step / 10;
  }));
  return {step, 2 * on_grid > steps.size() && 3 * count_near(step) >= steps.size()};
}

bool even_out_other_steps(Series& series, double step) {
  const std::vector<double>& times = series.times;
  bool found = false;
  for (std::size_t first = 0, end = 1; end < times.size(); first = end++) {
    const double other = times[end] - times[first];
    if (std::abs(other - step) <= step / 4) continue;
    while (end + 1 < times.size() && std::abs(times[end + 1] - times[end] - other) < other / 100)
      ++end;
    if (end - first < kFewestStretchSteps) continue;
    if (!found) {
      series.notes.push_back(fmt::format("From {}, rows are {} apart and not {}.",
                                         format_series_time(series, first), format_step(other),
                                         format_step(step)));
    }
    found = true;
    for (SeriesColumn& column : series.columns) {
      if (column.cumulative || column.is_state || !is_energy_unit(column.unit)) continue;
      const std::size_t stop = end + 1 == times.size() ? end + 1 : end;
      for (std::size_t i = first; i < stop; ++i) column.values[i] *= step / other;
    }
  }
  return found;
}

void average_rows(Series& series, std::optional<double> row_step, double step) {
  std::vector<std::size_t> starts;
  std::vector<double> times;
  std::vector<std::int32_t> offsets;
  for (std::size_t i = 0; i < series.times.size(); ++i) {
    const double clock = series.clock(i);
    const double offset = series.clock_offsets.empty() ? 0 : series.clock_offsets[i];
    const double start = std::floor(clock / step + 1e-9) * step - offset;
    if (!times.empty() && start < times.back() + step / 2) continue;
    starts.push_back(i);
    times.push_back(start);
    if (!series.clock_offsets.empty()) offsets.push_back(series.clock_offsets[i]);
  }
  starts.push_back(series.times.size());
  for (SeriesColumn& column : series.columns) {
    const bool adds_up = !column.is_state && (column.cumulative || is_energy_unit(column.unit));
    const std::size_t ahead = column.is_backdated ? 1 : 0;
    std::vector<double> values(times.size());
    for (std::size_t bin = 0; bin < values.size(); ++bin) {
      double sum = 0;
      double count = 0;
      double covered = 0;
      for (std::size_t i = starts[bin]; i < starts[bin + 1]; ++i) {
        if (std::isnan(column.values[i]) || (column.is_state && count > 0)) continue;
        sum += column.values[i];
        ++count;
        covered += column.cumulative ? series.times[i + ahead] - series.times[i + ahead - 1]
                                     : row_step.value_or(0);
      }
      // Energy is scaled up for the rows that are missing.
      values[bin] =
          count == 0 ? NAN : (!adds_up ? sum / count : (covered > 0 ? sum * step / covered : sum));
    }
    column.values = std::move(values);
  }
  series.times = std::move(times);
  series.clock_offsets = std::move(offsets);
}

}  // namespace firmwatt
