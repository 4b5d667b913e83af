// Which process describes a measured series best.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "analysis/fit/diagnostics.hpp"
#include "analysis/fit/jump_fit.hpp"
#include "analysis/fit/reversion_fit.hpp"
#include "engine/parameters/settings.hpp"
#include "firmwatt/parameters.hpp"

namespace firmwatt {

inline constexpr std::size_t kFewestForComparison = 100;
/// Of more returns than this, the checks and the block length use evenly spread stretches.
inline constexpr std::size_t kMostCheckedReturns = 100'000;

/// A process that has a likelihood.
struct Candidate {
  Process process = Process::kGbm;
  double log_likelihood = 0;  ///< Of the log-returns, each given the reading before it.
  double bic = 0;
};

struct ProcessChoice {
  std::optional<ReversionFit> reversion{};
  std::optional<JumpFit> jumps{};
  std::size_t block_steps = 1;
  /// GBM first. Empty if the returns are too few, or all alike.
  std::vector<Candidate> candidates{};
  Process likeliest = Process::kGbm;
  /// The checks, on what the likeliest process leaves unexplained.
  std::vector<Diagnostic> residual_checks{};
  /// The bootstrap, if one of those checks finds a severe departure.
  std::optional<Process> best{};
  std::string verdict{};
  bool reverts = false;  ///< Whether the power clearly returns to a long-run value.
};

ProcessChoice choose_process(const Readings& readings, const Returns& returns);

}  // namespace firmwatt
