#include "commands/flags/flag.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <optional>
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

/// How a setting differs from its declaration, for a command that runs none but these studies.
struct OwnHelp {
  std::string_view name;
  unsigned studies;
  std::string_view help;
  std::optional<std::string_view> usual{};  ///< The default, or an empty text for none.
  std::string_view choices{};
};

// clang-format off
constexpr auto kOwnHelp = std::to_array<OwnHelp>({
    {"process", kGeneration, "Law of the generation", {}, "gbm|mean-reverting|jump|bootstrap|site"},
    {"process", kOutage,
     "Replay the record, or simulate a model of the site", "replay", "replay|site"},
    {"process", kEveryStudy,
     "Law of the generation: for outage, replay unless site is given; "
     "for the others, any but replay"},
    {"demand", kOutage, "A constant load, in place of a measured one", ""},
    {"reliability", kHedge, "Share of paths that the buffer, and any battery, must cover"},
    {"reliability", kReserve, "If given, size the battery for this share of paths", ""},
    {"reliability", kAllocate, "If given, the weights must meet the demand with this chance", ""},
    {"reliability", kOutage,
     "Share of outages, or off grid of the load, that the battery must carry"},
    {"paths", kOutage, "Outages to simulate; a replay with no random events runs each start once"},
    {"importance", kReserve,
     "Reach a far --reliability with weighted paths that are steered there"},
    {"correlation", kGeneration, "Correlation of every pair of plants"},
    {"correlation", kAllocate, "Correlation of every pair of units"},
    {"weights", kGeneration, "Your share of each plant that supplies"},
    {"weights", kAllocate, "Your own weights, which run as a rival"}});
// clang-format on

OwnHelp own_help(const Setting& setting, unsigned studies) {
  for (const OwnHelp& own : kOwnHelp) {
    if (own.name == setting.name && studies != 0 && (studies & ~own.studies) == 0) return own;
  }
  return {setting.name, studies, setting.help};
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
