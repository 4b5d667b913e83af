// Steering that pushes every path the same way, by a mean move that is a cubic in time. It needs no
// model of the loss, as it is fitted to the worst of some trial paths: the cross-entropy method
// (Rubinstein and Kroese, 2004), with squared weights, which leads towards the least variance.
#pragma once

#include <cstdint>
#include <span>

#include "engine/sampling/steering/steering.hpp"
#include "kernels/processor.hpp"

namespace firmwatt {

/// Where to begin: paths that are pushed, if need be, until some end at the demand.
Steering drift_to_demand(const StepLaw& law);

/// The steering whose mean moves are nearest to those of the weighted `paths` of this seed, which
/// were drawn with `used`.
Steering fit_drift(const StepLaw& law, kernels::Target target, const Steering& used,
                   std::uint64_t seed, std::span<const std::size_t> paths);

}  // namespace firmwatt
