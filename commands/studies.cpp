// The command of each study, made from its description.

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "commands/allocate_series.hpp"
#include "commands/command.hpp"
#include "commands/flags/site_flags.hpp"
#include "commands/flags/table_flags.hpp"
#include "commands/run/run_study.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/scheduling/simulation.hpp"
#include "engine/studies/evaluator.hpp"
#include "firmwatt/firmwatt.hpp"
#include "io/results/csv.hpp"
#include "report/studies/study_text.hpp"

namespace firmwatt {
namespace {

Outcome run_trace(Study study, const std::string& index, const Request& request) {
  if (request.run.shard) throw InputError(phrase("--trace prints one path; leave out --shard"));
  const auto p = shared(settled(study, request.parameters));
  const std::uint64_t path = traced_path(study, *p, index);
  const auto trace = shared(StudyRef(study)->trace(*p, path, request.execution));
  if (const auto start = StudyRef(study)->starts.text)
    note(request, fmt::format("{} {} starts at {}", name_of(study), path, start(*p, path)));
  Outcome outcome;
  outcome.document = [=, &request] {
    Json parameters = parameters_json(study, *p);
    parameters["trace"] = path;
    return document_json(name_of(study), parameters, {{"trace", results_json(*trace)}},
                         run_json(untimed_run(request.execution)));
  };
  outcome.offer("text", [=] { return trace_text(*trace); });
  outcome.offer("csv", [=] { return trace_csv(*trace); });
  return outcome;
}

Outcome run_on_units(Study study, const Request& request) {
  if (request.source.series.given()) {
    if (has_plants(request.parameters))
      throw InputError(
          phrase("--series already gives the units; leave out --plants and --plant-count"));
    if (request.views.per_path)
      throw InputError(phrase(
          "--per-path is for given means and covariances; repeat the JSON result of this run with "
          "--config"));
    return allocate_from_series(request);
  }
  if (request.plant.columns.given())
    throw InputError(
        phrase("--columns names the columns of measured files; give those with --series"));
  return run_study(study, parameters_with_units(request), request);
}

/// The ways to give a set of units: in tables, or as measured series.
void take_unit_sources(Request& r) {
  take_unit_flags(r);
  r.take(r.source.series.about("Measured generation, to estimate the means and covariance from"),
         r.plant.columns.about("The units' columns: all in one file, or one for each file"),
         r.tables.holdout, r.reading);
}

}  // namespace

Command study_command(const StudyDescription& study) {
  const bool has_units = takes_setting(study.id, "means");
  const auto declare = [&study, has_units](Request& r) {
    if (has_units) take_unit_sources(r);
    if (study.starts.path_at != nullptr) r.views.trace.placeholder = "INDEX_OR_TIME";
    if (study.trace != nullptr) r.take(r.views.trace);
    r.take(r.views.per_path, r.views.report, r.run);
  };
  const auto run = [id = study.id, has_units](const Request& request) {
    if (const auto index = request.views.trace.get()) return run_trace(id, *index, request);
    return has_units ? run_on_units(id, request) : run_study(id, request.parameters, request);
  };
  return {study.name, study.summary, study.examples, study.id, declare, run};
}

Command evaluate_command() {
  const auto declare = [](Request& r) {
    r.take(r.views.per_path, r.run);
    std::erase(r.flags, &r.run.shard);
  };
  const auto run = [](const Request& request) {
    Outcome outcome =
        run_study(request.functions.at(kEveryCase)->study(), request.parameters, request);
    outcome.page = {};
    outcome.document = [document = outcome.document] {
      Json json = document();
      json["study"] = "evaluate";
      return json;
    };
    return outcome;
  };
  return {"evaluate", "Run a function of your own on the paths", {}, kPaths, declare, run};
}

}  // namespace firmwatt
