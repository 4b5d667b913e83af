#pragma once

#include "engine/measured/diagnostics.hpp"
#include "engine/measured/gbm_fit.hpp"

namespace firmwatt {

struct FitResult {
  double floor = 0;  ///< In the readings' unit.
  RowCounts rows;
  double typical_power = 0;  ///< The mean of the readings above the floor, in kW.
  GbmFit gbm;
  Diagnostics diagnostics;
};

/// Throws InputError if the readings give fewer than 2 returns.
FitResult fit_readings(const Readings& readings, Floor floor = {});

}  // namespace firmwatt
