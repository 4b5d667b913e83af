// Maximum likelihood for an Ornstein-Uhlenbeck process in log power.
#pragma once

#include <optional>

#include "analysis/measured/returns.hpp"
#include "firmwatt/results.hpp"

namespace firmwatt {

struct ReversionFit {
  Estimate reversion;       ///< Per hour.
  Estimate long_run_power;  ///< The median, in kW.
  Estimate sigma;
  double log_likelihood = 0;
  /// Of the expected return, against the logarithm of the reading before it.
  double slope = 0;
};

/// Uses the exact law of each reading given the one before. Empty if the likelihood has no maximum:
/// the power does not revert, or forgets its past within one step.
std::optional<ReversionFit> fit_reversion(const Readings& readings, const Returns& returns);

}  // namespace firmwatt
