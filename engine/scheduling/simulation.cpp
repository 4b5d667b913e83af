#include "engine/scheduling/simulation.hpp"

#include <utility>

#include "engine/scheduling/target.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {

void Simulation::tally(std::span<const double> block, std::uint64_t first, std::size_t count,
                       std::span<Tally> tallies) const {
  const auto column = [&](std::size_t index) {
    return block.subspan(index * kBlockPaths + first % kBlockPaths, count);
  };
  for (std::size_t index = 0; index < tallies.size(); ++index) {
    tallies[index].add_block(column(index), first);
    tallies[index].add_by_design(column(index), column(design.key_column), first, design);
    if (columns[index].weighted) tallies[index].add_weights(column(index), column(index + 1));
  }
}

void Simulation::append(
    const std::vector<TallySpec>& more,
    std::function<void(kernels::Batch, kernels::Columns out, double* added)> derive) {
  evaluate = [first = columns.size(), derive = std::move(derive), plain = std::move(evaluate)](
                 kernels::Batch batch, kernels::Columns out, void* scratch) {
    plain(batch, out, scratch);
    derive(batch, out, out.data + first * out.stride);
  };
  columns.insert(columns.end(), more.begin(), more.end());
}

Simulation with_design(Simulation simulation, const SampleDesign& design) {
  simulation.design = design;
  for (TallySpec& column : simulation.columns) column.group = design.group;
  return simulation;
}

RunInfo untimed_run(const Execution& execution) {
  return {resolve_isa(execution.isa), execution.backend, 1};
}

bool stop_requested(const Execution& execution) {
  return execution.stop != nullptr && execution.stop->load(std::memory_order_relaxed);
}

void report_progress(const Execution& execution, std::uint64_t paths_done, std::uint64_t paths) {
  if (stop_requested(execution)) throw Interrupted();
  if (execution.progress) execution.progress(paths_done, paths);
}

}  // namespace firmwatt
