#pragma once

#include <atomic>
#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "analysis/sweep/cases/variable.hpp"
#include "commands/flags/data_flags.hpp"
#include "commands/flags/study_flags.hpp"
#include "commands/outcome.hpp"
#include "engine/parameters/settings.hpp"
#include "io/containers/file_watch.hpp"
#include "io/table/frame.hpp"

namespace firmwatt {

class EvaluatorStudy;
class Network;

/// A caller's own studies, each by the place of the listed case that it stands for.
using Functions = std::map<std::size_t, std::shared_ptr<const EvaluatorStudy>>;
/// In place of such a place: the function serves every case that has none of its own.
inline constexpr std::size_t kEveryCase = SIZE_MAX;

enum class Severity { kNote, kWarning };

/// Hears at once what cannot wait for the outcome, such as that a run resumes from a checkpoint.
using Listener = std::function<void(Severity, const std::string& message)>;

struct Arguments;
struct Command;

/// What the flags and the config file ask for, already checked against the declared ranges.
struct Request {
  /// The command's flags and defaults, with nothing given.
  explicit Request(const Command& asked);
  /// Applies the config file, then the flags. Throws InputError for one that cannot be used.
  Request(const Arguments& arguments, Listener hearer);

  const Command* command;
  unsigned studies;  ///< Those of the command's studies that are run.
  Parameters parameters;
  Execution execution;
  // A flag that the command does not take is never given.
  CommonFlags common;
  ViewFlags views;
  RunFlags run;
  CaseFlags cases;
  TableFlags tables;
  SourceFlags source;
  ModelFlags model;
  PlantFlags plant;
  LoadFlags load;
  ReadingFlags reading;
  LoadReadingFlags load_reading;
  FileFlags file;
  std::vector<Flag*> flags;  ///< Those that the command takes, in the order of its help.
  /// Those of the parameters and of `execution` that it takes. A flag may hide one of its name.
  std::vector<Setting> settings;

  std::string format;  ///< One of the command's formats.
  std::string output;  ///< Empty for standard output.
  bool quiet = false;
  std::vector<std::string> words;  ///< What followed no flag.
  /// The shell command that makes this request, or nothing if its data is in no file.
  std::string typed_command;
  Network* network = nullptr;  ///< The other ranks, under MPI.
  /// Warnings, already given, that the simulated paths do not stand for the measured series.
  std::vector<std::string> series_doubts;
  /// Data in memory, by a name such as "<data>" that is given in place of a file's path.
  std::map<std::string, Frame> frames;
  Functions functions;
  CaseCompleter policies;  ///< Tabulates a caller's own policies, if there are any.
  Listener listener;
  mutable std::vector<std::string> warnings_given;  ///< To the listener.
  /// The parameters that the cases of a sweep, a comparison or a search set.
  mutable std::set<std::string, std::less<>> varied;
  /// Refuses to read a file that the command writes.
  mutable FileWatch watch;
  /// Called, if given, when a run with a checkpoint starts. While the flag that it returns is held,
  /// an interrupt sets that flag instead of ending the process, so that the run can save its work.
  std::function<std::shared_ptr<const std::atomic<bool>>()> defer_interrupts;

  /// Whether the result goes to standard output as text, which spells out some warnings itself.
  [[nodiscard]] bool prints_text() const { return format == "text" && output.empty(); }

  /// The data that stands for this path, or null if the path names a file.
  [[nodiscard]] const Frame* frame(const std::string& path) const {
    const auto found = frames.find(path);
    return found == frames.end() ? nullptr : &found->second;
  }

  [[nodiscard]] Origin origin(const Setting& setting) const;
  /// As in origin(&Parameters::demand).
  template <typename Held>
  [[nodiscard]] Origin origin(Held Parameters::*member) const {
    const auto found = origins_.find(&(parameters.*member));
    return found == origins_.end() ? Origin::kDefault : found->second;
  }
  [[nodiscard]] bool given(const auto& which) const { return origin(which) != Origin::kDefault; }
  [[nodiscard]] bool typed(const auto& which) const { return origin(which) == Origin::kTyped; }

  /// For Command::declare: the command takes these flags, and every flag of these groups.
  void take(auto&... some) { (take_one(some), ...); }
  /// The flags that are the command's alone. Command::declare makes them, by asking first.
  template <typename Group>
  Group& own() {
    if (!own_) own_ = std::make_unique<Group>();
    return dynamic_cast<Group&>(*own_);
  }
  template <typename Group>
  [[nodiscard]] const Group& own() const {
    return dynamic_cast<const Group&>(*own_);
  }

 private:
  friend class RequestReader;
  void take_one(Flag& flag);
  void take_one(FlagGroup& group);

  std::unique_ptr<FlagGroup> own_;
  std::map<const void*, Origin> origins_;  ///< Of the settings, by the places of their values.
};

/// These two tell the request's listener, and say nothing under --quiet.
void note(const Request& request, const std::string& message);
void warn(const Request& request, const std::string& warning);

/// A message that quotes pages of input keeps only its start and its end.
std::string shown_message(std::string_view message);

struct Command {
  std::string name;
  std::string summary;
  std::vector<std::string> examples;
  unsigned studies = 0;  ///< The command takes the settings of these studies.
  /// Takes the command's flags, beside those of its studies' data and those of every command.
  std::function<void(Request&)> declare = [](Request&) {};
  std::function<Outcome(const Request&)> run{};
  std::vector<std::string> formats{"text", "json", "csv"};  ///< The default comes first.
  Parameters defaults{};
  /// How help shows the words that follow no flag, such as "FILE". Empty if there are none.
  std::string words{};
  /// Adjusts the request once its flags are read.
  std::function<void(Request&)> prepare = [](Request&) {};
};

/// Runs the request's command, with the checks that all commands share.
Outcome run_command(const Request& request);

/// In the order of the help.
const std::vector<Command>& all_commands();

struct StudyDescription;
Command study_command(const StudyDescription& study);
Command paths_command();
Command sweep_command();
Command compare_command();
Command optimize_command();
/// It runs the request's function, so only Python offers it.
Command evaluate_command();
Command merge_command();
Command inspect_command();
Command fit_command();
Command backtest_command();
Command validate_command();
Command reproduce_command();
Command bench_command();

}  // namespace firmwatt
