#include "engine/studies/replay.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/parameters/precision.hpp"
#include "engine/parameters/settings.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/generation.hpp"
#include "engine/scheduling/target.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {

std::vector<double> replay(StudyRef study, Parameters p, std::span<const double> power,
                           const Execution& execution) {
  if (power.size() < 2) throw InputError("a window needs at least two values");
  if (has_plants(p) || (study == kHedge && p.unit_correlation != 1)) {
    throw InputError(
        phrase("measured power is replayed as one plant; leave out --plants, --plant-count and "
               "--unit-correlation"));
  }
  if (!is_plain_gbm(p))
    throw InputError(phrase(
        "measured power is replayed as it is; leave out --process, --capacity and --uncertain"));
  p.size_for_reliability = false;  // No battery is sized, so none is tracked.
  p.importance = false;
  p.p0 = power.front();
  p.steps = power.size() - 1;
  check_ranges(study, p, execution);
  std::vector<double> levels;
  for (const double value : power) {
    if (!std::isfinite(value)) throw InputError("a window holds a value that is not a number");
    levels.push_back(std::log2(std::max(value / p.demand, kNoPower)));
  }
  check_reach<double>(std::ranges::max(levels), "against this demand, measured power");
  const Simulation simulation = study->replay.simulate(p, target_of(execution.isa), levels);
  // A kernel fills a whole vector of paths, and here they are all alike.
  std::vector<double> lanes(simulation.columns.size() * kernels::kMaxLanes);
  simulation.evaluate({p.seed, 0, 1}, {lanes.data(), kernels::kMaxLanes}, nullptr);
  std::vector<double> columns;
  for (std::size_t at = 0; at < lanes.size(); at += kernels::kMaxLanes)
    columns.push_back(lanes[at]);
  return columns;
}

}  // namespace firmwatt
