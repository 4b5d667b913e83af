#include "commands/flags/flag.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "engine/parameters/quoting.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

std::string_view topic_of(const Setting& setting) {
  if (is_long_list(setting.name) || setting.name.starts_with("record_") ||
      setting.name.starts_with("refit_"))
    return kStoredTopic;
  if ((setting.studies & kFixedScenario) != 0) return kSimulationTopic;
  return (setting.studies & kPaths) != 0 ? kGenerationTopic : kStudyTopic;
}

}  // namespace

FlagSpec describe_setting(const Setting& setting) {
  FlagSpec flag{std::string(setting.name), is_list(setting) ? "A,B,..." : "X",
                std::string(setting.help), topic_of(setting)};
  if (std::holds_alternative<std::uint64_t*>(setting.value)) flag.placeholder = "N";
  if (const auto* choice = std::get_if<Choice>(&setting.value))
    flag.placeholder = fmt::format("{}", fmt::join(choice->names, "|"));
  if (is_switch(setting)) return {flag.name, "", flag.help, flag.topic};
  if (!setting.unit.empty()) flag.help += fmt::format(" [{}]", setting.unit);
  if (const std::string value = text_of(setting); !value.empty())
    flag.help += fmt::format(" (default {})", value);
  return flag;
}

Flag::Flag(FlagGroup* group, FlagSpec spec) : FlagSpec(std::move(spec)) {
  topic = group->topic;
  group->members.push_back(this);
}

void Flag::set(std::vector<std::string> texts, Origin origin, std::string_view source) {
  texts_ = std::move(texts);
  origin_ = origin;
  parse(source);
}

bool parse_switch(const std::string& text, std::string_view source) {
  if (text != "true" && text != "false")
    throw InputError(
        fmt::format("{}: {} cannot be used; give true or false", source, quote_cell(text)));
  return text == "true";
}

}  // namespace firmwatt
