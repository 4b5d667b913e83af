// Runs given values of power, such as measured ones, through the simulation's own evaluators.
#pragma once

#include <span>

#include "engine/studies/one_path.hpp"

namespace firmwatt {

// `power` holds the kW at each grid point, and takes the place of p0 and steps. Its first value
// must be above 0; later ones at or below 0 count as no power. The arithmetic is f64. A real
// battery, a capacity and other processes are refused.

/// The replication error in kW.
double replay_hedge(Parameters p, std::span<const double> power, const Execution& execution);
ReserveFigures replay_reserve(Parameters p, std::span<const double> power,
                              const Execution& execution);

}  // namespace firmwatt
