// The references against values that were computed apart from this code, without random numbers.
#include <gtest/gtest.h>

#include <cmath>

#include "validation/reference/finite_differences.hpp"
#include "validation/reference/hedge_law.hpp"
#include "validation/reference/plain_reserve.hpp"

namespace firmwatt::validation {
namespace {

void expect_moments(const Parameters& p, const ErrorMoments& known) {
  const ErrorMoments found = hedge_error_moments(p);
  EXPECT_NEAR(found.mean, known.mean, 1e-6);
  EXPECT_NEAR(found.std, known.std, 5e-5 * known.std);
  EXPECT_NEAR(found.skewness, known.skewness, 2e-3);
  EXPECT_NEAR(found.kurtosis, known.kurtosis, 2e-3);
}

TEST(References, RecursionGivesTheKnownMoments) {
  expect_moments({}, {-0.00605385415202, 0.33289, -0.101, 4.774});
  expect_moments({.p0 = 30, .mu = -0.2, .sigma = 0.5, .horizon = 3, .steps = 36},
                 {-0.0481400779985, 1.081, -0.228, 5.477});
  expect_moments(
      {.p0 = 100, .mu = 0, .sigma = 0.2, .horizon = 1.0 / 12, .steps = 21, .demand = 100},
      {0, 0.42792, -0.312, 4.531});
}

TEST(References, OneStepLawHasTheMeanOfTheRecursion) {
  const Parameters p{.horizon = 1, .steps = 1};
  constexpr double kTop = 25;
  constexpr double kStep = 1e-3;
  double mean = kTop;
  for (int i = 0; i < 200'000; ++i) mean -= kStep * one_step_error_cdf(p, kTop - (i + 0.5) * kStep);
  EXPECT_NEAR(mean, hedge_error_moments(p).mean, 1e-5);
}

TEST(References, GridGivesTheKnownHolding) {
  const PdeSolution solution = solve_pde(Contract::kDeficit, 0.3 * std::sqrt(5), 800);
  EXPECT_NEAR(25 * solution.interpolate(solution.value, std::log(0.8)), 8.72083355383, 2e-4);
  EXPECT_NEAR(solution.interpolate(solution.units, std::log(0.8)), -0.498895956452, 2e-5);
}

TEST(References, ReserveGivesTheKnownInterval) {
  const PlainReserve plain({.mu = 0.15, .sigma = 0.25, .horizon = 2, .steps = 120});
  EXPECT_NEAR(plain.battery(18, 13), 6.70430533565, 1e-9);
  EXPECT_NEAR(plain.mismatch(18, 13), 2.33106654728, 1e-9);
}

}  // namespace
}  // namespace firmwatt::validation
