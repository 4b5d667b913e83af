// The units of the allocation study, from the ways that a user can state them.
#pragma once

#include "engine/solver/allocation_problem.hpp"
#include "firmwatt/parameters.hpp"

namespace firmwatt {

/// Fills in the example units if none are given.
Parameters with_default_units(Parameters parameters);

/// Turns the plants that supply, if there are any, into units: their output at the horizon. Throws
/// InputError if they cannot be used.
Parameters with_plants_as_units(Parameters p);

/// Throws InputError if the lists do not fit together.
AllocationProblem allocation_problem(const Parameters& parameters);

}  // namespace firmwatt
