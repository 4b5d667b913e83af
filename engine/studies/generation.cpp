#include "engine/studies/generation.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "firmwatt/errors.hpp"

namespace firmwatt {

template <typename T>
void check_reach(long double log2_reach, const char* what) {
  if (log2_reach <= kHighestLog2<T>) return;
  const bool single = sizeof(T) == sizeof(float);
  throw InputError(fmt::format(
      "{} can reach 1e{:.0f} times its scale, and {} overflows past 1e{:.0f}; give smaller "
      "values{}",
      what, std::ceil(static_cast<double>(log2_reach) * std::log10(2)), single ? "f32" : "f64",
      std::floor(kHighestLog2<T> * std::log10(2)), single ? " or --precision f64" : ""));
}

template <typename T>
GenerationTables<T>::GenerationTables(const Parameters& parameters, double unit)
    : trend_(parameters.steps + 2) {
  constexpr long double kLog2E = std::numbers::log2e_v<long double>;
  const long double sigma = parameters.sigma;
  const long double dt = static_cast<long double>(parameters.horizon) / parameters.steps;
  const long double start = std::log2(static_cast<long double>(parameters.p0) / unit);
  const long double drift = (parameters.mu - sigma * sigma / 2) * dt * kLog2E;
  const long double volatility = sigma * std::sqrt(dt) * kLog2E;
  volatility_ = static_cast<T>(volatility);
  // The mean can lie far above the paths, and the closed forms need it.
  long double reach = start + parameters.mu * parameters.horizon * kLog2E;
  for (std::size_t step = 0; step <= parameters.steps; ++step) {
    const long double trend = start + drift * step;
    trend_[step] = static_cast<T>(trend);
    reach = std::fmax(reach, trend + kReachInSigmas * volatility * std::sqrt(step));
  }
  check_reach<T>(reach, "with this --p0, --mu, --sigma and --horizon, generation");
}

double time_at(const Parameters& parameters, std::uint64_t step) {
  return static_cast<double>(static_cast<long double>(parameters.horizon) * step /
                             parameters.steps);
}

template void check_reach<float>(long double, const char*);
template void check_reach<double>(long double, const char*);
template class GenerationTables<float>;
template class GenerationTables<double>;

}  // namespace firmwatt
