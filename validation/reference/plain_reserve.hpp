// Proposition 1 and its trapezoid counterpart, in long double and kW.
#pragma once

#include <cstddef>
#include <vector>

#include "firmwatt/parameters.hpp"

namespace firmwatt::validation {

/// Time averages of E[P] and E[P²] over an interval that starts at a generation of 1.
struct IntervalAverages {
  long double first;
  long double second;
};

class PlainReserve {
 public:
  explicit PlainReserve(const Parameters& p);

  /// K P_b for an interval of `steps` that starts at `power`.
  [[nodiscard]] double battery(double power, std::size_t steps) const;
  /// J at that battery power.
  [[nodiscard]] double mismatch(double power, std::size_t steps) const;

  /// What the trapezoid rule gives on average, for the mean of ν and of ν².
  [[nodiscard]] double trapezoid_mean(double power, std::size_t steps) const;
  [[nodiscard]] double trapezoid_mismatch(double power, std::size_t steps) const;

 private:
  [[nodiscard]] long double offset(double power, std::size_t steps) const;
  [[nodiscard]] double mean_square(const std::vector<IntervalAverages>& table, double power,
                                   std::size_t steps) const;

  double demand_;
  /// Both are indexed by the interval's steps.
  std::vector<IntervalAverages> exact_;
  std::vector<IntervalAverages> trapezoid_;
};

}  // namespace firmwatt::validation
