#include "cli/arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <filesystem>
#include <functional>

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
  return flag.is_about_data();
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

bool has_flag(const CLI::App& parser, const std::string& flag) {
  return flag.starts_with("--") && parser.get_option_no_throw(flag) != nullptr;
}

/// The parser gives a flag whatever word follows it, even the next flag.
void check_value(const CLI::App& parser, const std::string& name, const std::string& text) {
  if (has_flag(parser, text)) throw InputError(flag_of(name) + " needs a value");
}

/// Words such as yes and 0 become true and false. Any other is kept, for the request to refuse.
std::string switch_value(const std::string& text) {
  bool is_on = false;
  return CLI::detail::lexical_cast(text, is_on) ? fmt::to_string(is_on) : text;
}

void add_command(CLI::App& app, const Command& command, Arguments& arguments) {
  CLI::App* parser = app.add_subcommand(command.name);
  if (!command.words.empty()) parser->add_option("arguments", arguments.words);
  for (const FlagSpec& flag : described_flags(Request(command))) {
    const auto keep = [&arguments, parser, flag](const std::string& text) {
      check_value(*parser, flag.name, text);
      keep_flag(flag, text, arguments);
    };
    if (flag.placeholder.empty()) {
      // With =false, a switch turns off what a config turned on.
      parser->add_flag(flag_of(flag.name))->each([keep](const std::string& text) {
        keep(switch_value(text));
      });
    } else if (flag.repeatable) {
      parser
          ->add_option_function<std::vector<std::string>>(
              flag_of(flag.name),
              [&arguments, parser, name = flag.name](const std::vector<std::string>& values) {
                for (const std::string& text : values) check_value(*parser, name, text);
                arguments.repeated[name] = values;
              })
          // With this, CLI11 would take the title [a,b] for a list.
          ->allow_extra_args(command.words.empty() && !flag.name.ends_with("column"));
    } else {
      parser->add_option_function<std::string>(flag_of(flag.name), keep)->trigger_on_parse();
    }
  }
}

/// Why the command lacks a flag that another has; empty if none has it.
std::string reason_for_lack(const CLI::App& parser, const std::string& flag) {
  const std::string& command = parser.get_name();
  if (command == "hedge" && flag == "--policy-mu")
    return ": its holdings do not depend on the drift";
  if (command == "allocate" && (flag == "--sampler" || flag == "--control-variates"))
    return ": its means and variances are exact already, so sample hedge or reserve";
  if ((command == "fit" || command == "backtest") && flag == "--series")
    return ": give the file with no flag";
  if (flag == "--version") return ": give it with no command";
  const auto is_option = [&](const Setting& setting) {
    return (setting.studies & kStress) != 0 && flag_of(setting.name) == flag;
  };
  if (command == "validate" && std::ranges::any_of(default_settings(), is_option))
    return ": its checks of that option have scenarios of their own";
  std::vector<std::string> owners;
  for (const CLI::App* other : parser.get_parent()->get_subcommands({})) {
    if (has_flag(*other, flag)) owners.push_back(other->get_name());
  }
  // The commands that run several studies have a study's flags only for its sake.
  const auto is_study = [](const std::string& name) {
    return std::ranges::count(all_studies(), name, &StudyDescription::name) > 0;
  };
  if (std::ranges::any_of(owners, is_study)) std::erase_if(owners, std::not_fn(is_study));
  if (owners.empty()) return "";
  const std::string last = owners.back();
  owners.pop_back();
  return fmt::format(": that is for {}{}{}{}", fmt::join(owners, ", "),
                     owners.empty() ? "" : " and ", last,
                     command == "backtest" ? ", not for a backtest" : "");
}

/// Empty unless one of the parser's flags is near enough to be what was meant.
std::string suggested_flag(const CLI::App& parser, const std::string& flag) {
  // A single letter is near every short flag.
  if (flag.size() <= 2) return "";
  std::vector<std::string> known;
  for (const CLI::Option* option : parser.get_options()) {
    if (option->nonpositional()) known.push_back("--" + option->get_lnames().front());
  }
  const std::string advice = suggestion(flag, known);
  return advice.ends_with('?') ? advice : "";
}

[[noreturn]] void refuse_command(const CLI::App& app, const std::string& word) {
  std::string advice = suggested_flag(app, word);
  if (advice.empty() && word.starts_with('-')) advice = "; write the command before its flags";
  if (advice.empty()) {
    std::vector<std::string> known;
    for (const CLI::App* command : app.get_subcommands({})) known.push_back(command->get_name());
    advice = suggestion(word, known);
  }
  throw InputError(fmt::format("{} is not a command{}", quote_cell(word), advice));
}

[[noreturn]] void refuse_word(const CLI::App& parser, const std::string& word) {
  if (!word.starts_with('-')) {
    std::error_code absent;
    const bool is_file =
        has_flag(parser, "--series") && std::filesystem::is_regular_file(word, absent);
    throw InputError(fmt::format("{} follows no flag; {}", quote_cell(word),
                                 is_file
                                     ? "give a file after its flag, such as --series or --config"
                                     : "write --flag value, and lists as 1,2,3 with no spaces"));
  }
  const std::string flag = word.substr(0, word.find('='));
  std::string advice = reason_for_lack(parser, flag);
  if (advice.empty()) advice = suggested_flag(parser, flag);
  if (advice.empty())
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
  if (!app.remaining().empty()) refuse_command(app, app.remaining().front());
  if (app.get_subcommands().empty()) throw InputError("a command is needed\n\n" + program_help());
  const CLI::App& parser = *app.get_subcommands().front();
  if (!parser.remaining().empty()) refuse_word(parser, parser.remaining().front());
  arguments.command = chosen();
  return {arguments};
}

}  // namespace firmwatt
