#pragma once

#include <array>

namespace firmwatt::validation {

/// Two plants, with power in units of the demand.
struct TwoPlants {
  std::array<double, 2> power;
  std::array<double, 2> width;  ///< σ√T.
  double correlation;
};

struct TwoPlantSolution {
  double value;
  std::array<double, 2> units;  ///< ∂V/∂P of each.
};

/// Solves V_t + ½ Σ C_ij P_i P_j V_ij = 0 back from max(1 - P_1 - P_2, 0), on a grid in ln P with
/// so many cells in each width. Its error falls as their square.
TwoPlantSolution solve_two_plant_pde(const TwoPlants& plants, int cells_per_width);

}  // namespace firmwatt::validation
