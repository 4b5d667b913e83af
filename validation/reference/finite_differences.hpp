#pragma once

#include <vector>

#include "firmwatt/parameters.hpp"

namespace firmwatt::validation {

/// V / D and a at the start, on an even grid in x = ln(P / D) whose middle node is at 0.
struct PdeSolution {
  double spacing;
  std::vector<double> x;
  std::vector<double> value;
  std::vector<double> units;

  /// `value` or `units` by cubic interpolation. `at` must lie two nodes inside the grid.
  [[nodiscard]] double interpolate(const std::vector<double>& field, double at) const;
};

/// Solves V_t + ½σ²P²V_PP = 0 back from the payoff, for σ√T = `width`. The grid has `half_cells` on
/// each side of the demand, and a quarter as many time steps.
PdeSolution solve_pde(Contract contract, double width, int half_cells);

}  // namespace firmwatt::validation
