// The battery that the hedge's portfolio holds, for --battery-use and --battery-power.
#include <cmath>

#include "engine/parameters/precision.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/studies/hedge/hedge.hpp"
#include "engine/studies/path_plan.hpp"

namespace firmwatt {

std::size_t hedge_battery_column(const Parameters& p) {
  return has_real_exchange(p) ? kernels::kHedgeColumns : 1;
}

double usable_battery_power(const Parameters& p) {
  if (!p.battery_power) return HUGE_VAL;
  // A limit such as 0.3 must hold three blocks of 0.1.
  const double blocks = std::floor(*p.battery_power / p.block_power * (1 + 1e-12));
  return p.whole_blocks ? std::fmin(blocks * p.block_power, *p.battery_power) : *p.battery_power;
}

void keep_hedge_battery(const Parameters& p, std::span<TallySpec> columns) {
  if (!p.battery_use) return;
  const double noise = in_precision(p.precision, []<typename T>(T) { return kRoundingNoise<T>; });
  // The events are the paths that reach the limit.
  TallySpec& power = columns[hedge_battery_column(p)];
  power.quantiles = columns[hedge_battery_column(p) + 1].quantiles = true;
  power.event_below = noise - battery_limit(p);
}

void settle_battery_at_limit(const Parameters& p, const Tally& power, HedgeResult& result) {
  if (!p.battery_power) return;
  const double limit = usable_battery_power(p);
  // The first step's holding is the same on every path.
  const double first = std::fmin(result.initial.battery_blocks * p.block_power, limit);
  Estimate& energy = result.battery.value().energy_needed;
  energy = closed_at(energy, limit * p.horizon - (limit - std::fmax(first, 0)) * step_hours(p),
                     kSketchRounding);
  Estimate& needed = result.battery.value().power_needed;
  const auto at_limit = static_cast<double>(power.events());
  if (at_limit >= uncovered_share(p.reliability) * static_cast<double>(power.count()))
    needed.value = limit;
  needed = closed_at(needed, limit, kSketchRounding);
  if (needed.ci95[1])
    needed.ci95[1] = needed.value == limit ? limit : std::fmin(*needed.ci95[1], limit);
  // So many reach it that no smaller battery could be enough.
  if (estimate_probability(power).ci95[0] > uncovered_share(p.reliability)) needed = certain(limit);
}

}  // namespace firmwatt
