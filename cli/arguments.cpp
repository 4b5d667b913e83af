#include "cli/arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <algorithm>

#include "cli/help.hpp"
#include "engine/parameters/quoting.hpp"
#include "engine/parameters/suggestion.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/errors.hpp"
#include "firmwatt/version.hpp"

namespace firmwatt {
namespace {

/// Whether the flag says which data is read, or how.
bool describes_input(const FlagSpec& flag) {
  if (flag.placeholder == "FILE") return !flag.is_output;
  if (flag.placeholder == "X") return false;
  return flag.topic == kDataTopic || flag.topic == kReadingTopic;
}

/// Scripts override a setting by giving it again. But a second file, column or unit is more likely
/// meant to add to the first, which it cannot.
void keep_flag(const FlagSpec& flag, const std::string& text, Arguments& arguments) {
  const auto [kept, is_new] = arguments.flags.emplace(flag.name, text);
  if (is_new || value_text(kept->second) == text) return;
  const std::string twice = fmt::format("{} is given twice, as {} and as {}", flag_of(flag.name),
                                        quote_cell(value_text(kept->second)), quote_cell(text));
  if (describes_input(flag)) throw InputError(twice + "; keep one");
  arguments.warnings.push_back(twice + "; the last counts");
  kept->second = text;
}

void add_command(CLI::App& app, const Command& command, Arguments& arguments) {
  CLI::App* parser = app.add_subcommand(command.name);
  if (!command.words.empty()) parser->add_option("arguments", arguments.words);
  for (const FlagSpec& flag : described_flags(Request(command))) {
    const auto keep = [&arguments, flag](const std::string& text) {
      keep_flag(flag, text, arguments);
    };
    if (flag.placeholder.empty()) {
      parser->add_flag_callback(flag_of(flag.name), [keep] { keep("true"); });
    } else if (flag.repeatable) {
      parser
          ->add_option_function<std::vector<std::string>>(
              flag_of(flag.name),
              [&arguments, name = flag.name](const std::vector<std::string>& values) {
                arguments.repeated[name] = values;
              })
          // With this, CLI11 would take the title [a,b] for a list.
          ->allow_extra_args(command.words.empty() && !flag.name.ends_with("column"));
    } else {
      parser->add_option_function<std::string>(flag_of(flag.name), keep)->trigger_on_parse();
    }
  }
}

/// Why the command lacks an option of another study; empty if the flag is no such option.
std::string reason_for_lack(const std::string& command, const std::string& flag) {
  if (command == "hedge" && flag == "--policy-mu")
    return ": its holdings do not depend on the drift";
  if (command == "allocate" && (flag == "--sampler" || flag == "--control-variates"))
    return ": its means and variances are exact already, so sample hedge or reserve";
  for (const Setting& setting : default_settings()) {
    if ((setting.studies & kStress) == 0 || flag_of(setting.name) != flag) continue;
    if (command == "validate") return ": its checks of that option have scenarios of their own";
    std::vector<std::string_view> names;
    for (const StudyDescription* study : all_studies()) {
      if ((setting.studies & study->id) != 0) names.push_back(study->name);
    }
    return fmt::format(": that is for {}", fmt::join(names, " and "));
  }
  return "";
}

[[noreturn]] void refuse_word(const CLI::App& parser, const std::string& word) {
  std::vector<std::string> known;
  if (parser.get_parent() == nullptr) {
    for (const CLI::App* command : parser.get_subcommands({})) known.push_back(command->get_name());
    throw InputError(
        fmt::format("{} is not a command{}", quote_cell(word), suggestion(word, known)));
  }
  if (!word.starts_with('-')) {
    throw InputError(
        fmt::format("{} follows no flag; write --flag value, and lists as 1,2,3 with no spaces",
                    quote_cell(word)));
  }
  for (const CLI::Option* option : parser.get_options()) {
    if (option->nonpositional()) known.push_back("--" + option->get_lnames().front());
  }
  const std::string flag = word.substr(0, word.find('='));
  std::string advice = reason_for_lack(parser.get_name(), flag);
  if (advice.empty()) advice = suggestion(flag, known);
  if (advice.starts_with(';') && !advice.ends_with('?'))
    advice = fmt::format("; 'firmwatt {} --help-all' lists those that it has", parser.get_name());
  throw InputError(
      fmt::format("{} has no flag {}{}", parser.get_name(), abridged(flag, 60), advice));
}

}  // namespace

CommandLine parse_arguments(int argc, const char* const* argv) {
  const std::vector<Command>& commands = all_commands();
  Arguments arguments;
  CLI::App app("", "firmwatt");
  app.allow_extras()->require_subcommand(0, 1)->set_help_all_flag("--help-all");
  app.set_version_flag("--version", fmt::format("firmwatt {}", version()));
  for (const Command& command : commands) add_command(app, command, arguments);
  const auto chosen = [&] {
    return &*std::ranges::find(commands, app.get_subcommands().front()->get_name(), &Command::name);
  };
  const auto help = [&](bool in_full) {
    return app.get_subcommands().empty() ? program_help() : command_help(*chosen(), in_full);
  };
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    return {.reply = help(false)};
  } catch (const CLI::CallForAllHelp&) {
    return {.reply = help(true)};
  } catch (const CLI::CallForVersion& request) {
    return {.reply = fmt::format("{}\n", request.what())};
  } catch (const CLI::ArgumentMismatch& error) {
    const std::string_view message = error.what();
    throw InputError(fmt::format("{} needs a value", message.substr(0, message.find(':'))));
  } catch (const CLI::ParseError& error) {
    throw InputError(error.what());
  }
  if (!app.remaining().empty()) refuse_word(app, app.remaining().front());
  if (app.get_subcommands().empty()) throw InputError("a command is needed\n\n" + program_help());
  const CLI::App& parser = *app.get_subcommands().front();
  if (!parser.remaining().empty()) refuse_word(parser, parser.remaining().front());
  arguments.command = chosen();
  return {arguments};
}

}  // namespace firmwatt
