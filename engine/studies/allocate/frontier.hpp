// The least variance for each demand, and the point on that curve that gives a reliability.
#pragma once

#include <vector>

#include "engine/solver/allocation_problem.hpp"
#include "firmwatt/results.hpp"

namespace firmwatt {

/// Equally spaced demands, from the mean of the steadiest mix to the most that can be met.
std::vector<FrontierPoint> trace_frontier(AllocationProblem problem, std::uint64_t points);

/// The least variable weights whose normal output meets the demand with this probability. Throws
/// InputError if none do.
Allocation solve_for_reliability(const AllocationProblem& problem, double reliability);

}  // namespace firmwatt
