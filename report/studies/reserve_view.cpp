// The reserve, for a person to read.
#include <fmt/format.h>

#include <algorithm>

#include "engine/parameters/stress.hpp"
#include "firmwatt/firmwatt.hpp"
#include "report/measured/report.hpp"
#include "report/studies/path_plots.hpp"
#include "report/studies/record_text.hpp"
#include "report/studies/study_text.hpp"
#include "report/studies/view.hpp"

namespace firmwatt {
namespace {

using report::Plot;

std::string reserve_title(const Parameters& p) {
  return fmt::format("Reserve: {:g} kW for {:g} h", p.demand, p.horizon);
}

std::string battery_line(const Parameters& p) {
  if (!has_real_battery(p)) return "";
  return wrapped(fmt::format("{}; surplus is {}", battery_text(p),
                             p.surplus == Surplus::kAbsorb ? "absorbed" : "spilled"));
}

std::string battery_tables(const Parameters& p, const AnyResult& any) {
  const auto& battery = any.as<ReserveResult>().battery;
  if (!battery) return "";
  std::vector<TextRow> rows{estimate_header("Due to the battery's limits")};
  add_estimate_rows(p, any, "battery", rows);
  // The survival curve at each quarter of the horizon parts the losses from the energies.
  std::vector<TextRow> between;
  const std::size_t quarter = battery->survival.size() / 4;
  for (std::size_t i = quarter; i + 1 < battery->survival.size(); i += quarter) {
    between.push_back(
        estimate_row(fmt::format("chance of surviving {:g} h", battery->survival[i].hours),
                     battery->survival[i].estimate, ""));
  }
  between.insert(between.end(), {{}, {"The battery's energy"}});
  rows.insert(std::ranges::find_if(rows, [](const TextRow& row) { return row[0] == "charged"; }),
              between.begin(), between.end());
  rows[0].pop_back();
  return '\n' + text_table(rows);
}

std::string reserve_body(const Parameters& p, const AnyResult& any) {
  const auto& result = any.as<ReserveResult>();
  const double base = p.base_power.value_or(p.demand);
  std::vector<TextRow> rows{estimate_header("Mean over paths")};
  add_estimate_rows(p, any, "", rows);
  if (!result.predicted_mismatch.exact) rows[0].pop_back();
  const ReserveResult::FirstInterval& first = result.first_interval;
  return fmt::format(
      ", tolerance {:g} kW²\n{}{}\n"
      "Closed form for the first interval: {} ({:.4g} h), {:.6g} battery blocks of {:g} kW,\n"
      "expected squared mismatch J = {:.6g} kW²\n\n"
      "{}\nThe highest mean squared mismatch is {} kW² (path {}).\n{}",
      p.tolerance * base * base, generation_text(p) + battery_line(p), run_text(p, result.run),
      count_of(first.steps, "step"), first.hours, first.battery_blocks, p.block_power,
      first.expected_mismatch, text_table(rows) + battery_tables(p, any),
      short_number(result.worst_mismatch, 4), result.worst_path,
      importance_text("The capacity comes", result.importance));
}

/// Whether surplus is certain to make up most of the squared mismatch.
bool is_mostly_surplus(double mean_squared_mismatch, double unserved_energy, double demand,
                       double hours) {
  // No more than the demand can go unserved, which bounds that part of the squared mismatch.
  return demand * unserved_energy / hours < mean_squared_mismatch / 2;
}

std::string battery_conclusion(const Parameters& p, const ReserveResult& result, bool may_size) {
  if (!result.battery) return "";
  const double failing = result.battery->loss_of_load_probability.value.value_or(0);
  const Estimate& needed = result.battery->energy_needed;
  std::string text;
  if (has_real_battery(p)) {
    text = failing == 0 ? " The battery's limits lost no load on any path."
                        : fmt::format(" The battery's limits lose load on {} of paths.",
                                      share_text(failing));
  }
  if (!needed.value) return text + " A battery that starts empty cannot be sized.";
  if (!may_size) return text + no_size_text("capacity");
  if (!needed.ci95[1])
    return text + too_few_paths_text("capacity for " + percent_text(p.reliability), p.reliability);
  if (!needed.reliable) return text + " The capacity is unreliable; see the warning on it.";
  return text + fmt::format(" A capacity of {} kWh{} does not run out on {} of paths.",
                            short_number(*needed.value), total_aside(needed),
                            percent_text(p.reliability));
}

std::string reserve_conclusion(const Parameters& p, const AnyResult& any, bool may_size) {
  const auto& result = any.as<ReserveResult>();
  const double spilled = *result.spilled_energy.value;
  const double unserved = *result.unserved_energy.value;
  const double unmet = *result.unmet_intervals.value / *result.intervals.value;
  std::string text = fmt::format("{} of intervals miss the tolerance. ", share_text(unmet));
  if (is_mostly_surplus(*result.mean_squared_mismatch.value, unserved, p.demand, p.horizon)) {
    text += "The mismatch is mostly surplus, which the reserve cannot absorb, not lost load: ";
  } else {
    text += "On average, ";
  }
  return text +
         fmt::format("{} kWh is spilled, and {} kWh of the {:g} kWh demanded goes unserved.",
                     short_number(spilled), short_number(unserved), p.demand * p.horizon) +
         (result.spilled_energy.reliable && result.unserved_energy.reliable
              ? ""
              : " Not both are reliable; see the warnings.") +
         battery_conclusion(p, result, may_size);
}

Plot energy_bars(const ReserveResult& result) {
  plot::Panel panel{"Energy", {"Mean over paths", "kWh"}, {""}, {{"", plot::Mark::kBars}}};
  const auto add = [&](const char* name, const Estimate& energy) {
    panel.series[0].points.push_back(
        {energy.value.value_or(0), static_cast<double>(panel.y.categories.size())});
    panel.y.categories.push_back(fmt::format("{}: {}", name, estimate_text(energy)));
  };
  add("from the battery", result.battery_energy);
  add("unserved", result.unserved_energy);
  add("spilled", result.spilled_energy);
  return {panel};
}

std::optional<Plot> survival_curve(const ReserveResult& result) {
  if (!result.battery) return std::nullopt;
  return survival_plot(result.battery->survival, "paths",
                       "Paths on which the battery's limits have not yet cost any load.");
}

void draw_reserve(const Parameters& p, const AnyResult& any, const Execution& execution,
                  report::Page& page) {
  const auto& result = any.as<ReserveResult>();
  const Trace worst = trace_reserve(p, result.worst_path, execution);
  plot::Series battery = traced(p, worst, "battery_blocks", "battery", p.block_power);
  battery.mark = plot::Mark::kSteps;
  battery.points.push_back({p.horizon, battery.points.back().y});
  page.plots =
      those_drawn({survival_curve(result), energy_bars(result), path_fan(p, execution),
                   worst_path("The path of greatest mismatch", result.worst_path,
                              {traced(p, worst, "generation", "generation"), battery}, p)});
}

std::string reserve_findings(const MeasuredFile& file, const BacktestSetup& setup,
                             const Backtest& result) {
  const Comparison& unserved = result.comparison("unserved_energy");
  const Comparison& taken = result.comparison("battery_energy");
  const Comparison& mismatch = result.comparison("mean_squared_mismatch");
  std::string text = fmt::format(
      "On average a window left {} kWh unserved{}, and drew {} kWh from the battery{}. The mean "
      "squared mismatch was {} kW²{}.",
      short_number(*unserved.observed.value), against_model(unserved),
      short_number(*taken.observed.value), against_model(taken),
      short_number(*mismatch.observed.value), against_model(mismatch));
  const double hours = file.columns[0].step_hours() * static_cast<double>(setup.rules.steps);
  double demand = 0;
  for (const WindowOutcome& window : result.windows)
    demand = std::max(demand, window.window.demand);
  if (is_mostly_surplus(*mismatch.observed.value, *unserved.observed.value, demand, hours))
    text += " It is mostly surplus, not lost load.";
  const std::size_t battery =
      std::ranges::find(result.figure_names, "battery_energy") - result.figure_names.begin();
  double most = 0;
  for (const WindowOutcome& window : result.windows) most = std::max(most, window.figures[battery]);
  return text + fmt::format(
                    " No window drew more than {} kWh. That is not a battery size: each window "
                    "starts full, with nothing carried over from the one before, and no window "
                    "covers {} of the {} rows.",
                    short_number(most), result.counts.uncovered_rows,
                    file.columns[0].values.size());
}

}  // namespace

StudyView reserve_view() {
  return {reserve_title, reserve_body, reserve_conclusion, draw_reserve, reserve_findings};
}

}  // namespace firmwatt
