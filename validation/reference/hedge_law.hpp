// The law of the hedge error, without random numbers. Power is in kW.
#pragma once

#include "firmwatt/parameters.hpp"

namespace firmwatt::validation {

double amount_due(const Parameters& p, double power);

/// Theorem 1's V and a, when σ√τ is `width`.
double plain_value(const Parameters& p, double power, double width);
double plain_units(const Parameters& p, double power, double width);

struct ErrorMoments {
  double mean;
  double std;
  double skewness;
  double kurtosis;
};

/// By backward recursion on a grid in ln P. Needs σ > 0.
ErrorMoments hedge_error_moments(const Parameters& p);

/// The chance of an error below `threshold` for the deficit contract, rebalanced only at the start.
double one_step_error_cdf(const Parameters& p, double threshold);
/// The buffer that this law needs for the reliability.
double one_step_buffer(const Parameters& p);

}  // namespace firmwatt::validation
