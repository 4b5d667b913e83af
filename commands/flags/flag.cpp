#include "commands/flags/flag.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <optional>
#include <utility>

#include "engine/parameters/own_help.hpp"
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

std::string default_text(const Setting& setting, unsigned studies) {
  const std::optional<std::string_view> usual = own_help(setting, studies).usual;
  return usual ? std::string(*usual) : text_of(setting);
}

FlagSpec describe_setting(const Setting& setting, unsigned studies) {
  const OwnHelp own = own_help(setting, studies);
  FlagSpec flag{std::string(setting.name), is_list(setting) ? "A,B,..." : "X",
                std::string(own.help), topic_of(setting)};
  if (std::holds_alternative<std::uint64_t*>(setting.value)) flag.placeholder = "N";
  if (const auto* choice = std::get_if<Choice>(&setting.value))
    flag.placeholder = fmt::format("{}", fmt::join(choice->names, "|"));
  if (!own.choices.empty()) flag.placeholder = own.choices;
  if (is_switch(setting)) return {flag.name, "", flag.help, flag.topic};
  if (!setting.unit.empty()) flag.help += fmt::format(" [{}]", setting.unit);
  if (const std::string value = default_text(setting, studies); !value.empty())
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
