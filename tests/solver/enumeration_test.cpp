// The solver against a search of every active set, on small integer problems that are full of ties.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "engine/solver/solve.hpp"

namespace firmwatt {
namespace {

using Values = std::vector<double>;

double inner(const Values& a, const Values& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

Values covariance_row(const AllocationProblem& problem, std::size_t i) {
  const std::size_t n = problem.means.size();
  return {problem.covariance.data() + i * n, problem.covariance.data() + (i + 1) * n};
}

// Gauss-Jordan elimination on rows that end in their right-hand side.
std::optional<Values> solve_if_regular(std::vector<Values> rows) {
  for (std::size_t c = 0; c < rows.size(); ++c) {
    for (std::size_t r = c; r < rows.size(); ++r) {
      if (std::abs(rows[r][c]) > std::abs(rows[c][c])) std::swap(rows[r], rows[c]);
    }
    if (std::abs(rows[c][c]) < 1e-9) return std::nullopt;
    for (std::size_t r = 0; r < rows.size(); ++r) {
      const double ratio = r == c ? 0 : rows[r][c] / rows[c][c];
      for (std::size_t k = c; k < rows[r].size(); ++k) rows[r][k] -= ratio * rows[c][k];
    }
  }
  Values solution;
  for (std::size_t r = 0; r < rows.size(); ++r) solution.push_back(rows[r].back() / rows[r][r]);
  return solution;
}

// Each base-3 digit of `face` holds a unit at 0 or 1, or frees it.
std::optional<Values> feasible_minimum_on(const AllocationProblem& problem, int face, bool tight) {
  const std::size_t n = problem.means.size();
  const bool budget = problem.form == Form::kBudget;
  std::vector<Values> rows(n + 2, Values(n + 3));
  for (std::size_t i = 0; i < n; ++i, face /= 3) {
    if (budget && face % 3 == 1) return std::nullopt;
    if (face % 3 == 2) {
      rows[i] = covariance_row(problem, i);
      rows[i].insert(rows[i].end(), {problem.means[i], 1, 0});
    } else {
      rows[i][i] = 1;
      rows[i].back() = face % 3;
    }
    rows[n][i] = tight ? problem.means[i] : 0;
    rows[n + 1][i] = budget ? 1 : 0;
  }
  rows[n][tight ? n + 2 : n] = tight ? problem.demand : 1;
  rows[n + 1][budget ? n + 2 : n + 1] = 1;
  std::optional<Values> weights = solve_if_regular(rows);
  if (!weights) return std::nullopt;
  weights->resize(n);
  const auto [least, most] = std::ranges::minmax(*weights);
  const bool meets_demand = inner(problem.means, *weights) > problem.demand - 1e-11;
  return meets_demand && least > -1e-11 && most < 1 + 1e-11 ? weights : std::nullopt;
}

double variance_with(const AllocationProblem& problem, const Values& weights) {
  double sum = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    sum += weights[i] * inner(covariance_row(problem, i), weights);
  }
  return sum;
}

// Includes every vertex of the set of optima.
std::vector<Values> enumerate_optima(const AllocationProblem& problem) {
  std::vector<Values> points;
  double least = INFINITY;
  for (int face = 0; face < std::pow(3, problem.means.size()); ++face) {
    for (const bool tight : {false, true}) {
      if (const auto point = feasible_minimum_on(problem, face, tight)) {
        points.push_back(*point);
        least = std::min(least, variance_with(problem, *point));
      }
    }
  }
  std::erase_if(points, [&](const Values& x) { return variance_with(problem, x) > least + 1e-12; });
  return points;
}

bool same_point(const Values& a, const Values& b) {
  return std::ranges::equal(a, b, [](double x, double y) { return std::abs(x - y) < 1e-9; });
}

int pick(int least, int most) { return *rc::gen::resize(100, rc::gen::inRange(least, most + 1)); }

AllocationProblem pick_problem(bool diagonal) {
  AllocationProblem problem;
  problem.form = pick(0, 1) == 0 ? Form::kBudget : Form::kBox;
  std::vector<Values> loadings(pick(1, 5), Values(pick(1, 4)));
  const int range = pick(1, 2);
  for (Values& row : loadings) {
    problem.means.push_back(pick(-1, 3));
    for (double& loading : row) loading = pick(-range, range);
  }
  for (const Values& a : loadings) {
    if (diagonal && pick(0, 2) == 0) {
      problem.covariance.resize(problem.covariance.size() + loadings.size());
      continue;
    }
    for (const Values& b : loadings) {
      problem.covariance.push_back(diagonal && &a != &b ? 0 : inner(a, b));
    }
  }
  double most = std::ranges::max(problem.means);
  if (problem.form == Form::kBox) {
    most = 0;
    for (const double mean : problem.means) most += std::max(0.0, mean);
  }
  problem.demand = most - pick(0, 8) / 2.0;
  return problem;
}

void check_against_enumeration(const AllocationProblem& problem, const Allocation& answer) {
  RC_LOG() << fmt::format("means {} covariance {} demand {} box {} weights {}\n", problem.means,
                          problem.covariance, problem.demand, problem.form == Form::kBox,
                          answer.weights);
  const std::vector<Values> optima = enumerate_optima(problem);
  const auto is_answer = [&](const Values& point) { return same_point(point, answer.weights); };
  RC_ASSERT(std::abs(answer.variance - variance_with(problem, optima.at(0))) < 1e-10);
  RC_ASSERT(answer.unique == std::ranges::all_of(optima, is_answer));
  RC_ASSERT(answer.kkt_residual < 1e-12);
  RC_ASSERT(inner(problem.means, answer.weights) > problem.demand - 1e-12);
  const Multipliers& forces = answer.multipliers;
  for (std::size_t i = 0; i < problem.means.size(); ++i) {
    const double balance =
        forces.demand * problem.means[i] + forces.budget + forces.lower[i] - forces.upper[i];
    RC_ASSERT(std::abs(inner(covariance_row(problem, i), answer.weights) - balance) < 1e-10);
    RC_ASSERT(std::min({forces.demand, forces.lower[i], forces.upper[i], answer.weights[i]}) >= 0);
    RC_ASSERT(forces.lower[i] * answer.weights[i] + forces.upper[i] * (1 - answer.weights[i]) == 0);
  }
}

constexpr int kProblemsPerCase = 8;

TEST(SolverProperty, ActiveSetMatchesEnumeration) {
  EXPECT_TRUE(rc::check([] {
    for (int k = 0; k < kProblemsPerCase; ++k) {
      const AllocationProblem problem = pick_problem(k % 4 == 0);
      check_against_enumeration(problem, solve_by_active_set(problem));
    }
  }));
}

TEST(SolverProperty, WaterFillingMatchesEnumeration) {
  EXPECT_TRUE(rc::check([] {
    for (int k = 0; k < kProblemsPerCase; ++k) {
      const AllocationProblem problem = pick_problem(true);
      check_against_enumeration(problem, solve_by_water_filling(problem));
    }
  }));
}

}  // namespace
}  // namespace firmwatt
