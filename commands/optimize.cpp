// The command optimize.
#include <nlohmann/json.hpp>

#include "commands/flags/case_flags.hpp"
#include "commands/flags/table_flags.hpp"
#include "engine/parameters/wording.hpp"
#include "report/decisions/search_report.hpp"

namespace firmwatt {
namespace {

// clang-format off
struct SearchFlags : FlagGroup {
  SearchFlags() : FlagGroup("Search") {}
  TextFlag minimize{this, "minimize", "FIGURE", "What to make least: a figure as the CSV names it, a parameter, or a sum such as '900*scale + 400*battery_energy'"};
  TextFlag maximize{this, "maximize", "FIGURE", "The same, to make greatest"};
  RepeatedFlag subject_to{this, "subject_to", "FIGURE<=LIMIT", "A limit on another figure or sum, with <= or >="};
};
// clang-format on

Outcome run_optimize(const Request& request) {
  const auto& flags = request.own<SearchFlags>();
  const StudyRef study =
      requested_study(request, "optimize", phrase("--vary band=0:0.1 --minimize committed_power"));
  const Search search{*request.cases.vary, *flags.minimize, *flags.maximize, *flags.subject_to};
  const auto problem =
      shared(Problem(study, requested_base(request, study), search, request.policies));
  for (const SearchAxis& axis : problem->axes) note_varied(request, problem->base, axis.variable);
  const auto found = shared(search_best(*problem, request.execution, {.network = request.network}));
  Outcome outcome{.warnings = found->warnings};
  outcome.document = [=] {
    return document_json("optimize", report::search_parameters(*problem),
                         report::search_results(*problem, *found), run_json(found->run));
  };
  outcome.offer("text", [=] { return report::search_summary(*problem, *found); });
  outcome.offer("csv", [=] { return report::search_csv(*problem, *found); });
  outcome.plot = [=] { return report::search_figure(*problem, *found); };
  outcome.page = [=] { return report::search_page(*problem, *found); };
  return outcome;
}

}  // namespace

Command optimize_command() {
  const auto declare = [](Request& r) {
    r.cases.vary.placeholder = "NAME=LOW:HIGH[:log]";
    r.take(r.cases.vary.about("Search this range of a parameter; give one to five"),
           r.own<SearchFlags>(), r.cases.study, r.views.plot.about("Draw the trials as SVG"),
           r.views.report);
    take_unit_flags(r);
  };
  return {.name = "optimize",
          .summary = "Find the setting that makes a figure least, under limits on others",
          .examples =
              {"firmwatt optimize hedge --exchange-loss 0.01 --vary band=0:0.3 --minimize "
               "committed_power",
               "firmwatt optimize reserve --vary battery_energy=1:100 --minimize battery_energy "
               "--subject-to 'battery_loss_of_load_probability<=0.01'"},
          .studies = kEveryStudy,
          .declare = declare,
          .run = run_optimize,
          .words = study_names("|")};
}

}  // namespace firmwatt
