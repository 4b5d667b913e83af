// Which paths of a sampler depend on each other.
#pragma once

#include "engine/scheduling/simulation.hpp"

namespace firmwatt {

/// So many consecutive paths make one independent group: a single path, an antithetic pair or a
/// Sobol net.
std::size_t group_size(Sampler sampler);

inline SampleDesign design_of_sampler(const Parameters& p) { return {group_size(p.sampler)}; }

}  // namespace firmwatt
