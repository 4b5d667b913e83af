// Real equipment along one path, step by step, in kW and kWh.
#pragma once

#include <span>

#include "firmwatt/parameters.hpp"

namespace firmwatt::validation {

/// The expected deficit below `demand` of a lognormal power with this mean and log variance.
double expected_deficit(double demand, double mean, double log_variance);

struct PlainHedgePath {
  double error = 0;
  double rebalances = 0;
  double lost_power = 0;
};

/// Keeps the books of the deficit contract in units and blocks.
PlainHedgePath plain_hedge_path(const Parameters& p, std::span<const double> power);

struct PlainBatteryPath {
  double discharged = 0;
  double charged = 0;
  double drawn = 0;
  double unserved = 0;
  double spilled = 0;
  double unserved_by_battery = 0;
  double hours_lost_by_battery = 0;
  double hours_survived = 0;
  bool ran_out = false;
};

/// For fixed intervals, and a battery with both of its limits.
PlainBatteryPath plain_battery_path(const Parameters& p, std::span<const double> power);

}  // namespace firmwatt::validation
