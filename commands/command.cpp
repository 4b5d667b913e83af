#include "commands/command.hpp"

#include "commands/files/file_checks.hpp"
#include "commands/flags/unused.hpp"
#include "engine/parameters/quoting.hpp"
#include "engine/studies/study.hpp"

namespace firmwatt {

void note(const Request& request, const std::string& message) {
  if (!request.quiet && request.listener) request.listener(Severity::kNote, message);
}

void warn(const Request& request, const std::string& warning) {
  request.warnings_given.push_back(warning);
  if (!request.quiet && request.listener) request.listener(Severity::kWarning, warning);
}

std::string shown_message(std::string_view message) {
  constexpr std::size_t kLongestWhole = 4000;
  constexpr std::size_t kKept = 600;
  return message.size() > kLongestWhole ? abridged(message, kKept) : std::string(message);
}

Outcome run_command(const Request& request) {
  const Watching watching(request.watch);
  Outcome outcome = request.command->run(request);
  for (const auto& [path, contents] : outcome.files) protect_config(request, path);
  if (outcome.failure.empty() && !request.views.dry_run) warn_of_unused_flags(request, outcome);
  return outcome;
}

const std::vector<Command>& all_commands() {
  static const std::vector<Command> commands = [] {
    std::vector<Command> all;
    for (const StudyDescription* study : all_studies()) all.push_back(study_command(*study));
    all.insert(all.end(), {paths_command(), sweep_command(), compare_command(), optimize_command(),
                           merge_command(), inspect_command(), fit_command(), backtest_command(),
                           validate_command(), reproduce_command(), bench_command()});
    return all;
  }();
  return commands;
}

}  // namespace firmwatt
