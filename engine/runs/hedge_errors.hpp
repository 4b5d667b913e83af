#pragma once

#include <vector>

#include "engine/statistics/sketch.hpp"
#include "firmwatt/parameters.hpp"

namespace firmwatt {

/// The whole distribution of the hedge study's error, in units of the demand.
std::vector<Sketch::Bin> hedge_error_bins(const Parameters& p, const Execution& execution);

}  // namespace firmwatt
