#include "validation/reference/two_plant_pde.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace firmwatt::validation {

// With y_i = ln P_i / w_i, and s the share of the horizon that is left, the equation is
// V_s = ½ (V_11 - w_1 V_1) + ½ (V_22 - w_2 V_2) + ρ V_12. It takes explicit steps and central
// differences. The grid's edges stay at the payoff.
TwoPlantSolution solve_two_plant_pde(const TwoPlants& plants, int cells_per_width) {
  constexpr int kWidths = 5;
  // A cell's mean payoff, from so many points each way, keeps the corner from spoiling the order.
  constexpr int kPoints = 6;
  const std::ptrdiff_t middle = std::ptrdiff_t{kWidths} * cells_per_width;
  const std::ptrdiff_t side = 2 * middle + 1;
  const double h = 1.0 / cells_per_width;
  std::array<std::vector<double>, 2> powers;
  for (std::size_t plant = 0; plant < 2; ++plant) {
    for (std::ptrdiff_t point = 0; point < side * kPoints; ++point) {
      const double y = ((static_cast<double>(point) + 0.5) / kPoints - 0.5) * h - kWidths;
      powers[plant].push_back(plants.power[plant] * std::exp(plants.width[plant] * y));
    }
  }
  std::vector<double> now(side * side);
  for (std::ptrdiff_t i = 0; i < side * kPoints; ++i) {
    for (std::ptrdiff_t j = 0; j < side * kPoints; ++j) {
      now[i / kPoints * side + j / kPoints] +=
          std::max(1 - powers[0][i] - powers[1][j], 0.0) / (kPoints * kPoints);
    }
  }
  const int steps = 3 * cells_per_width * cells_per_width;
  const double rate = 1 / (2 * h * h * steps);
  const double first_drift = plants.width[0] * h / 2;
  const double second_drift = plants.width[1] * h / 2;
  std::vector<double> next = now;
  for (int step = 0; step < steps; ++step) {
    for (std::ptrdiff_t i = 1; i + 1 < side; ++i) {
      for (std::ptrdiff_t at = i * side + 1; at + 1 < (i + 1) * side; ++at) {
        const double* v = &now[at];
        const double first = v[side] - 2 * v[0] + v[-side] - first_drift * (v[side] - v[-side]);
        const double second = v[1] - 2 * v[0] + v[-1] - second_drift * (v[1] - v[-1]);
        const double mixed = v[side + 1] - v[side - 1] - v[1 - side] + v[-side - 1];
        next[at] = v[0] + rate * (first + second + plants.correlation * mixed / 2);
      }
    }
    now.swap(next);
  }
  const double* v = &now[middle * side + middle];
  return {v[0],
          {(v[side] - v[-side]) / (2 * h * plants.width[0] * plants.power[0]),
           (v[1] - v[-1]) / (2 * h * plants.width[1] * plants.power[1])}};
}

}  // namespace firmwatt::validation
