#pragma once

#include "engine/solver/allocation_problem.hpp"

namespace firmwatt {

/// Solves by water-filling if the units are uncorrelated, else by block pivoting or, where that
/// fails, the active-set method. Like the two below, it throws InputError for a malformed problem
/// or a demand that cannot be met, and std::runtime_error rather than return a large KKT residual.
Allocation solve_allocation(const AllocationProblem& problem);

/// Algorithm 1 alone, or its counterpart in the box form. The units must be uncorrelated.
Allocation solve_by_water_filling(const AllocationProblem& problem);

/// The active-set method alone. It forms the matrix even for uncorrelated units.
Allocation solve_by_active_set(const AllocationProblem& problem);

}  // namespace firmwatt
