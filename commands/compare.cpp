// The command compare.
#include "commands/compare.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "commands/flags/case_flags.hpp"
#include "commands/flags/table_flags.hpp"
#include "commands/run/run_flags.hpp"
#include "commands/run/sweep_report.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/studies/evaluator.hpp"
#include "report/decisions/comparison_report.hpp"

namespace firmwatt {
namespace {

/// The results of a comparison, which its outcome shares.
struct ComparisonRun {
  ComparisonRun(const Request& request, Sweep cases, PairedCases found)
      : sweep(std::move(cases)), paired(std::move(found)), table(sweep, request.execution) {
    const CaseReceiver receive = table.receiver();
    for (std::size_t index = 0; index < sweep.size(); ++index)
      receive(index, paired.cases()[index].found);
    table.run = paired.run();
    parameters = sweep.json();
    parameters["paths"] = paired.paths();
    parameters["metric"] = paired.metrics();
    // A command cannot repeat a caller's functions.
    if (!request.functions.empty()) parameters.erase("study");
  }

  [[nodiscard]] Json document() const {
    Json json = table.json(paired.target());
    json["study"] = "compare";
    json["parameters"] = parameters;
    Json& results = json["results"];
    for (std::size_t index = 1; index < sweep.size(); ++index)
      results["cases"][index].update(paired.json(index));
    results["conclusion"] = report::comparison_conclusion(table, paired);
    return json;
  }

  void write_csv(const Writer& write) const {
    Records differences(sweep.size());
    for (std::size_t index = 1; index < sweep.size(); ++index)
      differences.set(index, paired.json(index));
    table.write_csv(write, &differences);
  }

  Sweep sweep;
  PairedCases paired;
  SweepTable table;
  Json parameters;
};

PairedCases pair_cases(const Sweep& sweep, const Request& request) {
  Campaign campaign = campaign_of(sweep);
  campaign.target = requested_target(request);
  std::map<std::size_t, StudyRef> own_studies;
  for (std::size_t index = 0; index < std::min(sweep.size(), kMostComparedCases); ++index) {
    const auto own = request.functions.find(sweep.listed_case(index));
    if (own != request.functions.end()) own_studies.emplace(index, own->second->study());
  }
  const RunOptions options = requested_options(request);
  return {campaign, own_studies, requested_metrics(request),
          Interruptible(request, options).execution, options};
}

Outcome comparison_outcome(const Request& request, Sweep sweep, PairedCases paired) {
  const auto run =
      std::make_shared<const ComparisonRun>(request, std::move(sweep), std::move(paired));
  Outcome outcome{.document = [=] { return run->document(); }};
  outcome.offer("text", [=] { return report::comparison_summary(run->table, run->paired); });
  outcome.formats["csv"] = [=](const Writer& write) { run->write_csv(write); };
  outcome.plot = [=] { return report::forest_figure(run->table, run->paired); };
  outcome.page = [=] { return report::comparison_page(run->table, run->paired, run->parameters); };
  outcome.warnings = report::comparison_warnings(run->table, run->paired);
  return outcome;
}

Outcome run_compare(const Request& request) {
  const bool has_only_functions = !request.functions.empty() && request.words.empty() &&
                                  !request.functions.contains(kEveryCase) &&
                                  request.functions.size() == request.cases.listed->size();
  const StudyRef study = has_only_functions
                             ? StudyRef(kPaths)
                             : requested_study(request, "compare", phrase("--vary band=0,0.01"));
  Sweep sweep = requested_sweep(request, study);
  PairedCases paired = pair_cases(sweep, request);
  return comparison_outcome(request, std::move(sweep), std::move(paired));
}

}  // namespace

Outcome merge_comparison(const Request& request, const MergedRun& merged, Sweep sweep,
                         const Json& stated) {
  return comparison_outcome(request, std::move(sweep),
                            {merged, stated, requested_metrics(request), request.execution});
}

Command compare_command() {
  const auto declare = [](Request& r) {
    r.run.target_error.about(
        "In place of --paths, run until every difference has so small a standard error");
    r.run.target_metric.about("Figure of that error (default: the first metric)");
    r.take(r.cases, r.views.metric.about("Figures to judge and draw, named as in the CSV"),
           r.views.plot.about("Draw the differences as a forest plot, in SVG"), r.views.report,
           r.run);
    std::erase(r.flags, &r.run.shard);
    take_unit_flags(r);
  };
  return {
      .name = "compare",
      .summary =
          "Say which cases are better than the first, from their differences on the same paths",
      .examples =
          {"firmwatt compare hedge --exchange-loss 0.01 --vary policy=paper,whalley-wilmott,static",
           "firmwatt compare hedge --vary band=0,0.001 --metric buffer --plot forest.svg",
           "firmwatt compare reserve --vary tolerance=0.01,0.02 --target-error 0.01"},
      .studies = kEveryStudy,
      .declare = declare,
      .run = run_compare,
      .words = study_names("|")};
}

}  // namespace firmwatt
