// Runs given values of power, such as measured ones, through the simulation's own evaluators.
#pragma once

#include <span>

#include "firmwatt/parameters.hpp"

namespace firmwatt {

/// One path's share of the figures that ReserveResult averages, in the same units.
struct ReserveFigures {
  double mean_squared_mismatch;
  double predicted_mismatch;
  double intervals;
  double unmet_intervals;
  double battery_energy;
  double unserved_energy;
  double spilled_energy;
  double loss_of_load_hours;
};

// `power` holds the kW at each grid point, and takes the place of p0 and steps. Its first value
// must be above 0; later ones at or below 0 count as no power. The arithmetic is f64. A real
// battery, a capacity and other processes are refused.

/// The replication error in kW.
double replay_hedge(Parameters parameters, std::span<const double> power,
                    const Execution& execution);
ReserveFigures replay_reserve(Parameters parameters, std::span<const double> power,
                              const Execution& execution);

}  // namespace firmwatt
