#include "commands/flags/case_flags.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "commands/flags/policy_flags.hpp"
#include "commands/flags/table_flags.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/studies/evaluator.hpp"
#include "firmwatt/errors.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {

bool cases_name(const Request& request, std::string_view word) {
  const auto names_it = [&](const std::string& text) {
    return std::ranges::count(split_trimmed(text, "=,"), word) > 0;
  };
  return std::ranges::any_of(request.cases.vary.texts(), names_it) ||
         std::ranges::any_of(request.cases.listed.texts(), names_it);
}

bool has_axis(const Request& request, std::string_view parameter) {
  return std::ranges::any_of(request.cases.vary.texts(), [&](const std::string& text) {
    return fold_name(text.substr(0, text.find('='))) == fold_name(parameter);
  });
}

void note_varied(const Request& request, const Parameters& base, const Variable& variable) {
  if (variable.name == "correlation" && !base.plant_correlations.empty()) {
    throw InputError(
        phrase("no case can set correlation, as the plants have a matrix of them; set "
               "plant_correlations, or give --correlation in place of the matrix"));
  }
  if (variable.name == "plant_count" && !base.plant_p0.empty())
    throw InputError("no case can set plant_count, as the plants are listed already");
  request.varied.insert(variable.parameter);
}

StudyRef requested_study(const Request& request, std::string_view command,
                         std::string_view example) {
  if (const auto own = request.functions.find(kEveryCase); own != request.functions.end()) {
    if (request.run.checkpoint)
      throw InputError(phrase("--checkpoint cannot hold cases of your own study; leave it out"));
    return own->second->study();
  }
  if (request.words.size() > 1) {
    throw InputError(phrase(
        "'{}' follows no flag; give each parameter its own --vary, and write lists as 1,2,3 with "
        "no spaces",
        request.words[1]));
  }
  const std::string name = request.words.empty() ? *request.cases.study : request.words[0];
  if (name.empty())
    throw InputError(
        fmt::format("{0} needs a study, as in 'firmwatt {0} hedge {1}'", command, example));
  if (name.ends_with(".toml"))
    throw InputError(phrase("'{0}' is not a study; write --config {0}", name));
  return sweep_study(name);
}

Parameters requested_base(const Request& request, Study study) {
  return takes_setting(study, "means") ? parameters_with_units(request) : request.parameters;
}

Sweep requested_sweep(const Request& request, StudyRef study) {
  SweepSpec spec{study, requested_base(request, study), *request.cases.vary};
  spec.complete = request.policies;
  spec.latin = *request.cases.latin;
  spec.cases = requested_cases(request, spec.study, spec.base);
  for (std::string& text : spec.cases) text = with_holdings_read(text, request);
  Sweep sweep(std::move(spec));
  for (const Variable& variable : sweep.variables()) note_varied(request, sweep.base(), variable);
  return sweep;
}

}  // namespace firmwatt
