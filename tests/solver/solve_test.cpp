#include "engine/solver/solve.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <numeric>
#include <random>
#include <stdexcept>
#include <string>

#include "engine/solver/factor.hpp"
#include "engine/solver/optimum.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

AllocationProblem four_units(double demand, double correlation, Form form) {
  AllocationProblem problem{{20, 25, 30, 40}, {}, {}, demand, form};
  for (const double a : {2, 3, 5, 8}) {
    for (const double b : {2, 3, 5, 8}) {
      problem.covariance.push_back(a * b * (a == b ? 1 : correlation));
    }
  }
  return problem;
}

void expect_weights(const Allocation& answer, const std::vector<double>& weights) {
  EXPECT_THAT(answer.weights, testing::Pointwise(testing::DoubleNear(1e-12), weights));
  EXPECT_LT(answer.kkt_residual, 1e-13);
}

TEST(Solver, MatchesTheReferenceCasesInAnyUnits) {
  struct Case {
    AllocationProblem problem;
    std::vector<double> weights;
    double variance;
  };
  const std::vector<Case> cases{
      {four_units(20, 0, Form::kBudget),
       {0.5999000166639, 0.2666222296284, 0.0959840026662, 0.0374937510415},
       2.3996000666555575},
      {four_units(25, 0, Form::kBudget),
       {0.4375283961836, 0.3130395274875, 0.1553839164016, 0.0940481599273},
       2.817355747387551},
      {four_units(30, 0, Form::kBudget),
       {0.0227169468423, 0.4316219900045, 0.3071331213085, 0.2385279418446},
       7.678328032712408},
      {four_units(36, 0, Form::kBudget), {0, 0, 0.4, 0.6}, 27.04},
      {four_units(30, 0.4, Form::kBudget),
       {0, 0.4810644831116, 0.2784032753327, 0.2405322415558},
       13.6949846468782},
      {four_units(80, 0, Form::kBox), {1, 1, 0.6885245901639, 0.358606557377}, 33.08196721311476},
      {four_units(80, 0.4, Form::kBox),
       {1, 1, 0.8108108108108, 0.2668918918919},
       70.47567567567569}};
  for (const Case& reference : cases) {
    for (const double power : {1.0, 1e9, 1e-6}) {
      for (const double scale : {1.0, 1e-12, 1e12}) {
        AllocationProblem problem = reference.problem;
        problem.demand *= power;
        for (double& mean : problem.means) mean *= power;
        for (double& entry : problem.covariance) entry *= scale;
        for (const Allocation& answer : {solve_allocation(problem), solve_by_active_set(problem)}) {
          expect_weights(answer, reference.weights);
          EXPECT_NEAR(answer.variance / scale / reference.variance, 1, 1e-12);
          EXPECT_EQ(answer.critical, reference.problem.demand > 20);
          EXPECT_TRUE(answer.unique);
        }
      }
    }
  }
}

TEST(Solver, MeetsTheHighestPossibleDemand) {
  expect_weights(solve_allocation(four_units(40, 0.4, Form::kBudget)), {0, 0, 0, 1});
  expect_weights(solve_allocation(four_units(115, 0.4, Form::kBox)), {1, 1, 1, 1});
  expect_weights(solve_allocation({{0.1, 0.7}, {1, 2}, {}, 0.8, Form::kBox}), {1, 1});
}

TEST(Solver, FollowsThePublishedFrontiers) {
  const char* data = std::getenv("FIRMWATT_DATA_DIR");
  if (data == nullptr) GTEST_SKIP() << "set FIRMWATT_DATA_DIR to a folder that holds orlib/";
  for (const char* number : {"1", "2", "4"}) {
    std::ifstream units(std::string(data) + "/orlib/port" + number + ".txt");
    std::size_t n = 0;
    ASSERT_TRUE(units >> n);
    AllocationProblem problem{std::vector<double>(n), {}, std::vector<double>(n * n)};
    std::vector<double> deviations(n);
    for (std::size_t i = 0; i < n; ++i) units >> problem.means[i] >> deviations[i];
    double value = 0;
    for (std::size_t i = 0, j = 0; units >> i >> j >> value;) {
      problem.covariance[(i - 1) * n + j - 1] = problem.covariance[(j - 1) * n + i - 1] =
          value * deviations[i - 1] * deviations[j - 1];
    }
    std::ifstream frontier(std::string(data) + "/orlib/portef" + number + ".txt");
    int points = 0;
    for (; frontier >> problem.demand >> value; ++points) {
      const Allocation answer = solve_allocation(problem);
      ASSERT_NEAR(answer.variance / value, 1, 1e-6) << number << " at " << problem.demand;
      ASSERT_LT(answer.kkt_residual, 1e-12);
    }
    EXPECT_EQ(points, 2000);
  }
}

