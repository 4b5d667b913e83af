// What a study simulates, in the terms that a scheduler needs.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "engine/statistics/tally.hpp"
#include "firmwatt/parameters.hpp"
#include "firmwatt/results.hpp"
#include "kernels/plans.hpp"

namespace firmwatt {

/// Sums are rounded within a block and exact between blocks, so this size is part of the results.
inline constexpr std::size_t kBlockPaths = 1024;

constexpr std::uint64_t blocks_in(std::uint64_t paths) {
  return (paths + kBlockPaths - 1) / kBlockPaths;
}

struct Simulation {
  /// What to keep of each column that `evaluate` fills. A column holds one value for each path.
  /// Saved runs hold tallies by their column's place, so the order is part of the format.
  std::vector<TallySpec> columns;
  std::size_t scratch_bytes = 0;
  /// Called from many threads at once, each with scratch memory of its own.
  std::function<void(kernels::Batch, kernels::Columns, void* scratch)> evaluate;
  SampleDesign design{};  ///< Set by with_design.

  /// Adds some paths of one block to a tally for each column. `block` holds the block's columns.
  void tally(std::span<const double> block, std::uint64_t first, std::size_t count,
             std::span<Tally> tallies) const;
  /// Appends columns, which `derive` fills once the others are in `out`. They start at `added`.
  void append(const std::vector<TallySpec>& more,
              std::function<void(kernels::Batch, kernels::Columns out, double* added)> derive);
};

/// Declares the design, and makes every column's tally obey it.
Simulation with_design(Simulation simulation, const SampleDesign& design);

/// The record of work that is too brief to time, such as a trace.
RunInfo untimed_run(const Execution& execution);

bool stop_requested(const Execution& execution);

/// Throws Interrupted if the run has been asked to stop; otherwise reports its progress.
void report_progress(const Execution& execution, std::uint64_t paths_done, std::uint64_t paths);

}  // namespace firmwatt
