#pragma once

#include <cstddef>
#include <vector>

#include "engine/processes/generation.hpp"

namespace firmwatt {

/// The true law of one step of a process, in levels: log2 of the power over the demand. A move's
/// *kind* is its number of jumps. Given that, it is normal, and its score falls into one of a few
/// bins. An *outcome* is a kind and a bin.
class StepLaw {
 public:
  static constexpr std::size_t kBins = 40;
  static constexpr double kBinWidth = 0.45;
  /// So far beyond the last bin, no steering draws a score.
  static constexpr double kLargestScore = 13;

  /// For GBM, mean reversion or jumps.
  explicit StepLaw(const Parameters& p);

  /// The score at the low end of a bin.
  static double bin_edge(std::size_t bin) {
    return kBinWidth * (static_cast<double>(bin) - kBins / 2.0);
  }

  [[nodiscard]] std::size_t steps() const { return plan.steps; }
  [[nodiscard]] std::size_t kinds() const { return shifts.size(); }
  /// Where a path at this level goes in this step, if its move is 0.
  [[nodiscard]] double drifted(std::size_t step, double level) const {
    return plan.trend[step + 1] + plan.decay * (level - plan.trend[step]);
  }
  /// The standard deviation of the level after so many steps.
  [[nodiscard]] double spread(std::size_t steps) const;

 private:
  GenerationTables<double> tables_;

 public:
  kernels::GenerationPlan<double> plan;
  // For each kind.
  std::vector<double> kind_chances;
  std::vector<double> shifts;
  std::vector<double> widths;
  // For each outcome.
  std::vector<double> chances;
  std::vector<double> moves;
};

}  // namespace firmwatt
