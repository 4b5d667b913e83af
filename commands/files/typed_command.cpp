#include "commands/files/typed_command.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "analysis/sweep/cases/listed_cases.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/studies/study.hpp"
#include "report/html/repeat_command.hpp"

namespace firmwatt {
namespace {

/// Builds the command, and notes whether every file can be read again.
struct CommandWriter {
  std::string lasting_path(const std::string& path) {
    std::error_code error;
    // Standard input may be a regular file now, and another one later.
    if (path == "-" || path.starts_with("/dev/") || path.starts_with("/proc/") ||
        !std::filesystem::exists(path, error) || std::filesystem::is_fifo(path, error))
      repeats = false;
    return std::filesystem::absolute(path, error).string();
  }

  std::string lasting_case(const std::string& listed) {
    if (listed.find("holdings=") == std::string::npos) return listed;
    std::string parts;
    for (const auto& [name, value] : parse_case(listed, phrase("--case")))
      parts += fmt::format(",{}={}", name, name == "holdings" ? lasting_path(value) : value);
    return parts.substr(1);
  }

  void add(const std::string& name, std::string value) {
    const auto found = std::ranges::find(request->flags, name, &Flag::name);
    const Flag* flag = found == request->flags.end() ? nullptr : *found;
    if (flag == &request->common.format || flag == &request->common.quiet || name == "threads" ||
        (flag != nullptr && flag->is_output))
      return;
    if (flag != nullptr && flag->placeholder == "FILE") value = lasting_path(value);
    if (flag == &request->cases.listed) value = lasting_case(value);
    // A switch takes its value only after an equals sign.
    text += value == "true" || value == "false" ? fmt::format(" {}={}", flag_of(name), value)
                                                : report::flag_text(name, value);
  }

  const Request* request;
  std::string text;
  bool repeats = true;
};

}  // namespace

std::string shell_command(const Arguments& arguments, const Request& request) {
  if (!arguments.frames.empty() || !arguments.functions.empty()) return "";
  CommandWriter writer{&request, "firmwatt " + arguments.command->name};
  for (const std::string& word : arguments.words) {
    writer.text +=
        ' ' + report::shell_word(study_named(word) != nullptr ? word : writer.lasting_path(word));
  }
  for (const auto& [name, value] : arguments.flags) {
    const auto* numbers = std::get_if<std::vector<double>>(&value);
    if (numbers != nullptr && numbers->size() > report::kLongestCommand) return "";
    writer.add(name, value_text(value));
  }
  for (const auto& [name, values] : arguments.repeated) {
    for (const std::string& value : values) writer.add(name, value);
  }
  return writer.repeats && writer.text.size() <= report::kLongestCommand ? writer.text : "";
}

report::Page with_short_command(report::Page page, const Request& request) {
  // A command cannot repeat a caller's functions.
  if (request.policies || !request.functions.empty()) page.command.clear();
  if (*request.views.embed_record) return page;
  const std::optional<std::string> bare = report::without_record(page.command);
  if (!bare && page.command.size() <= report::kLongestCommand) return page;
  if (!request.typed_command.empty()) {
    page.command = request.typed_command;
  } else if (bare) {
    page.command = *bare;
    page.notes.push_back(phrase(
        "The command below lacks the site's record. Add its file with --series, or write this page "
        "with --embed-record."));
  }
  return page;
}

}  // namespace firmwatt
