// The *total* interval of a figure allows for the record that its model was fitted to, as well as
// for the paths. The record's part comes from the figure's *shifts*: its value under each refit,
// less that under the original fit on the same draws.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "firmwatt/results.hpp"

namespace firmwatt {

using IntervalEnds = std::array<std::optional<double>, 2>;

/// The root mean square of the shifts, which counts the refits' bias along with their spread.
double record_error(std::span<const double> shifts);

/// How far the record alone lets the figure lie below and above its value, with 95% confidence. It
/// is Student's interval, and reaches at least to every refit of up to 40, since a figure such as a
/// small chance is far from symmetric. Neither is finite if a shift is not.
std::array<double, 2> record_margins(std::span<const double> shifts);

/// The paths and the record err independently, so on each side their margins add in squares. An end
/// is empty if either is unknown. A figure that keeps its sign in every refit errs in proportion to
/// its true size, so the record's margin is longer on the side away from 0.
IntervalEnds total_interval(const Estimate& estimate, std::span<const double> shifts);

/// The total interval if there is one, and otherwise that of the paths.
inline const IntervalEnds& widest_interval(const Estimate& estimate) {
  return estimate.total_ci95 ? *estimate.total_ci95 : estimate.ci95;
}

}  // namespace firmwatt
