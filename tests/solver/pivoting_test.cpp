// The fast route for large problems, and the algebra beneath it.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "engine/solver/bordered_factor.hpp"
#include "engine/solver/factor.hpp"
#include "engine/solver/optimum.hpp"
#include "engine/solver/solve.hpp"

namespace firmwatt {
namespace {

double draw_between(std::mt19937_64& bits, double low, double high) {
  return low + (high - low) * static_cast<double>(bits() >> 11) / 0x1p53;
}

// Three common factors, loaded from `low` to 1, and some variance of each unit's own.
AllocationProblem definite_problem(std::mt19937_64& bits, std::size_t n, double low) {
  AllocationProblem problem{std::vector<double>(n), {}, std::vector<double>(n * n)};
  std::vector<double> loadings(3 * n);
  for (double& loading : loadings) loading = draw_between(bits, low, 1);
  for (std::size_t i = 0; i < n; ++i) {
    problem.means[i] = std::floor(draw_between(bits, -1, 9));
    for (std::size_t j = 0; j < n; ++j) {
      problem.covariance[i * n + j] =
          std::inner_product(&loadings[3 * i], &loadings[3 * i] + 3, &loadings[3 * j], 0.0);
    }
    problem.covariance[i * n + i] += draw_between(bits, 0.05, 1);
  }
  return problem;
}

TEST(BlockPivoting, SettlesOnTheActiveSetOptimum) {
  std::mt19937_64 bits(1);
  constexpr int kTrials = 120;
  int settled = 0;
  for (int trial = 0; trial < kTrials; ++trial) {
    const std::size_t n = 16 + bits() % 100;
    AllocationProblem problem = definite_problem(bits, n, -0.5 * (trial % 3));
    problem.form = trial % 2 == 0 ? Form::kBudget : Form::kBox;
    const double most = trial % 2 == 0 ? std::ranges::max(problem.means)
                                       : std::reduce(problem.means.begin(), problem.means.end());
    problem.demand = most * draw_between(bits, 0.05, 0.95);
    const Allocation reference = solve_by_active_set(problem);
    const auto matches = testing::Pointwise(testing::DoubleNear(1e-12), reference.weights);
    const Allocation answer = solve_allocation(problem);
    EXPECT_THAT(answer.weights, matches) << "trial " << trial;
    EXPECT_LT(answer.kkt_residual, 1e-14);
    EXPECT_EQ(answer.critical, reference.critical);

    // Alone, so that the method that it falls back on cannot hide a fault.
    CheckedProblem checked{problem.means, {}, problem.covariance, problem.demand, problem.form};
    for (std::size_t i = 0; i < n; ++i) checked.variances.push_back(problem.covariance[i * n + i]);
    BorderedFactor factor(problem.covariance, n, -2 * factor_noise(n));
    ASSERT_EQ(factor.add_all_units(), n);
    if (const auto optimum = pivot_blocks(checked, factor)) {
      ++settled;
      EXPECT_THAT(optimum->weights, matches) << "trial " << trial;
      EXPECT_NEAR(optimum->demand_multiplier, reference.multipliers.demand, 1e-11);
    }
  }
  EXPECT_GE(settled, kTrials * 9 / 10);
}

TEST(BlockPivoting, KnowsThatTwinUnitsTie) {
  std::mt19937_64 bits(1);
  const std::size_t n = 70;
  AllocationProblem problem = definite_problem(bits, n, -1);
  problem.demand = 4;
  const Allocation alone = solve_allocation(problem);
  EXPECT_TRUE(alone.unique);
  const auto [least, most] = std::ranges::minmax_element(alone.weights);
  const auto twin = static_cast<std::size_t>(least - alone.weights.begin());
  const auto model = static_cast<std::size_t>(most - alone.weights.begin());
  problem.means[twin] = problem.means[model];
  std::vector<double>& matrix = problem.covariance;
  for (std::size_t i = 0; i < n; ++i) matrix[twin * n + i] = matrix[model * n + i];
  for (std::size_t i = 0; i < n; ++i) matrix[i * n + twin] = matrix[i * n + model];
  const Allocation tied = solve_allocation(problem);
  EXPECT_FALSE(tied.unique);
  EXPECT_NEAR(tied.variance / solve_by_active_set(problem).variance, 1, 1e-12);
}

// Solves R x = means with the units 3 and 50 pinned to 0, and 20 pinned and freed again. Then come
// R x and meansᵀx.
std::vector<double> pinned_solution(const AllocationProblem& problem, kernels::Target target) {
  const std::size_t n = problem.means.size();
  const kernels::AlgebraKernels algebra = kernels::algebra_kernels(target);
  BorderedFactor factor(problem.covariance, n, 0, algebra);
  EXPECT_EQ(factor.add_all_units(), n);
  const std::size_t first_pin = factor.size();
  factor.add_pins(std::vector<std::size_t>{3, 20, 50});
  factor.add_pins(std::vector<std::size_t>{first_pin + 1});
  std::vector<double> x = problem.means;
  x.resize(factor.size());
  factor.forward(x);
  factor.backward(x);
  x.resize(2 * n);
  algebra.combine_rows(problem.covariance.data(), x.data(), n, &x[n]);
  x.push_back(algebra.dot(problem.means.data(), x.data(), n));
  return x;
}

TEST(BorderedFactor, SolvesWithPinsOnEveryTarget) {
  using enum kernels::Target;
  std::mt19937_64 bits(1);
  for (const std::size_t n : {51, 64, 85, 131}) {
    const AllocationProblem problem = definite_problem(bits, n, -1);
    for (const kernels::Target target : {kAvx512, kAvx2, kPortable}) {
      if (!kernels::is_supported(target)) continue;
      const std::vector<double> x = pinned_solution(problem, target);
      const auto times_x = [&](const double* row) {
        return std::inner_product(row, row + n, x.begin(), 0.0);
      };
      for (std::size_t i = 0; i < n; ++i) {
        const double product = times_x(&problem.covariance[i * n]);
        EXPECT_NEAR(x[n + i], product, 1e-11);
        EXPECT_NEAR(i == 3 || i == 50 ? x[i] : product - problem.means[i], 0, 1e-11);
      }
      EXPECT_NEAR(x.back() / times_x(problem.means.data()), 1, 1e-13);
    }
  }
}

TEST(BorderedFactor, GivesTheSameBitsOnAvx2AndAvx512) {
  if (!kernels::is_supported(kernels::Target::kAvx512)) GTEST_SKIP() << "needs AVX-512";
  std::mt19937_64 bits(1);
  for (std::size_t n = 51; n < 150; n += 7) {
    const AllocationProblem problem = definite_problem(bits, n, -1);
    EXPECT_EQ(pinned_solution(problem, kernels::Target::kAvx512),
              pinned_solution(problem, kernels::Target::kAvx2));
  }
}

}  // namespace
}  // namespace firmwatt
