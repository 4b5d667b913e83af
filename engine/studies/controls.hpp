// Control variates. Each study has one control, a per-path figure whose mean has a closed form.
#pragma once

#include <span>

#include "engine/scheduling/simulation.hpp"

namespace firmwatt {

/// Whether mean_hedge_error holds for these parameters.
bool has_exact_mean_error(const Parameters& p);

// With --control-variates, these append figures to a study's simulation, or throw InputError if
// the closed form does not hold.

/// The control is the error itself. `shortfall` is the figure that holds max(-error, 0).
void add_hedge_controls(const Parameters& p, std::size_t shortfall, Simulation& simulation);
/// The control is the energy generated, less that demanded.
void add_reserve_controls(const Parameters& p, Simulation& simulation);

// These replace the estimates that the control sharpens. Its figures must be the last tallies.

void apply_hedge_controls(const Parameters& p, std::size_t shortfall,
                          std::span<const Tally> tallies, HedgeResult& result);
void apply_reserve_controls(const Parameters& p, std::span<const Tally> tallies,
                            ReserveResult& result);

}  // namespace firmwatt
