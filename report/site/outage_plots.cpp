// The outage study, in pictures.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/statistics/total_interval.hpp"
#include "engine/studies/outage/outage.hpp"
#include "firmwatt/firmwatt.hpp"
#include "report/site/pairing_report.hpp"
#include "report/site/site_report.hpp"
#include "report/studies/path_plots.hpp"

namespace firmwatt::report {
namespace {

std::vector<double> path_column(const PathFigures& paths, const std::string& name) {
  std::vector<double> values;
  const std::size_t first = std::ranges::find(paths.names, name) - paths.names.begin();
  for (std::size_t i = first; i < paths.values.size(); i += paths.names.size())
    values.push_back(paths.values[i]);
  return values;
}

std::optional<Plot> month_by_hour(const Parameters& p, const PathFigures& paths) {
  if (p.process == Process::kSite && p.start_hour) return std::nullopt;
  const bool has_limits = outage_can_fail(p);
  const std::vector<double> starts = path_column(paths, "start_hour");
  const std::vector<double> values =
      path_column(paths, has_limits ? "survival_hours" : "energy_needed");
  std::array<std::array<RunningMoments, kHoursInDay>, kMonthNames.size()> cells{};
  for (std::size_t i = 0; i < starts.size(); ++i) {
    const TimeOfYear time = time_of_year(starts[i] * kSecondsPerHour);
    cells[time.month][static_cast<std::size_t>(time.hour)].add(values[i]);
  }
  plot::Panel panel{"When an outage is hardest", {"Hour of the start"}, {"Month"}};
  panel.map = {has_limits ? plot::Axis{"Mean time survived", "h"}
                          : plot::Axis{"Mean energy needed", "kWh"}};
  for (std::size_t hour = 0; hour < kHoursInDay; ++hour)
    panel.x.categories.push_back(std::to_string(hour));
  for (std::size_t month = 0; month < cells.size(); ++month) {
    if (std::ranges::count(cells[month], 0, &RunningMoments::count) == kHoursInDay) continue;
    for (std::size_t hour = 0; hour < kHoursInDay; ++hour) {
      const RunningMoments& cell = cells[month][hour];
      panel.map->cells.push_back({static_cast<double>(hour),
                                  static_cast<double>(panel.y.categories.size()),
                                  cell.count > 0 ? std::optional(cell.mean) : std::nullopt});
    }
    panel.y.categories.emplace_back(kMonthNames[month]);
  }
  return Plot{panel, "Each tile is the mean of the outages that start in that month and hour."};
}

Plot size_against_reliability(const Parameters& p, const PathFigures& paths,
                              const OutageResult& result) {
  constexpr int kPoints = 120;
  std::vector<double> energies = path_column(paths, "energy_needed");
  std::ranges::sort(energies);
  const auto count = static_cast<double>(energies.size());
  // The points lie evenly in the logarithm of the share that is not carried, where the tail shows.
  const double rarest = std::max(1 / count, std::min(1e-3, (1 - p.reliability) / 3));
  plot::Series curve{p.process == Process::kSite ? "simulated outages" : "the record's outages"};
  for (int i = 0; i <= kPoints; ++i) {
    const double failing =
        std::min(0.9 * std::pow(rarest / 0.9, static_cast<double>(i) / kPoints), 1.0);
    curve.points.push_back(
        {100 * failing, energies[static_cast<std::size_t>((1 - failing) * (count - 1))]});
  }
  std::ranges::reverse(curve.points);
  const Estimate& needed = result.energy_needed;
  plot::Point asked{
      100 * (1 - p.reliability), needed.value.value_or(0), {}, false, needed.reliable};
  if (const auto& [low, high] = widest_interval(needed); low && high)
    asked.interval = {*low, *high};
  return {{"Size against reliability",
           {"Outages that are not carried", "%", true},
           {"Stored energy", "kWh"},
           {curve, {"for " + percent_text(p.reliability), plot::Mark::kMarkers, {asked}}}},
          "The energy that the battery must hold at the start. Further left is more reliable."};
}

/// The power and the charge through the worst outage.
std::vector<Plot> worst_outage(Parameters p, const OutageResult& result,
                               const Execution& execution) {
  const std::string title = "worst outage, from " + outage_start_text(p, result.worst_path);
  std::string caption = fmt::format("--trace {} prints it step by step.", result.worst_path);
  Trace trace = trace_outage(p, result.worst_path, execution);
  const auto column_of = [&](const char* name) {
    return std::ranges::find(trace.columns, name) - trace.columns.begin();
  };
  if (!trace.rows[0][column_of("stored_energy")]) {
    p.battery_energy = trace.rows.back().back();
    p.initial_charge = 1;
    trace = trace_outage(p, result.worst_path, execution);
    caption = "The battery has no given size, so this is the least one that carries it.";
  }
  p.horizon = p.duration;
  plot::Panel power{"Power in the " + title, {"Time", "h"}, {"Power", "kW"}};
  for (const auto& [column, name] : {std::pair{"generation", "generation"},
                                     {"load", "load"},
                                     {"generator_output", "generator"},
                                     {"lost_load", "lost load"}}) {
    plot::Series series = traced(p, trace, column, name);
    if (power.series.size() > 1 && std::ranges::max(series.points, {}, &plot::Point::y).y == 0)
      continue;
    series.mark = plot::Mark::kSteps;
    series.points.push_back({p.duration, series.points.back().y});
    power.series.push_back(std::move(series));
  }
  return {{{"Charge in the " + title,
            {"Time", "h"},
            {"Stored energy", "kWh"},
            {traced(p, trace, "stored_energy", "")}},
           caption},
          {power}};
}

}  // namespace

void draw_outage(const Parameters& p, const AnyResult& result, const Execution& execution,
                 Page& page) {
  const auto& found = result.as<OutageResult>();
  const PathFigures paths = per_path("outage", first_paths(p, 1 << 18, 100'000'000), execution);
  if (outage_can_fail(p)) {
    std::vector<SurvivalPoint> curve{{0, {1.0, 0.0, {1.0, 1.0}}}};
    curve.insert(curve.end(), found.survival.begin(), found.survival.end());
    page.plots.push_back(
        survival_plot(curve, "outages", "Outages in which no load has yet been lost."));
  }
  if (auto day = mean_day_plot(p)) page.plots.push_back(std::move(*day));
  if (auto map = month_by_hour(p, paths)) page.plots.push_back(std::move(*map));
  page.plots.push_back(size_against_reliability(p, paths, found));
  for (Plot& drawn : worst_outage(p, found, execution)) page.plots.push_back(std::move(drawn));
}

}  // namespace firmwatt::report
