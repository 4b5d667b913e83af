// Runs a policy over measured windows, and sets what happened beside what the model predicts.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "analysis/backtest/windows.hpp"
#include "engine/studies/study.hpp"

namespace firmwatt {

/// The default number of simulated paths for each window.
inline constexpr std::uint64_t kBacktestPaths = 10'000;

struct WindowOutcome {
  Window window;
  std::vector<double> figures;  ///< In the order of Backtest::figure_names.
  /// Where the model puts the first figure 95% of the time. Empty if its paths overflow.
  std::optional<std::array<double, 2>> range95{};
  double buffer = 0;  ///< The hedge's buffer for this window, by the model.
};

/// One statistic over all windows.
struct Comparison {
  std::string key;  ///< Its place in a result, such as "error/std".
  std::string label;
  std::string unit;
  Estimate observed;
  Estimate predicted;  ///< Its error is that of the simulation alone.
  /// Where the statistic falls in 95% of simulated backtests of these same windows.
  std::optional<std::array<double, 2>> range95{};
  /// The same for 99%. A verdict looks at several statistics, so it asks more of each.
  std::array<double, 2> range99{};

  [[nodiscard]] bool above_range() const;
  [[nodiscard]] bool below_range() const;
};

/// kWorse: the losses exceed the model's. kDifferent: they do not, yet the model is wrong.
/// kUnavailable: the model could not be run on every window, so nothing is predicted.
enum class Agreement : std::uint8_t {
  kTooFewWindows,
  kConsistent,
  kWorse,
  kDifferent,
  kUnavailable
};

/// What the backtests of a policy and of the site model both end with.
struct BacktestVerdict {
  Agreement agreement = Agreement::kTooFewWindows;
  std::vector<std::string> warnings;
  RunInfo run;
};

struct Backtest : BacktestVerdict {
  /// Whether the first figure is an error, which a buffer is to cover. If not, all are means.
  bool has_buffer = false;
  std::vector<std::string> figure_names;
  std::vector<WindowOutcome> windows;
  WindowCounts counts;
  std::vector<Comparison> comparisons;
  /// Simulated values of the first figure, equally many from each window, in ascending order.
  std::vector<double> simulated;
  std::string why_unavailable;  ///< Empty if the model ran on every window.

  [[nodiscard]] const Comparison& comparison(const std::string& key) const;
};

/// What a backtest was asked to do.
struct BacktestSetup {
  Study study;
  WindowRules rules;
  Parameters policy;
};

/// As a result gives it, such as "too_few_windows".
const char* name_of(Agreement agreement);

/// The studies that can replay measured power.
std::string backtest_study_names(std::string_view separator);
/// Throws InputError unless the name is one of those. `place` tells the user where it goes.
Study backtest_study(std::string_view name, std::string_view place = "");

/// `policy` gives its settings, the seed and the paths for each
/// window; the readings and the rules give the generation and the demand.
Backtest backtest(StudyRef study, const Readings& readings, const WindowRules& rules,
                  const Parameters& policy = {.paths = kBacktestPaths},
                  const Execution& execution = {});

}  // namespace firmwatt
