#include "cli/help.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>
#include <vector>

#include "commands/request.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kHelpWidth = 100;
constexpr std::size_t kHelpIndent = 24;

/// A short help lists these, where the command takes them.
constexpr std::string_view kUsualFlags =
    "vary|latin|cases|case|minimize|maximize|subject_to|filter|compare|fail_on_regression|repeats|"
    "paths|seed|metric|dry_run|plot|report|output|config";
/// It adds these for a command of one study, or else the next ones.
constexpr std::string_view kScenarioFlags =
    "series|column|load_column|load|plants|units|p0|mu|sigma|horizon|steps|process|demand|"
    "reliability|tolerance|means|variances|exchange_loss|battery_power|battery_energy|duration|"
    "generator_power|fuel";
constexpr std::string_view kLongRunFlags = "threads|target_error|checkpoint|shard";

/// A name, and beside it a text that is broken into lines.
std::string help_entry(const std::string& name, std::string_view text) {
  std::string entry;
  std::string line = "  " + name;
  if (line.size() + 2 > kHelpIndent) entry = std::exchange(line, "") + '\n';
  line.resize(kHelpIndent - 1, ' ');
  for (const std::string& word : split_trimmed(text, " ")) {
    if (line.size() + 1 + word.size() > kHelpWidth)
      entry += std::exchange(line, std::string(kHelpIndent - 1, ' ')) + '\n';
    line += ' ' + word;
  }
  return entry + line + '\n';
}

}  // namespace

std::string program_help() {
  std::string commands;
  std::string examples;
  for (const Command& command : all_commands()) {
    commands += fmt::format("  {:11}{}\n", command.name, command.summary);
    examples += fmt::format("  {}\n", command.examples.front());
  }
  return fmt::format(
      "Monte Carlo studies of a microgrid's power guarantees.\n"
      "Usage: firmwatt COMMAND [FLAGS], or firmwatt --version\n\nCommands:\n{}\nExamples:\n{}\n"
      "'firmwatt COMMAND --help' lists a command's usual flags, and --help-all lists every one.\n",
      commands, examples);
}

std::string command_help(const Command& command, bool in_full) {
  std::vector<FlagSpec> flags = described_flags(Request(command));
  const std::size_t count = flags.size();
  // The scenarios of all studies would not fit, and each study's own help has its.
  const bool has_many_studies = (command.studies & kPolicies) == kPolicies;
  if (!in_full) {
    std::erase_if(flags, [&](const FlagSpec& flag) {
      return !is_listed(flag.name, kUsualFlags) &&
             !is_listed(flag.name, has_many_studies ? kLongRunFlags : kScenarioFlags);
    });
  }
  // A command's own topics come first.
  constexpr std::array kOrder{kDataTopic,       kReadingTopic, kLoadReadingTopic,
                              kGenerationTopic, kStudyTopic,   kSimulationTopic,
                              kRunTopic,        kOutputTopic,  kStoredTopic};
  std::ranges::stable_sort(flags, {}, [&](const FlagSpec& flag) {
    return std::pair(kOrder.rend() - std::find(kOrder.rbegin(), kOrder.rend(), flag.topic),
                     flag.topic);
  });
  std::string text = fmt::format("{}.\nUsage: firmwatt {}{}{} [FLAGS]\n", command.summary,
                                 command.name, command.words.empty() ? "" : " ", command.words);
  std::string_view topic;
  for (const FlagSpec& flag : flags) {
    if (std::exchange(topic, flag.topic) != flag.topic) text += fmt::format("\n{}:\n", topic);
    text += help_entry(
        flag_of(flag.name) + (flag.placeholder.empty() ? "" : " ") + flag.placeholder, flag.help);
  }
  text += "\nExamples:\n";
  for (const std::string& example : command.examples) text += fmt::format("  {}\n", example);
  if (flags.size() == count) return text;
  return text + fmt::format("\n--help-all lists all {} flags{}.\n", count,
                            has_many_studies ? ", with those of 'firmwatt STUDY --help'" : "");
}

}  // namespace firmwatt
