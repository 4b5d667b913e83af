#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/report/json_tables.hpp"
#include "cli/report/pages.hpp"
#include "cli/report/repeat_command.hpp"
#include "cli/report/study_plots.hpp"
#include "cli/text/study_text.hpp"

namespace firmwatt::report {
namespace {

Table units_table(const Parameters& p, const AllocateResult& result) {
  Table table{"Weights", {{"unit", "mean (kW)", "variance (kW²)", "optimum"}}};
  for (const Rival& rival : result.rivals) table.rows[0].push_back(rival.name);
  const std::size_t n = p.means.size();
  for (std::size_t i = 0; i < n; ++i) {
    const double variance = p.covariance.empty() ? p.variances[i] : p.covariance[i * n + i];
    TextRow& row = table.rows.emplace_back(
        TextRow{unit_name(p, i), fmt::format("{:g}", p.means[i]), fmt::format("{:g}", variance),
                fmt::format("{:.4f}", result.optimum.weights[i])});
    for (const Rival& rival : result.rivals) row.push_back(fmt::format("{:.4f}", rival.weights[i]));
  }
  return table;
}

}  // namespace

Page study_page(const Parameters& parameters, const StudyResult& result,
                const Execution& execution) {
  const Parameters& p = parameters;
  const auto* allocation = std::get_if<AllocateResult>(&result);
  Page page;
  Study study = kAllocate;
  if (allocation != nullptr) {
    page.title = fmt::format("Allocate: {:g} kW from {} unit{}", p.demand, p.means.size(),
                             p.means.size() == 1 ? "" : "s");
    page.details.push_back(units_table(p, *allocation));
  } else if (std::holds_alternative<HedgeResult>(result)) {
    study = kHedge;
    page.title = fmt::format("Hedge: {:g} kW due in {:g} h", p.demand, p.horizon);
  } else {
    study = kReserve;
    page.title = fmt::format("Reserve: {:g} kW for {:g} h", p.demand, p.horizon);
  }
  page.conclusion = conclusion_text(p, result);
  const Json given = parameters_json(study, p);
  std::visit(
      [&](const auto& held) {
        page.subtitle = p.paths > 0 ? run_text(p, held.run) : "Solved without simulating";
        page.warnings = held.warnings;
        page.plots = study_plots(p, held, {execution.threads, execution.backend, execution.isa});
        page.command = repeat_command(std::string(name_of(study)), given, held.run.isa);
      },
      result);
  const std::vector<Table> tables = result_tables(results_json(result));
  page.key_figures = tables[0];
  page.details.insert(page.details.end(), tables.begin() + 1, tables.end());
  page.details.push_back(scenario_table(given));
  return page;
}

}  // namespace firmwatt::report
