#include "cli/arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <algorithm>

#include "engine/parameters/quoting.hpp"
#include "engine/parameters/suggestion.hpp"
#include "firmwatt/errors.hpp"
#include "firmwatt/version.hpp"

namespace firmwatt {
namespace {

/// Whether the flag says which data is read, or how.
bool describes_input(const FlagSpec& flag) {
  if (flag.placeholder == "FILE") return !flag.is_output;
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
  CLI::App* parser = app.add_subcommand(command.name, command.summary);
  parser->footer(fmt::format("Examples:\n  {}", fmt::join(command.examples, "\n  ")));
  if (!command.words.empty())
    parser->add_option("arguments", arguments.words)->type_name(command.words);
  for (const FlagSpec& flag : described_flags(Request(command))) {
    const auto keep = [&arguments, flag](const std::string& text) {
      keep_flag(flag, text, arguments);
    };
    if (flag.placeholder.empty()) {
      parser->add_flag_callback(
          flag_of(flag.name), [keep] { keep("true"); }, flag.help);
    } else if (flag.repeatable) {
      parser
          ->add_option_function<std::vector<std::string>>(
              flag_of(flag.name),
              [&arguments, name = flag.name](const std::vector<std::string>& values) {
                arguments.repeated[name] = values;
              },
              flag.help)
          ->type_name(flag.placeholder)
          // With this, CLI11 would take the title [a,b] for a list.
          ->allow_extra_args(command.words.empty() && !flag.name.ends_with("column"));
    } else {
      parser->add_option_function<std::string>(flag_of(flag.name), keep, flag.help)
          ->type_name(flag.placeholder)
          ->trigger_on_parse();
    }
  }
}

/// Why the command lacks an option of another study; empty if the flag is no such option.
std::string reason_for_lack(const std::string& command, const std::string& flag) {
  Parameters unused;
  for (const Setting& setting : settings_of(unused)) {
    if ((setting.studies & kStress) == 0 || flag_of(setting.name) != flag) continue;
    if (command == "validate") return ": its checks of that option have scenarios of their own";
    if (command == "outage") return ": it runs a record or a site's model, under a fixed rule";
    if ((setting.studies & kEveryStudy) == kOutage) return ": that is for outage";
    if (command == "hedge" && flag == "--policy-mu")
      return ": its holdings do not depend on the drift";
    if (command == "allocate" && (flag == "--sampler" || flag == "--control-variates"))
      return ": its means and variances are exact already, so sample hedge or reserve";
    if (flag == "--control-variates") return ": that sharpens the estimates of hedge and reserve";
    if (flag == "--shortfall-above" || flag == "--importance")
      return ": that is about the error at the horizon, which only hedge has";
    if ((setting.studies & kAllocate) != 0) return ": that is for allocate, which mixes units";
    if ((setting.studies & kPaths) != 0)
      return ": that shapes simulated paths, and is for hedge, reserve and paths";
    if ((setting.studies & kReserve) == 0) return ": that is for hedge, which rebalances";
    return (setting.studies & kHedge) != 0 ? ": that is for the controllers of hedge and reserve"
                                           : ": that is for reserve, which sustains a demand";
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
  const std::string reason = reason_for_lack(parser.get_name(), flag);
  throw InputError(fmt::format("{} has no flag {}{}", parser.get_name(), abridged(flag, 60),
                               reason.empty() ? suggestion(flag, known) : reason));
}

}  // namespace

CommandLine parse_arguments(int argc, const char* const* argv) {
  const std::vector<Command>& commands = all_commands();
  Arguments arguments;
  CLI::App app("Monte Carlo studies of a microgrid's power guarantees.", "firmwatt");
  app.allow_extras()->require_subcommand(0, 1)->get_formatter()->column_width(32);
  app.set_version_flag("--version", fmt::format("firmwatt {}", version()));
  std::string examples = "Examples:";
  for (const Command& command : commands) {
    add_command(app, command, arguments);
    examples += "\n  " + command.examples.front();
  }
  app.footer(examples + "\n\n'firmwatt COMMAND --help' lists a command's flags.");
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    return {.reply = app.help()};
  } catch (const CLI::CallForVersion& request) {
    return {.reply = fmt::format("{}\n", request.what())};
  } catch (const CLI::ArgumentMismatch& error) {
    const std::string_view message = error.what();
    throw InputError(fmt::format("{} needs a value", message.substr(0, message.find(':'))));
  } catch (const CLI::ParseError& error) {
    throw InputError(error.what());
  }
  if (!app.remaining().empty()) refuse_word(app, app.remaining().front());
  if (app.get_subcommands().empty()) throw InputError("a command is needed\n\n" + app.help());
  const CLI::App& parser = *app.get_subcommands().front();
  if (!parser.remaining().empty()) refuse_word(parser, parser.remaining().front());
  arguments.command = &*std::ranges::find(commands, parser.get_name(), &Command::name);
  return {arguments};
}

}  // namespace firmwatt
