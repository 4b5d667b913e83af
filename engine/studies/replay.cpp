#include "engine/studies/replay.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "engine/parameters/settings.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/scheduling/target.hpp"
#include "engine/studies/hedge_tables.hpp"
#include "engine/studies/reserve_tables.hpp"
#include "firmwatt/errors.hpp"
#include "kernels/kernels.hpp"

namespace firmwatt {
namespace {

/// Makes `p` describe the window, and returns its levels: log2 of power over the demand.
std::vector<double> adopt_window(Study study, Parameters& p, std::span<const double> power,
                                 const Execution& execution) {
  if (power.size() < 2) throw InputError("a window needs at least two values");
  if (!is_plain_gbm(p))
    throw InputError("measured power is replayed as it is; leave out --process and --capacity");
  if (study == kReserve && has_real_battery(p)) {
    throw InputError(
        "measured power is replayed with an ideal battery; for one with limits, run reserve "
        "--process bootstrap on the series");
  }
  p.p0 = power.front();
  p.steps = power.size() - 1;
  check_ranges(study, p, execution);
  std::vector<double> levels;
  for (const double value : power) {
    if (!std::isfinite(value)) throw InputError("a window holds a value that is not a number");
    levels.push_back(std::log2(std::max(value / p.demand, 0x1p-200)));
  }
  check_reach<double>(std::ranges::max(levels), "against this demand, measured power");
  levels.push_back(0);  // The plan's spare value.
  return levels;
}

/// A known path is all trend and no noise.
kernels::GenerationPlan<double> known_path(const std::vector<double>& levels) {
  return {levels.size() - 2, levels.data(), 0};
}

}  // namespace

double replay_hedge(Parameters parameters, std::span<const double> power,
                    const Execution& execution) {
  const std::vector<double> levels = adopt_window(kHedge, parameters, power, execution);
  const HedgeTables<double> tables(parameters);
  kernels::HedgePlan<double> plan = tables.plan();
  plan.generation = known_path(levels);
  std::array<double, kernels::kHedgeColumns * kernels::kMaxLanes> error{};
  kernels::kernel_set<double>(target_of(execution.isa))
      .hedge(plan, {0, 0, 1}, {error.data(), kernels::kMaxLanes}, nullptr);
  return error[0] * parameters.demand;
}

ReserveFigures replay_reserve(Parameters parameters, std::span<const double> power,
                              const Execution& execution) {
  const std::vector<double> levels = adopt_window(kReserve, parameters, power, execution);
  const ReserveTables<double> tables(parameters);
  kernels::ReservePlan<double> plan = tables.plan();
  plan.generation = known_path(levels);
  std::array<double, kernels::kReserveColumns * kernels::kMaxLanes> sums{};
  kernels::kernel_set<double>(target_of(execution.isa))
      .reserve(plan, {0, 0, 1}, {sums.data(), kernels::kMaxLanes}, nullptr);
  const auto figure = [&](kernels::ReserveColumn column) {
    return sums[column * kernels::kMaxLanes] * reserve_scale(parameters, column);
  };
  return {figure(kernels::kSquaredMismatch), figure(kernels::kPredictedMismatch),
          figure(kernels::kIntervals),       figure(kernels::kUnmetIntervals),
          figure(kernels::kBatteryEnergy),   figure(kernels::kUnservedEnergy),
          figure(kernels::kSpilledEnergy),   figure(kernels::kLossOfLoad)};
}

}  // namespace firmwatt
