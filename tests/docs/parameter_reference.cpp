// Prints docs/parameters.md from the declarations that the command itself uses.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "commands/request.hpp"

namespace firmwatt {
namespace {

constexpr std::string_view kIntroduction = R"(# Parameters

<!-- Generated from the declarations: cmake --build build --target docs -->

A parameter has one name everywhere: `--block-power` is `block_power` in a [config](usage.md#configs),
a sweep, JSON, Python and C++. A list is written `1,2,3`, and a count may be written `1e6`.
`firmwatt COMMAND --help` lists the usual flags of one command, and `--help-all` lists every one.
)";

void print_row(const std::vector<std::string>& cells) {
  std::string line;
  for (const std::string& cell : cells) {
    line += "| ";
    for (const char c : cell) line += c == '|' ? std::string("\\|") : std::string(1, c);
    line += ' ';
  }
  fmt::print("{}|\n", line);
}

void print_heading(std::string_view title, const std::vector<std::string>& columns) {
  fmt::print("\n## {}\n\n", title);
  print_row(columns);
  print_row(std::vector<std::string>(columns.size(), "---"));
}

std::string studies_text(const Setting& setting) {
  std::vector<std::string_view> names;
  for (const Study study : {kHedge, kReserve, kAllocate, kOutage, kPaths}) {
    if ((setting.studies & study) != 0) names.push_back(name_of(study));
  }
  return names.size() == 5 ? "all" : fmt::format("{}", fmt::join(names, ", "));
}

/// The usual default, then that of each command that has its own.
std::string defaults_text(const Setting& setting, const std::vector<Command>& commands) {
  const std::string usual = text_of(setting);
  std::string text = usual;
  for (const Command& command : commands) {
    const Request request(command);
    for (const Setting& own : request.settings) {
      if (own.name != setting.name || std::ranges::count(request.flags, own.name, &Flag::name) > 0)
        continue;
      if (const std::string value = default_text(own, command.studies); value != usual)
        text += fmt::format("; {} for {}", value.empty() ? "none" : value, command.name);
    }
  }
  return text;
}

void print_settings(std::string_view title, const std::vector<Setting>& settings, unsigned stress,
                    const std::vector<Command>& commands) {
  print_heading(title, {"Flag", "Meaning", "Unit", "Default", "Takes", "Studies"});
  for (const Setting& setting : settings) {
    if ((setting.studies & kStress) != stress) continue;
    print_row({fmt::format("`{}`", flag_of(setting.name)), std::string(setting.help),
               std::string(setting.unit), defaults_text(setting, commands),
               is_switch(setting) ? "no value" : accepted_values(setting), studies_text(setting)});
  }
}

/// Commands share a row if the flag means the same to them.
void print_other_flags(const std::vector<Command>& commands) {
  std::map<std::tuple<std::string, std::string, std::string>, std::vector<std::string>> users;
  for (const Command& command : commands) {
    const Request request(command);
    for (const Flag* flag : request.flags)
      users[{flag->name, flag->placeholder, flag->help}].push_back(command.name);
  }
  print_heading("Other flags", {"Flag", "Meaning", "Commands"});
  for (const auto& [flag, names] : users) {
    const auto& [name, placeholder, help] = flag;
    print_row(
        {fmt::format("`{}{}{}`", flag_of(name), placeholder.empty() ? "" : " ", placeholder), help,
         names.size() == commands.size() ? "all" : fmt::format("{}", fmt::join(names, ", "))});
  }
}

void print_reference() {
  const std::vector<Command>& commands = all_commands();
  fmt::print("{}", kIntroduction);
  print_heading("Commands", {"Command", "Job"});
  for (const Command& command : commands)
    print_row({fmt::format("`{}`", command.name), command.summary});
  Parameters parameters;
  Execution execution;
  print_settings("The studies", settings_of(parameters), 0, commands);
  print_settings("Stress and sampling options", settings_of(parameters), kStress, commands);
  print_settings("Execution", settings_of(execution), 0, commands);
  print_other_flags(commands);
}

}  // namespace
}  // namespace firmwatt

int main() { firmwatt::print_reference(); }
