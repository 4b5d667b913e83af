// The hedge, for a person to read.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/parameters/stress.hpp"
#include "engine/runs/campaign.hpp"
#include "engine/statistics/total_interval.hpp"
#include "engine/studies/hedge/plants/pool.hpp"
#include "firmwatt/firmwatt.hpp"
#include "report/measured/report.hpp"
#include "report/studies/path_plots.hpp"
#include "report/studies/plants_view.hpp"
#include "report/studies/record_text.hpp"
#include "report/studies/study_text.hpp"
#include "report/studies/view.hpp"

namespace firmwatt {
namespace {

using report::Plot;

std::string hedge_title(const Parameters& p) {
  return fmt::format("Hedge: {:g} kW due in {:g} h{}", p.demand, p.horizon,
                     p.policy == Policy::kPaper ? "" : ", " + text_of(p, "policy") + " policy");
}

/// The policy's own settings, and what rebalancing costs.
std::string policy_lines(const Parameters& p) {
  std::string text;
  if (p.policy == Policy::kWhalleyWilmott)
    text =
        fmt::format("The policy's band follows from a risk aversion of {:g}/kW\n", p.risk_aversion);
  if (p.policy == Policy::kTable) {
    text = fmt::format("The policy's table has {} and {}{}\n",
                       count_of(p.holding_hours.size(), "time"),
                       count_of(p.holding_powers.size(), "power"),
                       has_tabulated_band(p) ? ", and gives a no-trade band" : "");
  }
  if (p.unit_correlation != 1) {
    text += fmt::format("The units follow their plant only with a correlation of {:g}\n",
                        p.unit_correlation);
  }
  if (p.battery_power) text += fmt::format("The battery gives at most {:g} kW\n", *p.battery_power);
  if (!has_real_exchange(p)) return text;
  return text + fmt::format("Rebalancing in {} blocks, with a loss of {}{}\n",
                            p.whole_blocks ? "whole" : "fractional", percent_text(p.exchange_loss),
                            p.band > 0 ? fmt::format(" and a band of {:g} units", p.band) : "");
}

/// Each plant's holding at the start, and what it would need alone.
std::string holdings_table(const Parameters& p, const HedgeResult& result) {
  if (result.plants.empty()) return "";
  std::vector<TextRow> rows = plant_rows(hedged_plants(p));
  rows[0].insert(rows[0].end(), {"units held", "portfolio alone (kW)"});
  for (std::size_t i = 0; i < result.plants.size(); ++i) {
    const HedgeResult::Plant& plant = result.plants[i];
    rows[i + 1].insert(rows[i + 1].end(), {fmt::format("{:.4f}", plant.generation_units),
                                           short_number(plant.portfolio_alone, 4)});
  }
  return text_table(rows) + '\n';
}

std::string hedge_body(const Parameters& p, const AnyResult& any) {
  const auto& result = any.as<HedgeResult>();
  const HedgeResult::Error& error = result.error;
  std::vector<TextRow> rows{estimate_header("Replication error")};
  add_estimate_rows(p, any, "error", rows);
  for (const auto& [probability, estimate] : error.quantiles) {
    if (probability == 0.01 || probability == 0.5 || probability == 0.99) {
      rows.push_back(estimate_row(percent_text(probability) + " quantile", estimate, "kW"));
    }
  }
  add_estimate_rows(p, any, "", rows);
  if (result.effective_sample_size)
    rows.push_back(
        {"its effective sample size", fmt::format("{:.0f}", *result.effective_sample_size)});
  add_estimate_rows(p, any, "exchange", rows);
  add_estimate_rows(p, any, "battery", rows);
  if (!error.mean.exact) rows[0].pop_back();
  return fmt::format(
      ", {} contract\n{}{}\n"
      "{} at the start: portfolio {:.6g} kW, from {:.6g} generation units and\n"
      "{:.6g} battery blocks of {:g} kW; non-critical load {:.6g} kW\n\n"
      "{}\nErrors range from {} kW (path {}) to {} kW.\n{}",
      text_of(p, "contract"), generation_text(p) + policy_lines(p), run_text(p, result.run),
      result.pooling ? "The PDE's solution" : "Closed form", result.initial.portfolio,
      result.initial.generation_units, result.initial.battery_blocks, p.block_power,
      result.initial.non_critical_load, holdings_table(p, result) + text_table(rows),
      short_number(error.min, 4), result.worst_path, short_number(error.max, 4),
      importance_text("The buffer, the committed power and its tail mean come", result.importance));
}

std::string buffer_sentences(const Parameters& p, const HedgeResult& result, bool may_size) {
  const Estimate& shortfall = result.shortfall_probability;
  std::string seen = shortfall.value == 0.0
                         ? fmt::format("No path ended short, which puts the chance below {:.2g}.",
                                       *shortfall.ci95[1])
                         : fmt::format("{} of paths end short.", share_text(*shortfall.value));
  if (!shortfall.reliable) seen += " That share is unreliable; see the warning on it.";
  if (!may_size) return seen + no_size_text("buffer");
  if (!result.buffer.ci95[1]) {
    return seen + too_few_paths_text("buffer for " + percent_text(p.reliability) + " reliability",
                                     p.reliability);
  }
  if (!result.buffer.reliable) return seen + " The buffer is unreliable; see the warning on it.";
  if (widest_interval(result.buffer)[1] == 0.0)
    return fmt::format("{} No buffer is needed for {} reliability.", seen,
                       percent_text(p.reliability));
  return fmt::format("{} An extra {} kW{} of battery power keeps the promise on {} of paths.", seen,
                     short_number(*result.buffer.value), total_aside(result.buffer),
                     percent_text(p.reliability));
}

std::string hedge_conclusion(const Parameters& p, const AnyResult& any, bool may_size) {
  const auto& result = any.as<HedgeResult>();
  std::string text = buffer_sentences(p, result, may_size);
  const auto is_sized = [](const Estimate& needed) { return needed.reliable && needed.ci95[1]; };
  if (const auto& battery = result.battery;
      may_size && battery && is_sized(battery->power_needed) && is_sized(battery->energy_needed)) {
    text += fmt::format(
        " Besides that, the portfolio itself needs a battery of {} kW{} and {} kWh{}.",
        short_number(*battery->power_needed.value), total_aside(battery->power_needed),
        short_number(*battery->energy_needed.value), total_aside(battery->energy_needed));
  }
  const auto suppliers = std::ranges::count_if(
      result.plants, [](const HedgeResult::Plant& plant) { return plant.portfolio_alone > 0; });
  if (suppliers > 1) {
    text += fmt::format(
        " Pooled, the plants start from a portfolio of {} kW; each hedging its share of the demand "
        "alone, they would need {} kW.",
        short_number(result.initial.portfolio), short_number(result.pooling->portfolio_alone));
  }
  return text;
}

std::optional<Plot> error_histogram(const Parameters& study, const Execution& execution) {
  Parameters p = first_paths(study, 100'000, 30'000'000);
  // The tilted paths have no part in the histogram.
  p.importance = false;
  const std::vector<Sketch::Bin> bins = first_column_bins(kHedge, p, execution);
  const auto count = static_cast<double>(p.paths);
  const auto at = [&](double share) {
    return *std::ranges::find_if(bins, [&](const Sketch::Bin& bin) {
      return static_cast<double>(bin.cumulative) >= share * count;
    });
  };
  const double low = at(0.001).low;
  const double high = at(0.999).high;
  if (!(high - low > 1e-9)) return std::nullopt;
  std::vector<double> shares(static_cast<std::size_t>(std::clamp(std::sqrt(count), 5.0, 60.0)));
  const double width = (high - low) / static_cast<double>(shares.size());
  for (const Sketch::Bin& bin : bins) {
    const double middle = (bin.low + bin.high) / 2;
    if (middle < low || middle > high) continue;
    shares[std::min(shares.size() - 1, static_cast<std::size_t>((middle - low) / width))] +=
        100 * static_cast<double>(bin.count) / count;
  }
  shares.push_back(shares.back());
  plot::Series series{"", plot::Mark::kSteps};
  for (std::size_t i = 0; i < shares.size(); ++i) {
    series.points.push_back({(low + static_cast<double>(i) * width) * p.demand, shares[i],
                             plot::Interval{0, shares[i]}});
  }
  return Plot{
      {"Replication error", {"Error", "kW"}, {"Share of paths", "%"}, {series}},
      fmt::format("The middle 99.8% of the first {} paths. Below 0, a path ends short.", p.paths)};
}

std::optional<Plot> error_tail(const Parameters& p, const HedgeResult& result) {
  plot::Series series{"quantiles, with 95% intervals", plot::Mark::kMarkedLine};
  for (const auto& [probability, estimate] : result.error.quantiles) {
    const auto& [low, high] = widest_interval(estimate);
    if (probability <= 0.5 && estimate.value && low && high)
      series.points.push_back({100 * probability, *estimate.value, plot::Interval{*low, *high}});
  }
  if (series.points.size() < 2) return std::nullopt;
  plot::Panel panel{
      "The tail", {"Share of paths that end lower", "%", true}, {"Error", "kW"}, {series}};
  if (result.buffer.value && result.buffer.ci95[1]) {
    panel.reference = {fmt::format("what the {} buffer covers", percent_text(p.reliability)),
                       -*result.buffer.value};
  }
  return Plot{panel, "From all paths, as far out as they bound it."};
}

std::optional<Plot> buffer_by_reliability(const HedgeResult& result) {
  plot::Series series{"with 95% intervals", plot::Mark::kMarkedLine};
  for (const auto& [reliability, buffer] : result.buffer_curve) {
    plot::Point& point = series.points.emplace_back(plot::Point{1 - reliability, *buffer.value});
    point.reliable = buffer.reliable;
    if (const auto& [low, high] = buffer.ci95; low && high) point.interval = {*low, *high};
  }
  if (series.points.size() < 2) return std::nullopt;
  return Plot{{"The buffer for each reliability",
               {"Risk of ending short, 1 − reliability", "", true},
               {"Buffer", "kW"},
               {series}},
              "The far points come from weighted paths, and the near ones from plain paths."};
}

void draw_hedge(const Parameters& p, const AnyResult& any, const Execution& execution,
                report::Page& page) {
  const auto& result = any.as<HedgeResult>();
  const Trace worst = trace_hedge(p, result.worst_path, execution);
  page.plots =
      those_drawn({error_histogram(p, execution),
                   result.importance ? buffer_by_reliability(result) : error_tail(p, result),
                   path_fan(p, execution),
                   worst_path("The path of lowest error", result.worst_path,
                              {traced(p, worst, "generation", "generation"),
                               traced(p, worst, "portfolio", "portfolio"),
                               traced(p, worst, "target", "its target"),
                               traced(p, worst, "battery_blocks", "its battery", p.block_power)},
                              p)});
}

std::string hedge_findings(const MeasuredFile& /*file*/, const BacktestSetup& setup,
                           const Backtest& result) {
  const std::size_t count = result.windows.size();
  const auto n = static_cast<double>(count);
  const double reliability = setup.policy.reliability;
  std::string text;
  if (const Comparison& spread = result.comparison("error/std"); spread.observed.value) {
    text = fmt::format("The error's standard deviation is {} kW{}. ",
                       short_number(*spread.observed.value), against_model(spread));
  }
  const Comparison& breaches = result.comparison("breach_probability");
  if (breaches.predicted.value)
    text += fmt::format("The model's {} buffer fell short in {:.0f} of {}, against {} expected. ",
                        percent_text(reliability), *breaches.observed.value * n,
                        count_of(count, "window"), short_number(*breaches.predicted.value * n));
  const Estimate& buffer = result.comparison("buffer").observed;
  const double pooled = result.comparison("buffer").predicted.value.value_or(0);
  if (breaches.above_range() && *buffer.value <= pooled) {
    text += fmt::format(
        "In those it asked for too little, but its one buffer for all windows, {} kW, was enough. ",
        short_number(pooled));
  }
  if (buffer.ci95[1]) {
    return text + fmt::format(
                      "On this record the buffer is {} kW. Take {} kW to be 97.5% sure of that "
                      "reliability, if these windows are independent and typical.",
                      short_number(*buffer.value), short_number(*buffer.ci95[1]));
  }
  // The worst of n windows lies beyond the r quantile unless all n fall inside it.
  double worst = 0;
  for (const WindowOutcome& window : result.windows) worst = std::max(worst, -window.figures[0]);
  return text +
         fmt::format(
             "A buffer of {} kW would have covered every window, but that vouches for at most "
             "{:.1f}% reliability; {:.10g}% takes {:.0f} windows.",
             short_number(worst), std::floor(1000 * std::pow(0.025, 1 / n)) / 10, 100 * reliability,
             std::ceil(std::log(0.025) / std::log(reliability)));
}

}  // namespace

StudyView hedge_view() {
  return {hedge_title, hedge_body, hedge_conclusion, draw_hedge, hedge_findings};
}

}  // namespace firmwatt
