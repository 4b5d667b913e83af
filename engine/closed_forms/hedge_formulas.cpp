#include "engine/closed_forms/hedge_formulas.hpp"

#include <cmath>
#include <numbers>

namespace firmwatt {

long double normal_cdf(long double x) {
  return std::erfc(-x / std::numbers::sqrt2_v<long double>) / 2;
}

long double payoff(Contract contract, long double power) {
  if (power >= 1) return 0;
  return contract == Contract::kFull ? 1 : 1 - power;
}

Holding holding(Contract contract, long double power, long double width) {
  // At the demand itself this stays 0 as the width vanishes, which gives the limit a = -1/2.
  const long double middle = power == 1 ? 0 : -std::log(power) / width;
  const long double upper = middle + width / 2;
  const long double lower = middle - width / 2;
  const bool short_of_demand = power < 1;
  Holding held{};
  if (contract == Contract::kFull) {
    held.time_value = short_of_demand ? -normal_cdf(-upper) : normal_cdf(upper);
    held.generation_units =
        -std::exp(-lower * lower / 2) / (width * std::sqrt(2 * std::numbers::pi_v<long double>));
    held.battery_power = normal_cdf(upper) - held.generation_units * power;
  } else {
    held.time_value = short_of_demand ? power * normal_cdf(-lower) - normal_cdf(-upper)
                                      : normal_cdf(upper) - power * normal_cdf(lower);
    held.generation_units = 0 - normal_cdf(lower);
    held.battery_power = normal_cdf(upper);
  }
  held.portfolio = held.time_value + payoff(contract, power);
  return held;
}

// With F[k] = E[P[k]], each E[a[k] P[k]] is F[k] a(F[k]) at the whole horizon's width, and the
// expected payoff is V(F[N]) at that width. So the mean error is the error of hedging along F.
long double mean_hedge_error(const Parameters& parameters) {
  const Parameters& p = parameters;
  const long double width = p.sigma * std::sqrt(static_cast<long double>(p.horizon));
  const long double start = static_cast<long double>(p.p0) / p.demand;
  const long double drift = static_cast<long double>(p.mu) * p.horizon / p.steps;
  long double mean = start;
  Holding held = holding(p.contract, mean, width);
  long double error = held.time_value;
  for (std::uint64_t step = 1; step <= p.steps; ++step) {
    const long double next = start * std::exp(drift * step);
    error += held.generation_units * (next - mean);
    mean = next;
    held = holding(p.contract, mean, width);
  }
  return error - held.time_value + (payoff(p.contract, start) - payoff(p.contract, mean));
}

}  // namespace firmwatt
