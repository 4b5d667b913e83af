#include "validation/reference/plain_reserve.hpp"

#include <algorithm>
#include <cmath>

namespace firmwatt::validation {

PlainReserve::PlainReserve(const Parameters& p)
    : demand_(p.demand), exact_{{1, 1}}, trapezoid_{{1, 1}} {
  const long double dt = static_cast<long double>(p.horizon) / p.steps;
  const long double first_rate = p.mu * dt;
  const long double second_rate = 2 * first_rate + p.sigma * dt * p.sigma;
  const auto g = [](long double x) { return x == 0 ? 1 : std::expm1(x) / x; };
  IntervalAverages sums{0, 0};
  for (std::size_t n = 1; n <= p.steps; ++n) {
    exact_.push_back({g(first_rate * n), g(second_rate * n)});
    sums.first += (std::exp(first_rate * (n - 1)) + std::exp(first_rate * n)) / 2;
    sums.second += (std::exp(second_rate * (n - 1)) + std::exp(second_rate * n)) / 2;
    trapezoid_.push_back({sums.first / n, sums.second / n});
  }
}

long double PlainReserve::offset(double power, std::size_t steps) const {
  return -std::min<long double>(demand_, power * exact_.at(steps).first);
}

double PlainReserve::mean_square(const std::vector<IntervalAverages>& table, double power,
                                 std::size_t steps) const {
  const long double c = offset(power, steps);
  return static_cast<double>(power * table[steps].second * power +
                             2 * c * power * table[steps].first + c * c);
}

double PlainReserve::battery(double power, std::size_t steps) const {
  return static_cast<double>(demand_ + offset(power, steps));
}

double PlainReserve::mismatch(double power, std::size_t steps) const {
  return mean_square(exact_, power, steps);
}

double PlainReserve::trapezoid_mean(double power, std::size_t steps) const {
  return static_cast<double>(power * trapezoid_.at(steps).first + offset(power, steps));
}

double PlainReserve::trapezoid_mismatch(double power, std::size_t steps) const {
  return mean_square(trapezoid_, power, steps);
}

}  // namespace firmwatt::validation
