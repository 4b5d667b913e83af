#pragma once

#include <vector>

#include "engine/solver/allocation_problem.hpp"

// The solver's steps. Each takes a checked, feasible problem whose `variances` are filled in.
namespace firmwatt {

/// What a method finds. The other multipliers follow from it.
struct Optimum {
  std::vector<double> weights;
  double demand_multiplier = 0;
};

/// Standard deviations, with the least positive one in place of zero, for use as scales.
std::vector<double> unit_scales(const AllocationProblem& problem);

/// Needs uncorrelated units.
Optimum fill_water(const AllocationProblem& problem);

/// Needs a symmetric `covariance`.
Optimum search_active_sets(const AllocationProblem& problem);

/// Adds the moments, the multipliers and the KKT residual.
Allocation certify_optimum(const AllocationProblem& problem, Optimum optimum);

bool is_unique_uncorrelated(const AllocationProblem& problem, const Allocation& allocation);
bool is_unique_correlated(const AllocationProblem& problem, const Allocation& allocation);

}  // namespace firmwatt
