// What a command returns. The command line writes it, and Python converts it.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "io/results/arrays.hpp"
#include "io/results/json.hpp"
#include "report/html/page.hpp"

namespace firmwatt {

enum ExitCode : int { kDone = 0, kFailed = 1, kBadInput = 2 };

/// Each form of the result is made only when it is asked for, and a function is empty if the result
/// has no such form. The functions own the result, but the request must outlive them.
struct Outcome {
  ExitCode status = kDone;
  std::function<Json()> document{};
  /// By the names that --format takes. Without an entry, "json" is the text of `document`.
  std::map<std::string, std::function<void(const Writer&)>> formats{};
  std::function<plot::Figure()> plot{};
  std::function<report::Page()> page{};
  /// The functions hold a whole series or sweep, so the outcome should not be kept for long.
  bool is_large = false;

  /// Sample paths, one after another.
  std::shared_ptr<std::vector<double>> paths{};
  std::shared_ptr<PathFigures> per_path{};
  /// The contents of further files to write, by their paths.
  std::map<std::string, std::string> files{};
  /// For standard output, in place of a result. It never replaces the file of --output.
  std::string summary{};
  /// Why the status is not kDone. Unlike a warning, it is shown even under --quiet.
  std::string failure{};
  /// To be shown after the result. Earlier ones have gone to the request's listener.
  std::vector<std::string> warnings{};

  /// Adds a format that is short enough to be made in one piece.
  void offer(const std::string& format, std::function<std::string()> make) {
    formats[format] = [make = std::move(make)](const Writer& write) { write(make()); };
  }
};

/// Moves a result to where several functions of an outcome can own it.
template <typename Result>
std::shared_ptr<const Result> shared(Result result) {
  return std::make_shared<const Result>(std::move(result));
}

}  // namespace firmwatt
