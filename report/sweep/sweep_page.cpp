#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "report/html/json_tables.hpp"
#include "report/html/pages.hpp"
#include "report/html/repeat_command.hpp"
#include "report/sweep/picture.hpp"
#include "report/sweep/sweep_text.hpp"
#include "report/sweep/sweep_warnings.hpp"

namespace firmwatt::report {

Page sweep_page(const SweepTable& table, const SweepView& view) {
  const Sweep& sweep = table.sweep();
  const std::vector<std::string> metrics =
      view.metrics.empty() ? sweep.study()->headline : view.metrics;
  Page page{fmt::format("Sweep of {}", name_of(sweep.study())), sweep_size_text(table),
            extremes_text(table, metrics.front()), sweep_warnings(table, metrics)};
  if (page.conclusion.empty())
    page.conclusion = fmt::format("Fewer than two cases have a number for {}.", metrics.front());
  for (plot::Panel& panel : SweepPicture::overview(table, metrics, view.lines))
    page.plots.push_back({std::move(panel)});
  if (sweep.size() > kMostDrawnCases)
    page.notes.emplace_back("The plots show an evenly spread part of these many cases.");

  // A long table goes below the plots.
  constexpr std::size_t kMostCasesFirst = 20;
  Table cases{"Cases", sweep_rows(table, metrics, 0, kMostRows + 1),
              error_bar_note(table, metrics.front())};
  const auto is_ok = [](const TextRow& row) { return row.back() == "ok"; };
  if (std::all_of(cases.rows.begin() + 1, cases.rows.end(), is_ok)) cases.rows[0].pop_back();
  (sweep.size() <= kMostCasesFirst ? page.key_figures : page.details.emplace_back()) =
      std::move(cases);

  Json parameters = sweep.json();
  Json fixed = parameters;
  for (const Variable& variable : sweep.variables()) fixed.erase(variable.name);
  if (const auto& target = view.target) {
    fixed.erase("paths");
    parameters.erase("paths");
    parameters["target_error"] = target->error;
    parameters["target_metric"] = target->metric;
    parameters["max_paths"] = target->max_paths;
  }
  page.details.push_back(scenario_table(fixed, sweep.base().power_unit));
  if (!view.metrics.empty()) parameters["metric"] = view.metrics;
  page.command = repeat_command("sweep", parameters, table.run.isa, {"study"});
  return page;
}

}  // namespace firmwatt::report
