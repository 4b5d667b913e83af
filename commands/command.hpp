#pragma once

#include <atomic>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "commands/flags/value.hpp"
#include "commands/outcome.hpp"
#include "engine/parameters/settings.hpp"
#include "io/table/frame.hpp"

namespace firmwatt {

class EvaluatorStudy;
class Network;

/// A caller's own studies, each by the place of the listed case that it stands for.
using Functions = std::map<std::size_t, std::shared_ptr<const EvaluatorStudy>>;

enum class Severity { kNote, kWarning };

/// Hears at once what cannot wait for the outcome, such as that a run resumes from a checkpoint.
using Listener = std::function<void(Severity, const std::string& message)>;

/// What the flags and the config file ask for, already checked against the declared ranges.
struct Request {
  Parameters parameters;
  Execution execution;
  std::string format;  ///< One of the command's formats.
  std::string output;  ///< Empty for standard output.
  bool quiet = false;
  std::map<std::string, Value> extras;  ///< The values of the extra flags that were given.
  std::map<std::string, std::vector<std::string>> repeated;  ///< Those of the repeatable flags.
  std::vector<std::string> words;                            ///< What followed no flag.
  std::set<std::string> typed;  ///< The flags that were given outside a config.
  /// The shell command that makes this request, or nothing if its data is in no file.
  std::string typed_command;
  Network* network = nullptr;  ///< The other ranks, under MPI.
  /// Warnings, already given, that the simulated paths do not stand for the measured series.
  std::vector<std::string> series_doubts;
  /// Data in memory, by a name such as "<data>" that is given in place of a file's path.
  std::map<std::string, Frame> frames;
  Functions functions;
  Listener listener;
  /// Called, if given, when a run with a checkpoint starts. While the flag that it returns is held,
  /// an interrupt sets that flag instead of ending the process, so that the run can save its work.
  std::function<std::shared_ptr<const std::atomic<bool>>()> defer_interrupts;

  /// Whether the result goes to standard output as text, which spells out some warnings itself.
  [[nodiscard]] bool prints_text() const { return format == "text" && output.empty(); }

  [[nodiscard]] std::optional<std::string> extra(const std::string& name) const {
    const auto found = extras.find(name);
    return found == extras.end() ? std::nullopt : std::optional(value_text(found->second));
  }
  /// The values of a repeatable flag, which are none if it was not given.
  [[nodiscard]] std::vector<std::string> values(const std::string& name) const {
    const auto found = repeated.find(name);
    return found == repeated.end() ? std::vector<std::string>() : found->second;
  }
  /// The data that stands for this path, or null if the path names a file.
  [[nodiscard]] const Frame* frame(const std::string& path) const {
    const auto found = frames.find(path);
    return found == frames.end() ? nullptr : &found->second;
  }
};

/// These two tell the request's listener, and say nothing under --quiet.
void note(const Request& request, const std::string& message);
void warn(const Request& request, const std::string& warning);

/// A message that quotes pages of input keeps only its start and its end.
std::string shown_message(std::string_view message);

/// A flag that is not a study's parameter. It hides a parameter of the same name.
struct ExtraFlag {
  std::string name;
  std::string placeholder;  ///< In a config, a FILE is relative to the config's folder.
  std::string help;
  /// It may be given several times, or with several values. In a config it takes a list.
  bool repeatable = false;
};

/// The flags that name a file to be written, parted by '|'.
inline constexpr std::string_view kOutputFlags = "output|report|plot|per_path|checkpoint";

inline ExtraFlag report_flag() {
  return {"report", "FILE", "Also write one HTML page: conclusion, figures, plots and command"};
}

/// As the value of --per-path, it keeps the figures in the outcome and writes no file.
inline constexpr std::string_view kInMemory = "<memory>";

inline ExtraFlag per_path_flag() {
  return {"per_path", "FILE", "Also write each path's figures, as .npy or .csv"};
}

struct Command {
  std::string name;
  std::string summary;
  std::vector<std::string> examples;
  unsigned studies = 0;  ///< The command takes the settings of these studies.
  std::vector<ExtraFlag> extra_flags{};
  std::function<Outcome(const Request&)> run{};
  std::vector<std::string> formats{"text", "json", "csv"};  ///< The default comes first.
  Parameters defaults{};
  /// How help shows the words that follow no flag, such as "FILE". Empty if there are none.
  std::string words{};
};

/// In the order of the help.
const std::vector<Command>& all_commands();

struct StudyDescription;
Command study_command(const StudyDescription& study);
Command paths_command();
Command sweep_command();
Command compare_command();
Command optimize_command();
/// It runs the request's first function, so only Python offers it.
Command evaluate_command();
Command merge_command();
Command inspect_command();
Command fit_command();
Command backtest_command();
Command validate_command();
Command reproduce_command();
Command bench_command();

}  // namespace firmwatt
