#include "engine/scheduling/simulation.hpp"

#include "engine/scheduling/target.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {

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
