#include "kernels/math/tables.hpp"

namespace firmwatt::kernels::tables {

// The trapezoid rule from 0 outward, with two of Euler and Maclaurin's corrections.
constexpr CdfTable kCdfTable = [] {
  using fit::Real;
  constexpr Real kWidth = 1 / (kCdfScale<double> * (1 << kCdfBits));
  constexpr Real kSquare = kWidth * kWidth;
  CdfTable table{};
  Real density = fit::kPeak;
  Real densities = -density / 2;
  for (std::size_t j = 0; j < kCdfReach; ++j) {
    const Real x = j * kWidth;
    const Real corrections = x * kSquare * (1 + kSquare * (3 - x * x) / 60) / 12;
    const Real area = kWidth * densities + density * (kWidth / 2 + corrections);
    const auto slope = static_cast<double>(-1.5L * density / kCdfScale<double>);
    table.set(kCdfReach - j, static_cast<double>(0.5L - area), slope);
    table.set(kCdfReach + j, static_cast<double>(0.5L + area), slope);
    densities += density;
    density *= fit::factorial_series(-x * kWidth - kSquare / 2, 0, 1);
  }
  table.set(2 * kCdfReach, 1, 0);
  return table;
}();

}  // namespace firmwatt::kernels::tables
