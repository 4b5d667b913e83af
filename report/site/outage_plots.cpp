// The outage study, in pictures.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/parameters/equipment.hpp"
#include "engine/scheduling/target.hpp"
#include "engine/statistics/estimates.hpp"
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

PathFigures first_outages(const Parameters& p, const Execution& execution) {
  // A record's paths cost little, and fewer repeats would speckle the map.
  const bool is_replay = p.process == Process::kReplay;
  return per_path(
      "outage",
      first_paths(p, is_replay ? 1 << 21 : 1 << 18, is_replay ? 2'000'000'000 : 100'000'000),
      execution);
}

/// `whose` is a sentence that says which battery the paths had.
std::optional<Plot> month_by_hour(const Parameters& p, const PathFigures& paths,
                                  const std::string& whose) {
  if (p.process == Process::kSite && p.start_hour) return std::nullopt;
  const bool has_limits = outage_can_fail(p);
  const std::vector<double> starts = path_column(paths, "start_hour");
  if (!has_limits && std::ranges::count(paths.names, "energy_needed") == 0) return std::nullopt;
  std::vector<double> values = path_column(paths, has_limits ? "unserved_energy" : "energy_needed");
  if (has_limits)
    std::ranges::transform(values, values.begin(), [](double lost) { return lost > 0 ? 0 : 100; });
  std::array<std::array<RunningMoments, kHoursInDay>, kMonthNames.size()> cells{};
  for (std::size_t i = 0; i < starts.size(); ++i) {
    const TimeOfYear time = time_of_year(starts[i] * kSecondsPerHour);
    cells[time.month][static_cast<std::size_t>(time.hour)].add(values[i]);
  }
  const plot::Axis colour =
      has_limits ? plot::Axis{p.off_grid ? "Time with all load served" : "Chance of survival", "%"}
                 : plot::Axis{"Mean energy needed", "kWh"};
  plot::Panel panel{fmt::format("{} ({})", colour.label, colour.unit),
                    {p.off_grid ? "Hour of the day" : "Hour of the start"},
                    {"Month"}};
  panel.map = {colour};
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
  return Plot{panel, fmt::format("Each tile stands for the {} in that month and hour.{}",
                                 p.off_grid ? "steps" : "outages that start", whose)};
}

Table causes_table(const Parameters& p, const Execution& execution, const std::string& whose) {
  const LossCauses causes = causes_of_loss(p, target_of(execution.isa));
  Table table{
      p.off_grid ? "Why load is lost" : "Why outages fail",
      {{"cause", p.off_grid ? "share of the time" : "share of all outages", "95% interval",
        "what would have saved them"}},
      "A loss counts for the first remedy that, with those above it, would have prevented it." +
          whose};
  const auto add = [&](const char* cause, const Estimate& share, const char* remedy) {
    const auto& [low, high] = share.ci95;
    table.rows.push_back({cause, share_text(share.value.value_or(0)),
                          low && high ? share_text(*low) + " to " + share_text(*high) : "",
                          remedy});
  };
  if (has_failures(p)) add("A generator", causes.generator, "Generators that never fail");
  if (p.fuel && !p.off_grid) add("Fuel", causes.fuel, "A larger tank");
  if (p.battery_power) add("Power", causes.power, "A battery that gives and takes more kW");
  add("Energy", causes.energy, "More storage, or more generation");
  return table;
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
  p.horizon = trace.rows.back()[column_of("time_hours")].value();
  p.steps = trace.rows.size() - 1;
  plot::Panel power{"Power in the " + title, {"Time", "h"}, {"Power", "kW"}};
  for (const auto& [column, name] : {std::pair{"generation", "generation"},
                                     {"load", "load"},
                                     {"generator_output", "generator"},
                                     {"lost_load", "lost load"}}) {
    plot::Series series = traced(p, trace, column, name);
    if (power.series.size() > 1 && std::ranges::max(series.points, {}, &plot::Point::y).y == 0)
      continue;
    series.mark = plot::Mark::kSteps;
    series.points.push_back({p.horizon, series.points.back().y});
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
  const PathFigures paths = first_outages(p, execution);
  // With no battery given, the losses that matter are those of the one that is recommended.
  Parameters judged = p;
  std::string whose;
  if (const auto& size = found.recommended; size && !p.battery_energy && !p.battery_power) {
    judged.battery_energy = size->battery_energy;
    judged.battery_power = size->battery_power;
    whose = " This is for the recommended battery.";
  }
  page.opening.push_back(system_table(p));
  if (outage_can_fail(judged)) page.opening.push_back(causes_table(judged, execution, whose));
  if (auto map =
          month_by_hour(judged, whose.empty() ? paths : first_outages(judged, execution), whose))
    page.plots.push_back(std::move(*map));
  if (outage_can_fail(p) && !p.off_grid) {
    std::vector<SurvivalPoint> curve{{0, certain(1)}};
    curve.insert(curve.end(), found.survival.begin(), found.survival.end());
    page.plots.push_back(
        survival_plot(curve, "outages", "Outages in which no load has yet been lost."));
  }
  if (auto day = mean_day_plot(p)) page.plots.push_back(std::move(*day));
  if (p.off_grid) return;
  if (!generators_follow_battery(p))
    page.plots.push_back(size_against_reliability(p, paths, found));
  // No battery is then the least that carries one outage.
  if (generators_follow_battery(p) && !p.battery_energy) return;
  for (Plot& drawn : worst_outage(p, found, execution)) page.plots.push_back(std::move(drawn));
}

}  // namespace firmwatt::report
