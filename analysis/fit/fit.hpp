#pragma once

#include "analysis/fit/diagnostics.hpp"
#include "analysis/fit/gbm_fit.hpp"
#include "analysis/fit/process_choice.hpp"

namespace firmwatt {

struct FitResult {
  double floor = 0;  ///< In the readings' unit.
  RowCounts rows;
  double typical_power = 0;  ///< The mean of the readings above the floor, in kW.
  GbmFit gbm;
  Diagnostics diagnostics;
  ProcessChoice processes;
};

/// Throws InputError if the readings give fewer than 2 returns.
FitResult fit_readings(const Readings& readings, Floor floor = {});

struct FittedParameter {
  const char* name;  ///< As in a config.
  const char* unit;
  Estimate estimate;
};

/// Empty for the bootstrap, and for a process that could not be fitted.
std::vector<FittedParameter> fitted_parameters(const FitResult& result, Process process);

/// Parameters with the fitted process, under a controller that believes the fitted GBM. They start
/// at the typical power, which is also the demand, and have a step for each reading.
Parameters fitted_scenario(const Readings& readings, const FitResult& result, Process process);

/// Why the site model would describe the readings better than these processes. Empty if it would
/// not.
std::string case_for_site(const FitResult& result);

/// Which process to use, and what even that one leaves out.
std::string process_verdict(const FitResult& result);

}  // namespace firmwatt
