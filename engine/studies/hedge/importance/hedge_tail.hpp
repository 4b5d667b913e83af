// The hedge's error, as a figure whose far tail twins are steered to.
#pragma once

#include "engine/sampling/steering/twins.hpp"
#include "engine/statistics/reliability.hpp"

namespace firmwatt {

TailFigure hedge_tail(const Parameters& p, kernels::Target target);

/// Where the twins cannot be trusted, whatever their weights say.
std::optional<Doubt> doubt_of_steering(const Parameters& p);

/// The buffer at 90%, 99% and so on up to the reliability, each from the twins or from the plain
/// `errors`, whichever know it better.
std::vector<Quantile> buffer_curve(const Parameters& p, const Tally& errors, const Tally& twins);

}  // namespace firmwatt
