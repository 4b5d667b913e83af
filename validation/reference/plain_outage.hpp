// One outage by plain bookkeeping, in kW and kWh, with a branch for each case.
#pragma once

#include <span>
#include <vector>

#include "firmwatt/parameters.hpp"

namespace firmwatt::validation {

struct PlainOutage {
  double survival_hours = 0;
  double unserved_energy = 0;
  double energy_needed = 0;
  double power_needed = 0;
  double fuel_used = 0;
  double hours_lost = 0;
};

/// `net_loads` has the load less the generation in each step. The parameters give the equipment,
/// which must include a battery's power and energy. Its generators never fail.
PlainOutage plain_outage(const Parameters& p, std::span<const double> net_loads, double step_hours);

/// The exact chance of surviving each number of hours from 1, from a Markov chain on the generators
/// that work and the charge. Outages start evenly round `net_loads`, which repeat. Those and the
/// sizes must be whole numbers, with a lossless battery that starts full, and unlimited fuel.
std::vector<double> survival_by_chain(const Parameters& p, std::span<const double> net_loads);

}  // namespace firmwatt::validation
