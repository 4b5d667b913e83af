#include "commands/flags/case_flags.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "commands/flags/policy_flags.hpp"
#include "commands/flags/table_flags.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

void warn_of_unused_settings(Study study, const Request& request) {
  Parameters given = request.parameters;
  Parameters defaults;
  const std::vector<Setting> default_settings = settings_of(defaults);
  for (const Setting& setting : settings_of(given)) {
    const Setting& usual = *std::ranges::find(default_settings, setting.name, &Setting::name);
    if (text_of(setting) != text_of(usual)) warn_if_unused(setting, study, request);
  }
}

}  // namespace

void warn_if_unused(const Setting& setting, Study study, const Request& request) {
  if ((setting.studies & study) == 0)
    warn(request, fmt::format("{} has no effect on {}", flag_of(setting.name), name_of(study)));
}

Study requested_study(const Request& request, std::string_view command, std::string_view example) {
  if (request.words.size() > 1) {
    throw InputError(fmt::format(
        "'{}' follows no flag; give each parameter its own --vary, and write lists as 1,2,3 with "
        "no spaces",
        request.words[1]));
  }
  const std::string name = request.words.empty() ? *request.cases.study : request.words[0];
  if (name.empty())
    throw InputError(
        fmt::format("{0} needs a study, as in 'firmwatt {0} hedge {1}'", command, example));
  if (name.ends_with(".toml"))
    throw InputError(fmt::format("'{0}' is not a study; write --config {0}", name));
  return sweep_study(name);
}

Parameters requested_base(const Request& request, Study study) {
  Parameters base =
      takes_setting(study, "means") ? parameters_with_units(request) : request.parameters;
  warn_of_unused_settings(study, request);
  return base;
}

SweepSpec requested_sweep(const Request& request, Study study) {
  SweepSpec spec{study, requested_base(request, study), *request.cases.vary};
  spec.latin = *request.cases.latin;
  spec.cases = requested_cases(request, spec.study, spec.base);
  for (std::string& text : spec.cases) text = with_holdings_read(text, request);
  return spec;
}

}  // namespace firmwatt
