// The parts of the hedge study, each in a file of its own.
#pragma once

#include "engine/studies/interval_checks.hpp"
#include "engine/studies/study.hpp"

namespace firmwatt {

/// The column that holds max(-error, 0). The kernel's come before it, and the samplers' after.
std::size_t shortfall_column(const Parameters& p);

/// With --battery-use, the first of the battery's two columns, which end the kernel's.
std::size_t hedge_battery_column(const Parameters& p);
/// The most that the battery may give, in kW and in whole blocks if need be. It may be infinite.
double usable_battery_power(const Parameters& p);
/// The same in units of the demand.
inline double battery_limit(const Parameters& p) { return usable_battery_power(p) / p.demand; }
/// Says what to keep of the battery's columns.
void keep_hedge_battery(const Parameters& p, std::span<TallySpec> columns);
/// Many paths need just the limit, which the sketch's bins would blur, and none needs more.
void settle_battery_at_limit(const Parameters& p, const Tally& power, HedgeResult& result);

/// Whether mean_hedge_error holds for these parameters.
bool has_exact_mean_error(const Parameters& p);

// With --control-variates the control is the error itself. Its columns are the last.

/// Throws InputError if the closed form does not hold.
void add_hedge_controls(const Parameters& p, Simulation& simulation);
void apply_hedge_controls(const Parameters& p, std::span<const Tally> tallies, HedgeResult& result);

/// Whether --importance takes its twins for --shortfall-above from GuidedPaths.
bool has_guided_twins(const Parameters& p);

/// Appends the columns of --shortfall-above and --importance to the hedge's simulation. Throws
/// InputError if they cannot be used.
void add_rare_shortfall(const Parameters& p, kernels::Target target, Simulation& simulation);

/// `tallies` starts with those columns.
void summarise_rare_shortfall(const Parameters& p, std::span<const Tally> tallies,
                              IntervalChecks& checks, HedgeResult& result);

}  // namespace firmwatt
