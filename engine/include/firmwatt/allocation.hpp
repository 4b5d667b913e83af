#pragma once

#include <cstdint>
#include <vector>

namespace firmwatt {

/// The constraints on the weights α, besides meeting the demand.
enum class Form : std::uint8_t {
  kBudget,  ///< Σα = 1 and α ≥ 0.
  kBox,     ///< 0 ≤ α ≤ 1.
};

/// Signed so that Rα = demand·m + budget·1 + lower − upper. All but `budget` are at least 0.
struct Multipliers {
  double demand = 0;
  double budget = 0;
  std::vector<double> lower;
  std::vector<double> upper;
};

/// The weights that minimise the variance αᵀRα subject to mᵀα ≥ demand.
struct Allocation {
  std::vector<double> weights;
  bool critical = false;  ///< The demand binds; otherwise production is in excess.
  bool unique = true;     ///< If false, other weights reach the same variance.
  Multipliers multipliers;
  double kkt_residual = 0;  ///< The largest violation of a KKT condition, relative to its scale.
  double mean = 0;
  double variance = 0;
};

}  // namespace firmwatt
