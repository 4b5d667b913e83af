#include "engine/studies/controls.hpp"

#include "engine/statistics/estimates.hpp"

namespace firmwatt {

void take_controlled(Estimate& estimate, const std::optional<Estimate>& controlled, double scale) {
  if (!controlled || controlled->ci95[0] < 0) return;
  const std::optional<double> exact = estimate.exact;
  estimate = scaled(*controlled, scale);
  estimate.exact = exact;
}

}  // namespace firmwatt
