#include "report/studies/path_plots.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/processes/generation.hpp"
#include "engine/statistics/total_interval.hpp"
#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

using report::Plot;

constexpr std::uint64_t kMostTimesDrawn = 300;

std::vector<std::uint64_t> drawn_steps(const Parameters& p) {
  const std::uint64_t count = std::min(p.steps, kMostTimesDrawn);
  std::vector<std::uint64_t> steps(count + 1);
  for (std::uint64_t i = 0; i <= count; ++i) steps[i] = i * p.steps / count;
  return steps;
}

}  // namespace

Parameters first_paths(Parameters p, std::uint64_t paths, std::uint64_t steps) {
  p.paths = std::min(p.paths, std::clamp<std::uint64_t>(steps / p.steps, 1, paths));
  return p;
}

plot::Series traced(const Parameters& p, const Trace& trace, const std::string& column,
                    std::string name, double factor) {
  const std::size_t index = std::ranges::find(trace.columns, column) - trace.columns.begin();
  plot::Series series{std::move(name)};
  for (const std::uint64_t step : drawn_steps(p)) {
    if (const std::optional<double>& value = trace.rows.at(step).at(index))
      series.points.push_back({time_at(p, step), factor * *value});
  }
  return series;
}

std::optional<Plot> path_fan(const Parameters& study, const Execution& execution) {
  const Parameters p = first_paths(study, 2000, 4'000'000);
  std::vector<double> values;
  try {
    values = paths(p, execution);
  } catch (const InputError&) {
    return std::nullopt;  // A study lets generation underflow to 0, but paths() does not.
  }
  plot::Series outer{"median, 50% and 90% of paths", plot::Mark::kLine, {}, 0};
  plot::Series inner{"", plot::Mark::kLine, {}, 0};
  std::vector<double> column(p.paths);
  for (const std::uint64_t step : drawn_steps(p)) {
    for (std::size_t i = 0; i < p.paths; ++i) column[i] = values[i * (p.steps + 1) + step];
    std::ranges::sort(column);
    const auto at = [&](double share) {
      return column[static_cast<std::size_t>(share * static_cast<double>(p.paths))];
    };
    outer.points.push_back({time_at(p, step), at(0.5), plot::Interval{at(0.05), at(0.95)}});
    inner.points.push_back({time_at(p, step), at(0.5), plot::Interval{at(0.25), at(0.75)}});
  }
  return Plot{
      {"Generation", {"Time", "h"}, {"Power", "kW"}, {outer, inner}, {{"demand", p.demand}}},
      fmt::format("From the first {} of the run's paths.", p.paths)};
}

Plot worst_path(const char* title, std::uint64_t index, std::vector<plot::Series> series,
                const Parameters& p) {
  return {{title, {"Time", "h"}, {"Power", "kW"}, std::move(series), {{"demand", p.demand}}},
          fmt::format("--trace {} prints it step by step.", index)};
}

Plot survival_plot(const std::vector<SurvivalPoint>& curve, const std::string& noun,
                   std::string caption) {
  plot::Series series{"with its 95% interval"};
  const std::size_t stride = 1 + curve.size() / (2 * kMostTimesDrawn);
  for (std::size_t i = (curve.size() - 1) % stride; i < curve.size(); i += stride) {
    const auto& [hours, estimate] = curve[i];
    if (!estimate.value) continue;
    series.points.push_back({hours, 100 * *estimate.value});
    if (const auto& [low, high] = widest_interval(estimate); low && high)
      series.points.back().interval = {100 * *low, 100 * *high};
  }
  return {{"Survival", {"Time", "h"}, {"Share of " + noun, "%"}, {series}}, std::move(caption)};
}

std::vector<Plot> those_drawn(std::initializer_list<std::optional<Plot>> plots) {
  std::vector<Plot> drawn;
  for (const std::optional<Plot>& plot : plots) {
    if (plot) drawn.push_back(*plot);
  }
  return drawn;
}

}  // namespace firmwatt
