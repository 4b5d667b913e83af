#pragma once

#include <cstddef>
#include <vector>

#include "kernels/plans.hpp"

namespace firmwatt {

/// A Brownian bridge. Sobol's first dimension sets the end of a path, the next its middle, and so
/// on to kMaxKnots knots. Plain draws fill in the steps between them.
template <typename T>
class BridgeTables {
 public:
  /// With no steps, the tables are empty.
  explicit BridgeTables(std::size_t steps);

  [[nodiscard]] kernels::BridgePlan<T> plan() const;

 private:
  std::vector<kernels::BridgeSplit<T>> splits_;
  std::vector<kernels::BridgeStep<T>> steps_;
};

}  // namespace firmwatt
