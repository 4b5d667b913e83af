// What the studies along GBM paths share.
#pragma once

#include <cstdint>
#include <vector>

#include "firmwatt/parameters.hpp"
#include "kernels/plans.hpp"

namespace firmwatt {

/// How many standard deviations out the overflow checks look. One path in 1e15 gets that far, and
/// the limits leave as much room again.
inline constexpr double kReachInSigmas = 8;

/// Calls `use` with a float or a double, as `precision` says.
template <typename Use>
auto in_precision(Precision precision, Use use) {
  return precision == Precision::kF32 ? use(float{}) : use(double{});
}

/// Values this close to zero, relative to their scale, are rounding noise.
template <typename T>
inline constexpr double kRoundingNoise = sizeof(T) == sizeof(double) ? 1e-12 : 1e-6;

/// Power may reach 2 to this. Squares are summed in T, and eighth powers in f64.
template <typename T>
inline constexpr double kHighestLog2 = sizeof(T) == sizeof(double) ? 110 : 52;

/// Throws InputError if `log2_reach`, which `what` describes, is past the precision's limit.
template <typename T>
void check_reach(long double log2_reach, const char* what);

/// The tables of the generation, with power in units of `unit`.
template <typename T>
class GenerationTables {
 public:
  /// Throws InputError if the paths would overflow.
  GenerationTables(const Parameters& parameters, double unit);

  [[nodiscard]] kernels::GbmPlan<T> plan() const {
    return {trend_.size() - 2, trend_.data(), volatility_};
  }

 private:
  std::vector<T> trend_;
  T volatility_;
};

/// The time of a grid point, in hours.
double time_at(const Parameters& parameters, std::uint64_t step);

}  // namespace firmwatt
