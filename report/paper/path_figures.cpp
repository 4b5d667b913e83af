#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <stdexcept>

#include "engine/parameters/wording.hpp"
#include "report/paper/figures.hpp"

namespace firmwatt {
namespace {

using plot::Mark;

/// Paths are picked by a stated rule, not for their looks.
const Replay& first_replay(const Measurements& m, const std::function<bool(const Replay&)>& fits) {
  const auto found = std::ranges::find_if(m.replays, fits);
  if (found == m.replays.end())
    throw std::runtime_error(phrase("no replayed path suits a figure; give another --seed"));
  return *found;
}

constexpr const char* kCrossingRule = "spends 45 of its first 180 min above D, and 45 below 0.8 D";

const Replay& crossing_replay(const Measurements& m) {
  return first_replay(m, [&](const Replay& replay) {
    int steps = 0;
    int above = 0;
    int below = 0;
    for (; replay.time[steps] < kPaperHorizons[0]; ++steps) {
      above += replay.generation[steps] > m.scenario.demand ? 1 : 0;
      below += replay.generation[steps] < 0.8 * m.scenario.demand ? 1 : 0;
    }
    return 4 * std::min(above, below) >= steps;
  });
}

/// Decisions are drawn as steps, and the last one holds to the horizon.
plot::Series over_time(const std::string& name, const Replay& replay,
                       const std::vector<double>& values, double factor = 1) {
  plot::Series series{name, values.size() < replay.time.size() ? Mark::kSteps : Mark::kLine};
  for (std::size_t step = 0; step < replay.time.size(); ++step)
    series.points.push_back(
        {replay.time[step], factor * values[std::min(step, values.size() - 1)]});
  return series;
}

plot::Series deficit_series(const Measurements& m, const Replay& replay) {
  plot::Series series = over_time("Deficit max(D − P, 0)", replay, replay.generation);
  for (plot::Point& point : series.points) point.y = std::max(m.scenario.demand - point.y, 0.0);
  return series;
}

plot::Panel time_panel(const std::string& title, const plot::Axis& y,
                       const std::vector<plot::Series>& series) {
  return {title, {"Time", "h"}, y, series};
}

plot::Panel generation_panel(const Measurements& m, const Replay& replay) {
  plot::Panel panel = time_panel("Generation", {"Power", "kW"},
                                 {over_time("Generation P", replay, replay.generation)});
  panel.reference = {"Demand D", m.scenario.demand};
  return panel;
}

std::string path_note(const Measurements& m, const Replay& replay, const std::string& rule) {
  const Parameters& p = m.scenario;
  return fmt::format(
      "Path {} of seed {}, the first that {}. μ = {}/h, σ = {}/√h, {} steps, blocks of {} kW.",
      replay.path, p.seed, rule, p.mu, p.sigma, p.steps, p.block_power);
}

plot::Figure hedged_path_figure(const Measurements& m, bool ends_short) {
  // Named, since GCC 14 would take the result for a reference into a temporary rule.
  const std::function<bool(const Replay&)> ends_so = [&](const Replay& r) {
    return (r.generation.back() < m.scenario.demand) == ends_short;
  };
  const Replay& replay = first_replay(m, ends_so);
  const std::string rule = fmt::format("ends {} the demand", ends_short ? "below" : "above");
  return {
      "The hedge on a path that " + rule,
      path_note(m, replay, rule),
      {generation_panel(m, replay),
       time_panel("Portfolio", {"Power", "kW"},
                  {over_time("Portfolio V", replay, replay.portfolio), deficit_series(m, replay)}),
       time_panel("Battery held", {"Battery", "blocks"},
                  {over_time("Battery blocks b", replay, replay.hedge_blocks)}),
       time_panel("Generation held", {"Generation", "units"},
                  {over_time("Generation units a", replay, replay.generation_units)})}};
}

plot::Figure deadlines_figure(const Measurements& m, const std::string& title, const plot::Axis& y,
                              long double Holding::*part, double factor) {
  const Replay& replay = crossing_replay(m);
  plot::Panel panel = time_panel(y.label + " by Theorem 1", y, {});
  for (const double deadline : kPaperHorizons) {
    plot::Series series{fmt::format("Due at {} h", deadline)};
    for (std::size_t step = 0; replay.time[step] < deadline; ++step) {
      const Holding held = holding_for_deadline(m.scenario, replay, step, deadline);
      series.points.push_back({replay.time[step], factor * static_cast<double>(held.*part)});
    }
    panel.series.push_back(series);
  }
  return {title, path_note(m, replay, kCrossingRule), {generation_panel(m, replay), panel}};
}

plot::Figure reserve_path_figure(const Measurements& m) {
  const Replay& replay = crossing_replay(m);
  return {fmt::format("The battery reserve for a sustained demand, at tolerance {}",
                      m.scenario.tolerance),
          path_note(m, replay, kCrossingRule),
          {generation_panel(m, replay),
           time_panel(
               "Reserve", {"Power", "kW"},
               {over_time("Battery power", replay, replay.reserve_blocks, m.scenario.block_power),
                deficit_series(m, replay)})}};
}

}  // namespace

std::vector<NamedFigure> path_figures(const Measurements& m) {
  const Parameters& p = m.scenario;
  return {{"hedge-path-deficit", hedged_path_figure(m, true)},
          {"hedge-path-surplus", hedged_path_figure(m, false)},
          {"portfolio-by-horizon",
           deadlines_figure(m, "The portfolio for three deadlines", {"Portfolio", "kW"},
                            &Holding::portfolio, p.demand)},
          {"blocks-by-horizon",
           deadlines_figure(m, "The battery blocks for three deadlines", {"Battery", "blocks"},
                            &Holding::battery_power, p.demand / p.block_power)},
          {"reserve-path", reserve_path_figure(m)}};
}

}  // namespace firmwatt
