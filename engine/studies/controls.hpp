// Control variates. A control is a per-path value whose mean has a closed form, so that its error
// in a run shows part of the error of the figures that move with it.
#pragma once

#include "engine/scheduling/simulation.hpp"

namespace firmwatt {

/// Replaces the estimate of a figure that is at least 0, unless the controlled one is missing or
/// allows less.
void take_controlled(Estimate& estimate, const std::optional<Estimate>& controlled, double scale);

}  // namespace firmwatt
