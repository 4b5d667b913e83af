#include <nlohmann/json.hpp>

#include "engine/parameters/stress.hpp"
#include "engine/processes/plants.hpp"
#include "report/html/json_tables.hpp"
#include "report/html/pages.hpp"
#include "report/html/repeat_command.hpp"
#include "report/studies/plants_view.hpp"
#include "report/studies/study_text.hpp"
#include "report/studies/view.hpp"

namespace firmwatt::report {

Page study_page(const Parameters& parameters, const AnyResult& result, const Execution& execution) {
  const Parameters& p = parameters;
  const StudyDescription& study = result.study();
  Page page{study_title(study, p),
            p.paths > 0 ? run_text(p, result.run()) : "Solved without simulating",
            conclusion_text(p, result), result.warnings()};
  if (const auto draw = view_of(study.id).draw)
    draw(p, result, {execution.threads, execution.backend, execution.isa}, page);
  if (has_plants(p) && (study.id & kPolicies) != 0 && has_plants(pooled(p)))
    add_plant_tables(pooled(p), page);
  const Json given = parameters_json(study.id, p);
  page.command = repeat_command(study.name, given, result.run().isa);
  const std::vector<Table> tables = result_tables(results_json(result), study.figures(p), p);
  page.key_figures = tables[0];
  page.details.insert(page.details.end(), tables.begin() + 1, tables.end());
  page.details.push_back(scenario_table(given, p.power_unit));
  return page;
}

}  // namespace firmwatt::report
