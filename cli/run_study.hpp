#pragma once

#include <fmt/format.h>

#include <cstdio>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/output/destination.hpp"
#include "cli/text/study_text.hpp"
#include "engine/output/csv.hpp"

namespace firmwatt {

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

}  // namespace firmwatt
