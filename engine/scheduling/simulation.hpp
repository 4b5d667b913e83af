// Runs a study's paths in fixed blocks, and tallies them.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "engine/statistics/tally.hpp"
#include "firmwatt/parameters.hpp"
#include "firmwatt/results.hpp"
#include "kernels/plans.hpp"

namespace firmwatt {

/// Sums are rounded within a block and exact between blocks, so this size is part of the results.
inline constexpr std::size_t kBlockPaths = 1024;

struct Simulation {
  /// One for each column that `evaluate` fills.
  std::vector<TallySpec> figures;
  /// Time steps, or units drawn, in one path.
  std::uint64_t steps_per_path = 1;
  std::size_t scratch_bytes = 0;
  /// Called from many threads at once, each with scratch memory of its own.
  std::function<void(kernels::Batch, kernels::Columns, void* scratch)> evaluate;
};

struct Outcome {
  std::vector<Tally> tallies;
  RunInfo run;
};

/// With no paths, there are no tallies.
Outcome simulate(const Simulation& simulation, std::uint64_t seed, std::uint64_t paths,
                 const Execution& execution);

/// The record of work that is too brief to time, such as a trace.
RunInfo untimed_run(const Execution& execution);

/// Throws Interrupted if the run has been asked to stop; otherwise reports its progress.
void report_progress(const Execution& execution, std::uint64_t paths_done, std::uint64_t paths);

}  // namespace firmwatt
