// The mean of a figure's lowest values, which finance calls CVaR or expected shortfall.
#pragma once

#include <optional>
#include <span>

#include "engine/statistics/reliability.hpp"

namespace firmwatt {

/// The mean over the lowest `share` of the values.
Estimate estimate_tail_mean(std::span<const Sketch::Bin> bins, double share);

std::optional<Doubt> doubt_of_tail_mean(double paths, double share);

}  // namespace firmwatt
