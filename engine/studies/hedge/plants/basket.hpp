// The value of the deficit of several plants' sum, max(1 - Σ P, 0), in units of the demand. It
// solves V_t + ½ Σ C_ij P_i P_j V_ij = 0, and in finance is the value of a put on a basket.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/processes/plants.hpp"

namespace firmwatt {

struct Basket {
  std::vector<double> powers;
  /// For each plant: the dot product of two is the covariance of their logarithms at the horizon.
  std::vector<std::vector<double>> spreads;

  bool operator==(const Basket&) const = default;
};

/// Of the plants that supply, at their p0, with so many hours to go.
Basket basket_of(const Plants& plants, double demand, double hours);

/// The one normal factor that best explains whether the sum ends short. It is the fixed point of
/// the policy in kernels/evaluators/pooled_policy-inl.hpp, whose terms these are.
struct LeadingFactor {
  std::vector<double> shifts;
  std::vector<double> direction;
  std::vector<double> loadings;
  double score = 0;
};

LeadingFactor leading_factor(const Basket& basket);

struct BasketValue {
  double value;
  double std_error;  ///< Of the quadrature.
};

/// Aims at a standard error of 1e-5 of the value or less, with about so many points at most.
BasketValue basket_value(const Basket& basket, std::size_t most_points);

/// The same with as many points as a run can afford. It remembers the last few baskets.
BasketValue basket_value(const Basket& basket);

}  // namespace firmwatt