double draw_unit_interval(std::mt19937_64& bits) {
  return static_cast<double>(bits() >> 11) / 0x1p53;
}

// A factor model with some duplicate units, whose deviations span `decades` powers of ten.
AllocationProblem factor_model(std::mt19937_64& bits, std::size_t n, std::size_t factors,
                               double noise, double decades) {
  AllocationProblem problem;
  std::vector<std::vector<double>> loadings;
  for (std::size_t i = 0; i < n; ++i) {
    const double size = std::pow(10, decades * draw_unit_interval(bits));
    std::vector<double> row(factors);
    for (double& loading : row) loading = size * (draw_unit_interval(bits) - 0.3);
    loadings.push_back(i % 7 == 6 ? loadings.back() : row);
    problem.means.push_back(static_cast<double>(1 + bits() % 9));
  }
  for (const auto& a : loadings) {
    for (const auto& b : loadings) {
      double sum = 0;
      for (std::size_t k = 0; k < factors; ++k) sum += a[k] * b[k];
      problem.covariance.push_back(&a == &b ? sum * (1 + noise) : sum);
    }
  }
  return problem;
}

TEST(Solver, SatisfiesKktOnSingularAndBadlyScaledProblems) {
  std::mt19937_64 bits(1);
  for (int trial = 0; trial < 600; ++trial) {
    const std::size_t n = 2 + bits() % 60;
    const std::size_t factors = 1 + bits() % n;
    const double noise = std::vector{0.0, 1e-13, 1e-9, 0.3}[bits() % 4];
    AllocationProblem problem = factor_model(bits, n, factors, noise, 3 * (trial % 3));
    double most = std::ranges::max(problem.means);
    if (trial % 2 == 1) {
      problem.form = Form::kBox;
      most = std::accumulate(problem.means.begin(), problem.means.end(), 0.0);
    }
    problem.demand = std::min(most, std::ceil(most * draw_unit_interval(bits)));
    const Allocation answer = solve_allocation(problem);
    EXPECT_LT(answer.kkt_residual, 1e-10) << "trial " << trial;
    EXPECT_EQ(answer.weights, solve_allocation(problem).weights);
  }
}

TEST(Solver, PricesTheDemandWhenMeansAreUlpsApart) {
  // Units 1 and 4 are twins. Only the second meets the demand, and it is best mixed with unit 3.
  const double ulp = 0x1p-51;
  const Allocation twins = solve_allocation({{2 + ulp, 1, 2, 2 + 3 * ulp},
                                             {},
                                             {1, 1, -1, 1, 1, 3, 0, 1, -1, 0, 2, -1, 1, 1, -1, 1},
                                             2 + ulp});
  EXPECT_NEAR(twins.variance, 0.2, 1e-14);
  EXPECT_LT(twins.kkt_residual, 1e-13);

  std::mt19937_64 bits(1);
  for (int trial = 0; trial < 20'000; ++trial) {
    const std::size_t n = 3 + bits() % 6;
    AllocationProblem problem = factor_model(bits, n, 1 + bits() % (n - 1), 0, 0);
    for (double& mean : problem.means) {
      mean = static_cast<double>(1 + bits() % 3);
      mean += static_cast<double>(bits() % 4) * ulp;
    }
    problem.demand = problem.means[bits() % n];
    ASSERT_LT(solve_allocation(problem).kkt_residual, 1e-9) << "trial " << trial;
  }
}

TEST(Solver, CopesWithMeansLostInTheRoundingOfTheDemand) {
  std::mt19937_64 bits(1);
  for (int trial = 0; trial < 200; ++trial) {
    AllocationProblem problem = factor_model(bits, 12, 12, 0.3, 0);
    problem.form = Form::kBox;
    std::fill_n(problem.means.begin(), 3, 0x1p64);
    problem.demand = 3 * 0x1p64;
    ASSERT_LT(solve_allocation(problem).kkt_residual, 1e-12) << "trial " << trial;
  }
}

TEST(Solver, RefusesAnAnswerThatIsNotOptimal) {
  const CheckedProblem problem{{1, 1}, {1, 3}, {}, 0};
  EXPECT_NO_THROW(require_optimal(certify_optimum(problem, {{0.75, 0.25}})));
  for (const double weight : {0.7501, double{NAN}}) {
    EXPECT_THAT(
        [&] {
          require_optimal(certify_optimum(problem, {{weight, 1 - weight}}));
        },
        testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("KKT residual")));
  }
}

