#include "engine/statistics/total_interval.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/statistics/estimates.hpp"

namespace firmwatt {

double record_error(std::span<const double> shifts) {
  double length = 0;
  for (const double shift : shifts) length = std::hypot(length, shift);
  return length / std::sqrt(static_cast<double>(shifts.size()));
}

std::array<double, 2> record_margins(std::span<const double> shifts) {
  const double error = record_error(shifts);
  if (!std::isfinite(error)) return {HUGE_VAL, HUGE_VAL};
  const double margin = student_quantile(static_cast<double>(shifts.size()), 0.025) * error;
  std::vector<double> sorted(shifts.begin(), shifts.end());
  std::ranges::sort(sorted);
  const std::size_t beyond = (sorted.size() - 1) / 40;
  return {std::max(margin, -sorted[beyond]), std::max(margin, sorted[sorted.size() - 1 - beyond])};
}

IntervalEnds total_interval(const Estimate& estimate, std::span<const double> shifts) {
  IntervalEnds ends;
  if (!estimate.value || shifts.empty()) return ends;
  const double value = *estimate.value;
  std::array<double, 2> margins = record_margins(shifts);
  if (std::ranges::all_of(shifts, [&](double shift) { return (value + shift) * value > 0; })) {
    // The start of the series for v / (1 - margin / v), which is the truth that errs down to v.
    double& outer = margins[value > 0 ? 1 : 0];
    outer *= 1 + std::min(outer / std::abs(value), 1.0);
  }
  for (std::size_t side = 0; side < 2; ++side) {
    const std::optional<double>& own = estimate.ci95[side];
    if (!own) continue;
    const double reach = std::hypot(*own - value, margins[side]);
    // Rounding must not make it narrower than the paths' own.
    if (std::isfinite(reach))
      ends[side] = side == 0 ? std::min(value - reach, *own) : std::max(value + reach, *own);
  }
  return ends;
}

}  // namespace firmwatt
