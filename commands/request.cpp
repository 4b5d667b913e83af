#include "commands/request.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>

#include "commands/files/file_checks.hpp"
#include "commands/files/typed_command.hpp"
#include "commands/flags/bootstrap_flags.hpp"
#include "commands/flags/flag_values.hpp"
#include "commands/flags/policy_flags.hpp"
#include "commands/flags/site_files.hpp"
#include "commands/flags/site_flags.hpp"
#include "engine/parameters/quoting.hpp"
#include "engine/parameters/suggestion.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/errors.hpp"
#include "io/config/config.hpp"

namespace firmwatt {
namespace {

std::vector<Setting> study_settings(unsigned studies, Request& request) {
  std::vector<Setting> settings = settings_of(request.parameters);
  for (Setting& setting : settings_of(request.execution)) settings.push_back(std::move(setting));
  std::erase_if(settings, [&](const Setting& setting) { return (setting.studies & studies) == 0; });
  return settings;
}

/// The checks of these options have scenarios of their own.
bool takes_stress(const Command& command) { return command.name != "validate"; }

bool takes_series(const Command& command) {
  return takes_stress(command) && (command.studies & (kGeneration | kOutage)) != 0;
}

/// Those by which the commands of these studies read measured series.
std::vector<ExtraFlag> series_flags(unsigned studies) {
  std::vector<ExtraFlag> flags{
      {"series", "FILE", "Measured generation, to replay, resample or fit", true},
      {"start", "TIME", "site: date and time at which paths start, such as 12-21T16:00"},
      {"scale", "X",
       "Multiply the generation by this, which resizes the plant; -1 if it is logged as negative",
       true}};
  if ((studies & kGeneration) != 0)
    flags.push_back(
        {"floor", "X|X%", "Leave out readings up to this (default 2% of the greatest)"});
  if ((studies & kOutage) != 0)
    flags.push_back(
        {"charge_column", "NAME", "Column of the stored energy at each start, in kWh or %"});
  return with_site_flags(std::move(flags), /*has_load=*/(studies & kOutage) != 0);
}

/// An entry that the command has no use for is ignored. Files are looked for from `folder`.
void apply_entry(const ConfigEntry& entry, const Command& command,
                 const std::filesystem::path& folder, Request& request) {
  const std::vector<Setting> settings = study_settings(command.studies, request);
  const auto setting = std::ranges::find(settings, entry.key, &Setting::name);
  const std::vector<ExtraFlag> flags = command_flags(command);
  const auto flag = std::ranges::find(flags, entry.key, &ExtraFlag::name);
  if (flag != flags.end() && flag->repeatable) {
    std::vector<std::string>& values = request.repeated[entry.key] = with_items_apart(entry).items;
    if (flag->placeholder == "FILE") {
      for (std::string& value : values) value = (folder / value).string();
    }
    return;
  }
  if (flag != flags.end() && (entry.is_text || setting == settings.end())) {
    if (entry.items.size() != 1 || entry.items[0].empty() ||
        (entry.is_joined && entry.items[0].find(',') != std::string::npos))
      throw InputError(entry.source + " needs one value");
    request.extras[entry.key] =
        flag->placeholder == "FILE" ? (folder / entry.items[0]).string() : entry.items[0];
    return;
  }
  if (setting == settings.end()) return;
  // The config of a backtest names its study under this key.
  if (entry.key == "policy" && entry.source != flag_of(entry.key) && entry.items.size() == 1 &&
      study_named(entry.items[0]) != nullptr)
    return;
  if (entry.is_text || entry.is_joined) {
    assign_typed(*setting, entry.items[0], entry.source);
  } else {
    assign(*setting, entry.items, entry.source);
  }
}

void apply_flag(const std::string& name, const Value& value, const Command& command,
                Request& request) {
  if (const auto* text = std::get_if<std::string>(&value))
    return apply_entry({name, {*text}, true, flag_of(name)}, command, {}, request);
  const std::vector<Setting> settings = study_settings(command.studies, request);
  const auto setting = std::ranges::find(settings, name, &Setting::name);
  if (setting != settings.end()) return assign_value(*setting, value, flag_of(name));
  request.extras[name] = value;
}

/// One config can serve several commands, so a key is wrong only if none of them knows it.
/// Returns its keys.
std::set<std::string> apply_config(const Config& config, const std::string& path,
                                   const Command& command, Request& request) {
  std::vector<std::string> known;
  for (const Command& other : all_commands()) {
    for (const Setting& setting : command_settings(other, request))
      known.emplace_back(setting.name);
    for (const ExtraFlag& flag : command_flags(other)) known.push_back(flag.name);
  }
  std::ranges::sort(known);
  known.erase(std::unique(known.begin(), known.end()), known.end());
  std::erase(known, "config");
  std::set<std::string> keys;
  for (const ConfigEntry& entry : config.entries) {
    keys.insert(entry.key);
    if (!std::ranges::binary_search(known, entry.key)) {
      throw InputError(entry.source + " is not a known key" + suggestion(entry.key, known));
    }
    apply_entry(entry, command, std::filesystem::path(path).parent_path(), request);
  }
  return keys;
}

std::string choose_format(const Command& command, const Request& request) {
  const auto offered = [&](const std::string& format) {
    return std::ranges::count(command.formats, format) > 0;
  };
  if (const auto format = request.extra("format")) {
    if (offered(*format)) return *format;
    throw InputError(fmt::format("--format: {} cannot be used; give one of {}", quote_cell(*format),
                                 fmt::join(command.formats, ", ")));
  }
  std::string extension = std::filesystem::path(request.output).extension().string();
  if (extension.empty() || command.formats.size() == 1) return command.formats.front();
  std::ranges::transform(extension, extension.begin(),
                         [](unsigned char c) { return std::tolower(c); });
  std::string format = extension == ".txt" ? "text" : extension.substr(1);
  const bool is_shard = request.extra("shard").has_value();
  if (is_shard && offered(format)) {
    throw InputError(fmt::format(
        "--output: a shard is not {}, but input for merge; name it NAME.shard", format));
  }
  if (is_shard) return command.formats.front();
  if (offered(format)) return format;
  throw InputError(
      fmt::format("--output: the extension of '{}' names no format; change it, or give --format {}",
                  request.output, fmt::join(command.formats, "|")));
}

}  // namespace

std::vector<Setting> command_settings(const Command& command, Request& request) {
  std::vector<Setting> settings = study_settings(command.studies, request);
  const std::vector<ExtraFlag> flags = command_flags(command);
  std::erase_if(settings, [&](const Setting& setting) {
    return std::ranges::count(flags, setting.name, &ExtraFlag::name) > 0 ||
           ((setting.studies & kStress) != 0 && !takes_stress(command));
  });
  return settings;
}

std::vector<ExtraFlag> command_flags(const Command& command) {
  std::vector<ExtraFlag> flags = command.extra_flags;
  std::vector<ExtraFlag> common =
      takes_series(command) ? series_flags(command.studies) : std::vector<ExtraFlag>();
  if (takes_stress(command) && (command.studies & kHedge) != 0) {
    common.push_back(holdings_flag());
  }
  common.insert(
      common.end(),
      {{"format", fmt::format("{}", fmt::join(command.formats, "|")), "Form of the output"},
       {"output", "FILE", "Write to this file, in the format of its extension"},
       {"config", "FILE", "Read parameters from a TOML file or a JSON result; flags override it"},
       {"quiet", "", "Show no progress bar and no warnings"}});
  for (const ExtraFlag& flag : common) {
    if (std::ranges::count(flags, flag.name, &ExtraFlag::name) == 0) flags.push_back(flag);
  }
  return flags;
}

Request make_request(const Arguments& arguments, Listener listener) {
  const Command& command = *arguments.command;
  const auto& flags = arguments.flags;
  Request request;
  request.listener = std::move(listener);
  request.parameters = command.defaults;
  std::set<std::string> given;
  Config config;
  const std::string config_path = flags.contains("config") ? value_text(flags.at("config")) : "";
  if (flags.contains("config")) {
    config = read_config(config_path);
    given = apply_config(config, config_path, command, request);
  }
  for (const auto& [name, value] : flags) {
    apply_flag(name, value, command, request);
    given.insert(name);
    request.typed.insert(name);
  }
  for (const auto& [name, values] : arguments.repeated) {
    request.repeated[name] = values;
    request.typed.insert(name);
  }
  request.words = arguments.words;
  request.typed_command = typed_command(arguments);
  request.frames = arguments.frames;
  request.functions = arguments.functions;
  // A command that writes a folder has no single output.
  if (std::ranges::count(command.extra_flags, "DIR", &ExtraFlag::placeholder) == 0)
    request.output = request.extra("output").value_or("");
  request.format = choose_format(command, request);
  request.quiet = is_switched_on(request, "quiet");
  for (const std::string& warning : arguments.warnings) warn(request, warning);
  config.entries.clear();  // They may be as large as a covariance, and are no longer needed.
  if (config.guessed_encoding) {
    warn(request,
         config_path +
             " is not Unicode and was read as Windows-1252; if names look wrong, save it as UTF-8");
  }
  check_files(command, request, config.study);
  // The series is not read, but the command can then say which process it leaves out.
  if (!takes_stress(command) && given.contains("series") && !given.contains("process"))
    request.parameters.process = Process::kBootstrap;
  if (!takes_series(command)) return request;
  load_holdings(request, request.parameters);
  const bool has_table = given.contains("holdings") || given.contains("holding_units");
  if (has_table && !given.contains("policy")) request.parameters.policy = Policy::kTable;
  if (arguments.repeated.contains("column") && !request.repeated.contains("series"))
    throw InputError("--column names a column of a measured file; give that with --series");
  if (!load_site(command, given, request)) load_bootstrap_series(request, given);
  return request;
}

}  // namespace firmwatt
