// The command validate.
#include "validation/validate.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "commands/command.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/scheduling/simulation.hpp"
#include "engine/scheduling/stopwatch.hpp"
#include "engine/studies/study.hpp"
#include "io/results/csv.hpp"
#include "io/text/layout.hpp"
#include "report/html/pages.hpp"

namespace firmwatt {
namespace {

struct CheckFlags : FlagGroup {
  CheckFlags() : FlagGroup("Checks") {}
  TextFlag filter{this, "filter", "TEXT", "Run only the checks whose names contain this"};
};

std::string validation_verdict(const validation::Report& report) {
  const std::vector<std::string> failures = report.failures();
  if (!failures.empty()) {
    return phrase(
        "{} of {} checks FAILED: {}. Chance fails a correct engine in one run of a thousand; if "
        "another --seed fails too, do not trust this build's results.",
        failures.size(), report.checks.size(), fmt::join(failures, ", "));
  }
  if (report.checks.empty())
    return "Nothing was checked, which is not a pass: no chosen check applies to this scenario.";
  return fmt::format("{} of {} checks passed{}. The engine agrees with its references{}.",
                     report.checks.size(), report.checks.size(),
                     report.skipped.empty()
                         ? ""
                         : fmt::format(", and {} more did not apply", report.skipped.size()),
                     report.left_out_options ? ", but some of your options were not checked" : "");
}

std::string validation_text(const validation::Report& report) {
  std::vector<TextRow> rows{{"check", "observed", "expected", "tolerance", "verdict"}};
  for (const validation::Check& check : report.checks) {
    rows.push_back({check.name, fmt::format("{:.7g}", check.observed),
                    fmt::format("{:.7g}", check.expected), fmt::format("{:.2g}", check.tolerance),
                    check.passed ? "pass" : "FAIL"});
  }
  std::string text = report.checks.empty() ? "" : text_table(rows) + "\n";
  rows = {{"skipped", "reason"}};
  for (const auto& [name, reason] : report.skipped) rows.push_back({name, reason});
  if (!report.skipped.empty()) text += text_table(rows) + "\n";
  for (const std::string& note : report.notes) text += wrapped(note);
  return text + wrapped(validation_verdict(report));
}

std::string validation_csv(const validation::Report& report) {
  std::string text = "name,verdict,observed,expected,tolerance,reason\n";
  for (const validation::Check& check : report.checks) {
    text += fmt::format("{},{},{},{},{},\n", check.name, check.passed ? "pass" : "fail",
                        check.observed, check.expected, check.tolerance);
  }
  for (const auto& [name, reason] : report.skipped)
    text += fmt::format("{},skipped,,,,{}\n", name, csv_text_cell(reason));
  return text;
}

Json validation_parameters(const Request& request) {
  Json parameters = Json::object();
  for (const StudyDescription* study : all_studies())
    parameters.update(parameters_json(study->id, request.parameters));
  for (const Setting& setting : default_settings()) {
    if ((setting.studies & kStress) != 0) parameters.erase(std::string(setting.name));
  }
  if (const auto filter = request.own<CheckFlags>().filter.get()) parameters["filter"] = *filter;
  return parameters;
}

Json validation_json(const Request& request, const validation::Report& report, double seconds) {
  Json results{{"checks", Json::array()}, {"skipped", Json::array()}, {"notes", report.notes}};
  for (const validation::Check& check : report.checks) {
    results["checks"].push_back({{"name", check.name},
                                 {"passed", check.passed},
                                 {"observed", check.observed},
                                 {"expected", check.expected},
                                 {"tolerance", check.tolerance}});
  }
  for (const auto& [name, reason] : report.skipped)
    results["skipped"].push_back({{"name", name}, {"reason", reason}});
  RunInfo run = untimed_run(request.execution);
  run.threads = report.threads;
  run.seconds = seconds;
  Json about_run = run_json(run);
  about_run["path_steps_per_second"] = nullptr;
  return document_json("validate", validation_parameters(request), results, about_run);
}

Outcome run_validate(const Request& request) {
  const Stopwatch stopwatch;
  const validation::Report report = validation::validate(request.parameters, request.execution,
                                                         *request.own<CheckFlags>().filter);
  Outcome outcome{.status = report.passed() ? kDone : kFailed};
  outcome.document = [json = validation_json(request, report, stopwatch.seconds())] {
    return json;
  };
  outcome.offer("text", [=] { return validation_text(report); });
  outcome.offer("csv", [=] { return validation_csv(report); });
  outcome.page = [=, &request] {
    return report::validation_page(validation_parameters(request), report,
                                   validation_verdict(report), request.execution);
  };
  if (!request.prints_text()) {
    if (report.left_out_options) outcome.warnings.push_back(report.notes.front());
    if (report.checks.empty()) outcome.warnings.push_back(validation_verdict(report));
  }
  return outcome;
}

}  // namespace

Command validate_command() {
  Command command{"validate",
                  "Check the engine against independent references, on this machine",
                  {"firmwatt validate", "firmwatt validate --sigma 0.5 --precision f32 --isa avx2",
                   "firmwatt validate --filter hedge --paths 1e7"},
                  kEveryStudy,
                  [](Request& r) { r.take(r.own<CheckFlags>(), r.views.report); },
                  run_validate};
  command.defaults.paths = validation::kDefaultPaths;
  return command;
}

}  // namespace firmwatt
