// The units of the allocation study, from the ways that a user can state them.
#pragma once

#include "engine/solver/allocation_problem.hpp"
#include "firmwatt/parameters.hpp"

namespace firmwatt {

/// Fills in the example units if none are given.
Parameters with_default_units(Parameters parameters);

/// Throws InputError if the lists do not fit together.
AllocationProblem allocation_problem(const Parameters& parameters);

}  // namespace firmwatt
