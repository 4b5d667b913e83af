// The allocation, for a person to read.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/parameters/stress.hpp"
#include "engine/studies/allocate/units.hpp"
#include "report/studies/study_text.hpp"
#include "report/studies/view.hpp"

namespace firmwatt {
namespace {

using report::Plot;

std::string allocate_title(const Parameters& p) {
  return fmt::format(
      "Allocate: {:g} {} from {}", p.demand, text_of(p, "power_unit"),
      count_of(with_plants_as_units(p).means.size(), has_plants(p) ? "plant" : "unit") +
          (has_plants(p) ? fmt::format(" in {:g} h", p.horizon) : ""));
}

/// A header, then a row for each unit.
std::vector<TextRow> weight_rows(const Parameters& p, const AllocateResult& result, int decimals) {
  const std::string unit = text_of(p, "power_unit");
  std::vector<TextRow> rows{
      {"unit", with_unit("mean", unit), with_unit("variance", unit + "²"), "optimum"}};
  for (const Rival& rival : result.rivals) rows[0].push_back(rival.name);
  const std::size_t n = p.means.size();
  for (std::size_t i = 0; i < n; ++i) {
    rows.push_back(
        {p.names.empty() ? std::to_string(i + 1) : p.names[i], fmt::format("{:g}", p.means[i]),
         fmt::format("{:g}", p.covariance.empty() ? p.variances[i] : p.covariance[i * n + i]),
         fmt::format("{:.{}f}", result.optimum.weights[i], decimals)});
    for (const Rival& rival : result.rivals)
      rows.back().push_back(fmt::format("{:.{}f}", rival.weights[i], decimals));
  }
  return rows;
}

std::string portfolios_table(const Parameters& p, const AnyResult& any) {
  std::vector<TextRow> rows{estimate_header("Output")};
  const auto add = [&](const std::string& name, const std::string& prefix) {
    const std::size_t first = rows.size();
    add_estimate_rows(p, any, prefix, rows);
    for (TextRow& row : std::span(rows).subspan(first)) row[0].insert(0, name + ": ");
  };
  add("optimum", "simulated");
  for (const Rival& rival : any.as<AllocateResult>().rivals)
    add(rival.name, "rivals_" + rival.name);
  if (p.paths == 0) {
    for (TextRow& row : rows) row = {row[0], row[4], row[2]};
  }
  return text_table(rows);
}

std::string frontier_table(const Parameters& p, const AllocateResult& result) {
  if (result.frontier.empty()) return "";
  const std::string unit = text_of(p, "power_unit");
  std::vector<TextRow> rows{
      {with_unit("Frontier: demand", unit), with_unit("least variance", unit + "²")}};
  for (const auto& [demand, variance] : result.frontier)
    rows.push_back({fmt::format("{:.6g}", demand), fmt::format("{:.6g}", variance)});
  return '\n' + text_table(rows);
}

std::string allocate_body(const Parameters& p, const AnyResult& any) {
  const auto& result = any.as<AllocateResult>();
  const Allocation& optimum = result.optimum;
  return fmt::format(
      ", {} form, {} model\n{}\n{}\n"
      "{} production; multipliers: demand {:.6g}, budget {:.6g}; KKT residual {:.1e}\n\n{}\n",
      text_of(p, "form"), text_of(p, "model"),
      p.paths > 0 ? run_text(p, result.run) : "Solved without simulating\n",
      text_table(weight_rows(with_plants_as_units(p), result, 6)),
      optimum.critical ? "Critical" : "Excess", optimum.multipliers.demand,
      optimum.multipliers.budget, optimum.kkt_residual,
      portfolios_table(p, any) + frontier_table(p, result));
}

std::string allocate_conclusion(const Parameters& p, const AnyResult& any, bool /*may_size*/) {
  const auto& result = any.as<AllocateResult>();
  const Allocation& optimum = result.optimum;
  std::string text = fmt::format(
      "The steadiest mix gives {0} {2} with a standard deviation of {1} {2}.",
      short_number(optimum.mean, 4), short_number(std::sqrt(*result.simulated.variance.exact)),
      text_of(p, "power_unit"));
  const Estimate& shortfall = result.simulated.shortfall_probability;
  const std::optional<double> chance = shortfall.exact ? shortfall.exact : shortfall.value;
  if (p.size_for_reliability) {
    // A double cannot tell a smaller chance's complement from 1.
    constexpr double kLeastShown = 1e-12;
    const bool beyond = result.simulated.variance.exact > 0.0 && chance < kLeastShown;
    text += fmt::format(" It meets the demand with a probability of {}{}.", beyond ? "over " : "",
                        share_text(1 - (beyond ? kLeastShown : chance.value_or(0)), 6));
  } else if (chance.value_or(0) > 0) {
    text += fmt::format(" It meets the demand on average, and falls short {} of the time.",
                        share_text(*chance));
  }
  if (!optimum.unique) text += " The optimum is not unique: other weights reach the same variance.";
  if (has_plants(p))
    text +=
        " To run hedge or reserve on these shares, give them this result as JSON with "
        "--weights-from.";
  return text;
}

Plot weight_bars(const Parameters& p, const AllocateResult& result) {
  constexpr std::size_t kMostUnitsDrawn = 8;
  const std::vector<double>& weights = result.optimum.weights;
  std::vector<std::size_t> units(weights.size());
  std::iota(units.begin(), units.end(), 0);
  Plot bars{{"Weights", {"Weight"}, {""}, {{"optimum", plot::Mark::kBars}}}};
  if (units.size() > kMostUnitsDrawn) {
    std::ranges::stable_sort(units, std::greater(), [&](std::size_t i) { return weights[i]; });
    units.resize(kMostUnitsDrawn);
    bars.caption = fmt::format("The {} greatest of {} weights.", units.size(), weights.size());
  }
  plot::Panel& panel = bars.panel;
  for (const Rival& rival : result.rivals) panel.series.push_back({rival.name, plot::Mark::kBars});
  for (const std::size_t unit : units) {
    const auto slot = static_cast<double>(panel.y.categories.size());
    panel.y.categories.push_back(p.names.empty() ? fmt::format("unit {}", unit + 1)
                                                 : p.names[unit]);
    panel.series[0].points.push_back({weights[unit], slot});
    for (std::size_t i = 0; i < result.rivals.size(); ++i)
      panel.series[i + 1].points.push_back({result.rivals[i].weights[unit], slot});
  }
  return bars;
}

Plot risk_and_output(const Parameters& p, const AllocateResult& result) {
  const std::string unit = text_of(p, "power_unit");
  plot::Panel panel{
      "Output against its spread", {"Standard deviation", unit}, {"Mean output", unit}};
  const auto add = [&](const std::string& name, const PortfolioFigures& figures) {
    panel.series.push_back({name,
                            plot::Mark::kMarkers,
                            {{std::sqrt(std::max(0.0, figures.variance.exact.value_or(0))),
                              figures.mean.exact.value_or(0)}}});
  };
  add("optimum", result.simulated);
  for (const Rival& rival : result.rivals) add(rival.name, rival.simulated);
  if (!result.frontier.empty()) {
    plot::Series& frontier = panel.series.emplace_back(plot::Series{"efficient frontier"});
    for (const auto& [demand, variance] : result.frontier)
      frontier.points.push_back({std::sqrt(std::max(0.0, variance)), demand});
  }
  panel.reference = {"demand", p.demand};
  return {panel, result.frontier.empty()
                     ? "Further left is steadier. --frontier adds the best mix for each demand."
                     : "Further left is steadier."};
}

void draw_allocate(const Parameters& p, const AnyResult& any, const Execution& /*execution*/,
                   report::Page& page) {
  const auto& result = any.as<AllocateResult>();
  const Parameters units = with_plants_as_units(p);
  page.plots = {weight_bars(units, result), risk_and_output(p, result)};
  page.details.push_back({"Weights", weight_rows(units, result, 4)});
}

}  // namespace

StudyView allocate_view() {
  return {allocate_title, allocate_body, allocate_conclusion, draw_allocate};
}

}  // namespace firmwatt
