// The commands hedge, reserve and allocate.
#include <fmt/format.h>

#include <cstdio>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/output/destination.hpp"
#include "cli/text/study_text.hpp"
#include "engine/output/csv.hpp"
#include "engine/scheduling/simulation.hpp"
#include "engine/studies/units.hpp"
#include "engine/table/unit_tables.hpp"
#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

template <typename Result>
ExitCode run_study(Study study, Result (*run)(const Parameters&, const Execution&),
                   const Request& request) {
  Destination destination(request.output);
  const Result result = run(request.parameters, request.execution);
  if (request.format == "text") {
    destination.write_whole(result_text(request.parameters, result));
  } else if (request.format == "csv") {
    destination.write_whole(
        result_csv(parameters_json(study, request.parameters), results_json(result)));
  } else {
    destination.write_whole(
        json_text(document_json(name_of(study), parameters_json(study, request.parameters),
                                results_json(result), run_json(result.run))));
  }
  if (!request.quiet) {
    for (const std::string& warning : result.warnings)
      fmt::print(stderr, "firmwatt: warning: {}\n", warning);
  }
  return kDone;
}

ExitCode run_trace(Study study, const std::string& index, const Request& request) {
  std::uint64_t path = 0;
  assign({"trace", study, &path, {0, kMaxPaths - 1}, "", ""}, {&index, 1}, "--trace");
  Destination destination(request.output);
  const Trace trace =
      (study == kHedge ? trace_hedge : trace_reserve)(request.parameters, path, request.execution);
  if (request.format == "json") {
    Json parameters = parameters_json(study, request.parameters);
    parameters["trace"] = path;
    destination.write_whole(
        json_text(document_json(name_of(study), parameters, {{"trace", results_json(trace)}},
                                run_json(untimed_run(request.execution)))));
  } else {
    destination.write_whole(request.format == "csv" ? trace_csv(trace) : trace_text(trace));
  }
  return kDone;
}

template <typename Result>
Command policy_command(Study study, Result (*run)(const Parameters&, const Execution&),
                       std::string summary, std::vector<std::string> examples) {
  return {std::string(name_of(study)),
          std::move(summary),
          std::move(examples),
          study,
          {{"trace", "INDEX", "Print this one path step by step; paths count from 0"}},
          [study, run](const Request& request) {
            const auto index = request.extra("trace");
            return index ? run_trace(study, *index, request) : run_study(study, run, request);
          }};
}

ExitCode run_allocate(Request request) {
  Parameters& p = request.parameters;
  const TableOptions options{request.extra("decimal").value_or("")};
  if (const auto path = request.extra("units")) {
    if (!p.means.empty() || !p.variances.empty()) {
      throw InputError(
          "--units already gives the means and variances; leave out --means and --variances");
    }
    UnitTable units = read_units(*path, options);
    if (units.variances.empty() && p.covariance.empty() && !request.extra("covariance")) {
      throw InputError(*path + " has no column 'variance' or 'std'; add one, or give --covariance");
    }
    if (!request.quiet && !units.footer_lines.empty()) {
      fmt::print(stderr, "firmwatt: warning: {}: line {} left out, as totals or notes\n", *path,
                 fmt::join(units.footer_lines, ", "));
    }
    if (p.names.empty()) p.names = std::move(units.names);
    p.means = std::move(units.means);
    p.variances = std::move(units.variances);
  }
  if (const auto path = request.extra("covariance")) {
    if (p.means.empty())
      throw InputError("--covariance needs the units' means; give --units or --means");
    p.covariance = read_covariance(*path, p.names, p.means.size(), options);
  }
  p = with_default_units(std::move(p));
  return run_study(kAllocate, allocate, request);
}

}  // namespace

Command hedge_command() {
  return policy_command(
      kHedge, hedge, "Replicate the deficit at a future time, and measure the error",
      {"firmwatt hedge --sigma 0.4 --paths 1e7",
       "firmwatt hedge --reliability 0.9999 --output hedge.json", "firmwatt hedge --trace 17"});
}

Command reserve_command() {
  return policy_command(kReserve, reserve,
                        "Size a battery reserve for a sustained demand, and measure the mismatch",
                        {"firmwatt reserve --p0 15 --tolerance 0.002",
                         "firmwatt reserve --interval-steps 30 --format csv"});
}

Command allocate_command() {
  return {"allocate",
          "Find the least variable mix of units that meets a demand, and simulate it",
          {"firmwatt allocate --means 20,25,30 --variances 4,9,25 --correlation 0.4",
           "firmwatt allocate --units units.csv --covariance covariance.csv --paths 0"},
          kAllocate,
          {{"units", "FILE", "Table with the columns name, mean, and variance or std"},
           {"covariance", "FILE", "Square table of covariances, with or without names"},
           {"decimal", "point|comma", "Decimal mark of the tables, where it is ambiguous"}},
          run_allocate};
}

}  // namespace firmwatt
