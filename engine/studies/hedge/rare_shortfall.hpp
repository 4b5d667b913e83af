// The hedge's figures for --shortfall-above and --importance.
#pragma once

#include <span>

#include "engine/scheduling/simulation.hpp"
#include "kernels/kernels.hpp"

namespace firmwatt {

/// Appends the figures that these options need to the hedge's simulation. Throws InputError if
/// they cannot be used.
void add_rare_shortfall(const Parameters& p, kernels::Target target, Simulation& simulation);

/// `tallies` starts with those figures.
void summarise_rare_shortfall(const Parameters& p, std::span<const Tally> tallies,
                              HedgeResult& result);

}  // namespace firmwatt
