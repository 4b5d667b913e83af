// The standard normal law, from the C library alone.
#pragma once

#include <cmath>
#include <numbers>

namespace firmwatt::validation {

inline double gaussian_density(double z) {
  return std::exp(-z * z / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
}

inline double gaussian_cdf(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

/// Where an increasing function reaches `goal`, by bisection.
template <typename Function>
double crossing(Function function, double goal, double low, double high) {
  for (int i = 0; i < 60; ++i) {
    const double middle = (low + high) / 2;
    (function(middle) < goal ? low : high) = middle;
  }
  return (low + high) / 2;
}

inline double gaussian_quantile(double probability) {
  return crossing(gaussian_cdf, probability, -10, 10);
}

}  // namespace firmwatt::validation
