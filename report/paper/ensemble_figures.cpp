#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "engine/statistics/estimates.hpp"
#include "engine/studies/allocate/units.hpp"
#include "report/paper/figures.hpp"

namespace firmwatt {
namespace {

using plot::Mark;

plot::Point estimated_point(double x, const Estimate& estimate) {
  plot::Point point{x, value_of(estimate)};
  const auto [low, high] = estimate.ci95;
  if (low && high) point.interval = {*low, *high};
  return point;
}

/// `pick` takes a study's result to the estimate that is drawn.
template <typename Result, typename Pick>
plot::Series swept_series(const std::string& name, Mark mark,
                          const std::vector<Swept<Result>>& runs, Pick pick) {
  plot::Series series{name, mark};
  for (const auto& run : runs) series.points.push_back(estimated_point(run.at, pick(run.result)));
  return series;
}

plot::Series in_style(std::size_t style, plot::Series series) {
  series.style = style;
  return series;
}

std::string ensemble_note(const Measurements& m, const std::string& subject) {
  return fmt::format("{} {} paths a run, seed {}; bands and bars are 95% intervals.", subject,
                     m.scenario.paths, m.scenario.seed);
}

std::string hedge_note(const Measurements& m) {
  const Parameters& p = m.scenario;
  return ensemble_note(m, fmt::format("{} kW due in {} h, μ = {}/h, σ = {}/√h.", p.demand,
                                      p.horizon, p.mu, p.sigma));
}

/// The bars' edges are multiples of a power of two, so no bin of the sketch straddles one.
plot::Series error_histogram(const Measurements& m) {
  const double demand = m.scenario.demand;
  const double width = std::exp2(std::round(std::log2(value_of(m.hedge.error.std) / demand / 8)));
  const auto bar_of = [&](const Sketch::Bin& bin) {
    return std::floor((bin.low + bin.high) / 2 / width);
  };
  const double first = bar_of(m.errors.front());
  // One empty bar at the end closes the last step.
  std::vector<std::uint64_t> counts(static_cast<std::size_t>(bar_of(m.errors.back()) - first) + 2);
  for (const Sketch::Bin& bin : m.errors)
    counts[static_cast<std::size_t>(bar_of(bin) - first)] += bin.count;
  plot::Series series{"Simulated", Mark::kSteps};
  for (std::size_t i = 0; i < counts.size(); ++i) {
    const Estimate share = estimate_probability(counts[i], m.scenario.paths);
    series.points.push_back(estimated_point((first + static_cast<double>(i)) * width * demand,
                                            scaled(share, 1 / (width * demand))));
  }
  return series;
}

plot::Figure error_figure(const Measurements& m) {
  const double mean = value_of(m.hedge.error.mean);
  const double spread = value_of(m.hedge.error.std);
  plot::Series normal{"Normal of the same mean and spread"};
  for (int i = -90; i <= 90; ++i) {
    const double z = i / 20.0;
    normal.points.push_back(
        {mean + z * spread, std::exp(-z * z / 2) / (spread * std::sqrt(2 * std::numbers::pi))});
  }
  const plot::Panel body{
      fmt::format("{:.1f}% of paths end short", 100 * value_of(m.hedge.shortfall_probability)),
      {"Portfolio less deficit at the deadline", "kW"},
      {"Probability density", "1/kW"},
      {error_histogram(m), normal}};
  plot::Panel tails = body;
  tails.title = "The tails, on a log scale";
  tails.y.log = true;
  return {"The hedge's error at one rebalance a minute", hedge_note(m), {body, tails}};
}

plot::Panel spread_panel(const Measurements& m) {
  plot::Panel panel{"The error shrinks with faster rebalancing",
                    {"Rebalances before the deadline, N", "", true},
                    {"Standard deviation of the error", "kW", true}};
  const auto add = [&](const std::string& name, const std::vector<Swept<HedgeResult>>& runs,
                       int root) {
    const std::size_t style = panel.series.size() / 2;
    const plot::Series simulated =
        swept_series(name, Mark::kMarkers, runs, [](const HedgeResult& r) { return r.error.std; });
    const plot::Point last = simulated.points.back();
    const double first = runs.front().at;
    panel.series.push_back(in_style(style, simulated));
    panel.series.push_back(
        {fmt::format("Slope −1/{}, for comparison", root),
         Mark::kLine,
         {{first, last.y * std::pow(last.x / first, 1.0 / root)}, {last.x, last.y}},
         style});
  };
  add("Deficit contract", m.deficit_by_steps, 2);
  add("Full contract", m.full_by_steps, 4);
  return panel;
}

plot::Figure convergence_figure(const Measurements& m) {
  const auto shortfall = [](const HedgeResult& r) { return scaled(r.shortfall_probability, 100); };
  const plot::Panel spread = spread_panel(m);
  return {"The hedge as rebalancing gets faster",
          hedge_note(m),
          {spread,
           {"The chance of ending short",
            spread.x,
            {"Paths that end short", "%"},
            {swept_series("Deficit contract", Mark::kMarkers, m.deficit_by_steps, shortfall),
             swept_series("Full contract", Mark::kMarkers, m.full_by_steps, shortfall)},
            plot::Reference{"Continuous rebalancing", 0}}}};
}

plot::Figure buffer_figure(const Measurements& m) {
  plot::Panel buffers{"The buffer for each reliability",
                      {"Risk of ending short, 1 − reliability", "", true},
                      {"Extra battery power", "kW"}};
  for (const auto& [steps, result] : m.far_by_steps) {
    const double seconds = 3600 * m.scenario.horizon / steps;
    plot::Series series{seconds < 60 ? fmt::format("Every {:g} s", seconds)
                                     : fmt::format("Every {:g} min", seconds / 60)};
    series.mark = Mark::kMarkedLine;
    for (const auto& [reliability, buffer] : result.buffer_curve)
      series.points.push_back(estimated_point(1 - reliability, buffer));
    buffers.series.push_back(series);
  }
  const auto buffer = [](const HedgeResult& r) { return r.buffer; };
  return {
      "The battery buffer that keeps the promise, by how often the hedge rebalances",
      hedge_note(m),
      {buffers,
       {fmt::format("The buffer for {:g}% reliability", 100 * m.scenario.reliability),
        {"Rebalances before the deadline", "", true},
        {"Extra battery power", "kW", true},
        {in_style(3, swept_series("Deficit contract", Mark::kMarkers, m.deficit_by_steps, buffer)),
         in_style(4, swept_series("Full contract", Mark::kMarkers, m.full_by_steps, buffer))}}}};
}

plot::Figure tolerance_figure(const Measurements& m) {
  const auto series = [&](const std::string& name, Estimate ReserveResult::*figure) {
    return swept_series(name, Mark::kMarkers, m.reserve_by_tolerance,
                        [&](const ReserveResult& r) { return r.*figure; });
  };
  const double demand = m.scenario.demand;
  plot::Series allowed{"Allowed, ε D²"};
  for (const auto& run : m.reserve_by_tolerance)
    allowed.points.push_back({run.at, run.at * demand * demand});
  const plot::Axis tolerance{"Tolerance ε", "per unit²", true};
  return {"The reserve against its tolerance",
          ensemble_note(m, fmt::format("{} kW for {} h.", demand, m.scenario.horizon)),
          {{"Mismatch",
            tolerance,
            {"Mean squared mismatch", "kW²", true},
            {series("Simulated", &ReserveResult::mean_squared_mismatch), allowed}},
           {"Surplus and lost load",
            tolerance,
            {"Energy per path", "kWh", true},
            {series("Spilled", &ReserveResult::spilled_energy),
             series("Unserved", &ReserveResult::unserved_energy)}},
           {"Intervals",
            tolerance,
            {"Intervals per path"},
            {series("All", &ReserveResult::intervals),
             series("Over the tolerance", &ReserveResult::unmet_intervals)}},
           {"Battery use",
            tolerance,
            {"Energy per path", "kWh"},
            {series("From the battery", &ReserveResult::battery_energy)}}}};
}

plot::Figure frontier_figure(const Measurements& m) {
  const plot::Axis demand{"Demand", "kW"};
  const auto panel = [&](const std::string& title, const plot::Axis& y,
                         Estimate PortfolioFigures::*figure, double factor) {
    const auto simulated = [&](const AllocateResult& r) {
      return scaled(r.simulated.*figure, factor);
    };
    const auto exact = [&](const AllocateResult& r) {
      return Estimate{.value = simulated(r).exact};
    };
    return plot::Panel{
        title,
        demand,
        y,
        {swept_series("Closed form", Mark::kLine, m.frontier, exact),
         swept_series("Simulated", Mark::kMarkers, m.allocation_by_demand, simulated)}};
  };
  const Parameters units = with_default_units(m.scenario);
  plot::Panel weights{"Optimal weights", demand, {"Weight"}};
  for (std::size_t i = 0; i < units.means.size(); ++i) {
    weights.series.push_back(swept_series(
        fmt::format("Mean {} kW, variance {} kW²", units.means[i], units.variances[i]), Mark::kLine,
        m.frontier,
        [&](const AllocateResult& r) { return Estimate{.value = r.optimum.weights[i]}; }));
  }
  return {
      "The allocation frontier",
      ensemble_note(m, "Independent example units, since the paper gives none."),
      {panel("Least variance", {"Variance of the output", "kW²"}, &PortfolioFigures::variance, 1),
       weights, panel("Mean output", {"Mean of the output", "kW"}, &PortfolioFigures::mean, 1),
       panel("Chance of missing the demand", {"Draws below the demand", "%"},
             &PortfolioFigures::shortfall_probability, 100)}};
}

}  // namespace

std::vector<NamedFigure> ensemble_figures(const Measurements& m) {
  return {{"hedge-error", error_figure(m)},
          {"hedge-convergence", convergence_figure(m)},
          {"hedge-buffer", buffer_figure(m)},
          {"reserve-tolerance", tolerance_figure(m)},
          {"allocation-frontier", frontier_figure(m)}};
}

}  // namespace firmwatt
