#pragma once

#include <vector>

#include "firmwatt/allocation.hpp"

namespace firmwatt {

/// Minimise αᵀRα subject to meansᵀα ≥ demand and the constraints of `form`.
struct AllocationProblem {
  std::vector<double> means;
  std::vector<double> variances;   ///< Ignored when `covariance` is given.
  std::vector<double> covariance;  ///< n×n and row-major, or empty for uncorrelated units.
  double demand = 0;
  Form form = Form::kBudget;
};

}  // namespace firmwatt