TEST(Solver, FillsAHundredThousandUncorrelatedUnits) {
  std::mt19937_64 bits(1);
  AllocationProblem problem;
  for (int i = 0; i < 100'000; ++i) {
    problem.means.push_back(10 + 30 * draw_unit_interval(bits));
    problem.variances.push_back(std::pow(1e12, draw_unit_interval(bits)));
  }
  for (const Form form : {Form::kBudget, Form::kBox}) {
    problem.form = form;
    problem.demand = form == Form::kBox ? 2e6 : 36;
    const Allocation answer = solve_allocation(problem);
    EXPECT_NEAR(answer.mean / problem.demand, 1, 1e-13);
    EXPECT_LT(answer.kkt_residual, 1e-11);
  }
}

void expect_refusal(const AllocationProblem& problem, const std::string& cause) {
  EXPECT_THAT([&] { solve_allocation(problem); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr(cause)));
}

TEST(Solver, NamesTheCauseOfBadInput) {
  expect_refusal({}, "no units");
  expect_refusal({{1, 2}, {1}, {}}, "2 means but 1 variances");
  expect_refusal({{1, NAN}, {1, 1}, {}}, "mean of unit 2 is nan");
  expect_refusal({{1, 2}, {-1, 1}, {}}, "variance of unit 1 is -1");
  expect_refusal({{1}, {1}, {}, INFINITY}, "demand is inf");
  expect_refusal({{1, 2}, {}, {1, 0, 1}}, "3 entries");
  expect_refusal({{1, 2}, {}, {1, NAN, 0, 1}}, "nan in row 1, column 2");
  expect_refusal({{1, 2}, {}, {1, 0.5, 0.4, 1}}, "row 1, column 2 is 0.5");
  expect_refusal({{1, 2}, {}, {1, 3, 3, 1}}, "eigenvalue -2");
  expect_refusal({{1, 2}, {}, {0, 2, 2, 3}}, "eigenvalue -1");
  expect_refusal({{1, 2}, {}, {1, 0, 0, -4}}, "eigenvalue -4");
  expect_refusal(four_units(41, 0, Form::kBudget), "the most that can is 40");
  expect_refusal({{3, -1, 4}, {1, 1, 1}, {}, 8, Form::kBox}, "the most that can is 7");
  EXPECT_THROW(solve_by_water_filling(four_units(25, 0.4, Form::kBudget)), InputError);
}

TEST(Solver, FindsTheFaultInALargeMatrix) {
  // With all correlations at c, the lowest eigenvalue of k units is 1 + (k − 1)·c.
  const std::size_t n = 100;
  AllocationProblem problem{std::vector<double>(n, 1), {}, std::vector<double>(n * n, -0.015)};
  for (std::size_t i = 0; i < n; ++i) problem.covariance[i * n + i] = 1;
  expect_refusal(problem, " -0.485");
  expect_refusal(problem, "by row 68");

  std::mt19937_64 bits(1);
  const AllocationProblem sound = factor_model(bits, n, n, 0.3, 0);
  const auto with_entries = [&](std::size_t i, std::size_t j, double upper, double lower) {
    problem = sound;
    problem.covariance[i * n + j] = upper;
    problem.covariance[j * n + i] = lower;
    return problem;
  };
  expect_refusal(with_entries(4, 90, 99, 99), "by row 91");
  expect_refusal(with_entries(4, 90, 1e300, 1e300), "a negative eigenvalue");
  expect_refusal(with_entries(4, 90, 1, 2), "row 5, column 91 is 1");
  expect_refusal(with_entries(4, 90, NAN, NAN), "nan in row 5, column 91");
  expect_refusal(with_entries(4, 90, INFINITY, INFINITY), "inf in row 5, column 91");
  expect_refusal(with_entries(99, 99, INFINITY, INFINITY), "inf in row 100, column 100");
  const double entry = sound.covariance[4 * n + 90];
  expect_weights(solve_allocation(with_entries(4, 90, entry * (1 + 1e-12), entry * (1 - 1e-12))),
                 solve_allocation(sound).weights);
}

TEST(CovarianceFactor, RevealsTheRankWhateverTheScales) {
  std::mt19937_64 bits(1);
  const std::size_t n = 30;
  const std::vector<double> matrix = factor_model(bits, n, 5, 0, 20).covariance;
  const CovarianceFactor factor = factor_covariance(matrix, n, "R");
  ASSERT_EQ(factor.rank, 5U);
  for (std::size_t r = 0; r < n; ++r) {
    for (std::size_t s = 0; s < n; ++s) {
      double sum = 0;
      for (std::size_t k = 0; k < std::min(r + 1, factor.rank); ++k) {
        sum += factor.rows[r * factor.rank + k] * factor.rows[s * factor.rank + k];
      }
      const std::size_t i = factor.order[r];
      const std::size_t j = factor.order[s];
      EXPECT_NEAR(sum, matrix[i * n + j], 1e-13 * std::sqrt(matrix[i * n + i] * matrix[j * n + j]));
    }
  }
}

}  // namespace
}  // namespace firmwatt
