#include "engine/solver/solve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string_view>

#include "engine/solver/dense.hpp"
#include "engine/solver/factor.hpp"
#include "engine/solver/optimum.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMostDenseUnits = 4000;
// Within these magnitudes and their reciprocals, no product in the solver overflows.
constexpr double kLargestSolverPower = 1e50;
constexpr double kLargestSolverVariance = 1e100;

bool is_zero_or_within(double value, double limit) {
  return value == 0 || (value >= 1 / limit && value <= limit);
}

void check_dense_size(std::size_t n) {
  if (n > kMostDenseUnits) {
    throw InputError(fmt::format("{} units are too many for a covariance matrix; the most is {}", n,
                                 kMostDenseUnits));
  }
}

void check_unit_moments(const AllocationProblem& problem) {
  if (problem.variances.size() != problem.means.size()) {
    throw InputError(fmt::format("there are {} means but {} variances; give one of each per unit",
                                 problem.means.size(), problem.variances.size()));
  }
  for (std::size_t i = 0; i < problem.means.size(); ++i) {
    if (!is_zero_or_within(std::abs(problem.means[i]), kLargestSolverPower)) {
      throw InputError(
          fmt::format("the mean of unit {} is {}; it must be 0 or of a size from {:g} to {:g}",
                      i + 1, problem.means[i], 1 / kLargestSolverPower, kLargestSolverPower));
    }
    if (!is_zero_or_within(problem.variances[i], kLargestSolverVariance)) {
      throw InputError(
          fmt::format("the variance of unit {} is {}; it must be 0 or from {:g} to {:g}", i + 1,
                      problem.variances[i], 1 / kLargestSolverVariance, kLargestSolverVariance));
    }
  }
}

// The demand, lowered to the most that can be met if only rounding puts it above that.
double attainable_demand(const AllocationProblem& problem) {
  if (!is_zero_or_within(std::abs(problem.demand), kLargestSolverPower)) {
    throw InputError(fmt::format("the demand is {}; it must be 0 or of a size from {:g} to {:g}",
                                 problem.demand, 1 / kLargestSolverPower, kLargestSolverPower));
  }
  const bool budget = problem.form == Form::kBudget;
  std::vector<double> positive = problem.means;
  std::erase_if(positive, [](double mean) { return mean < 0; });
  const double most = budget ? std::ranges::max(problem.means) : compensated_sum(positive);
  if (problem.demand > most + 1e-13 * std::abs(most)) {
    throw InputError(fmt::format("a demand of {} cannot be met: the most that can is {:.15g}, {}",
                                 problem.demand, most,
                                 budget ? "the highest mean" : "the sum of the positive means"));
  }
  return std::min(problem.demand, most);
}

// A problem with its variances filled in, and a covariance that is exactly symmetric or, if the
// units are uncorrelated, empty.
struct CheckedProblem {
  AllocationProblem problem;
  bool definite = false;  // Known to be positive definite, so that the optimum is unique.
};

CheckedProblem check_allocation_problem(const AllocationProblem& given) {
  const std::size_t n = given.means.size();
  if (n == 0) throw InputError("there are no units; give at least one");
  CheckedProblem checked{given};
  AllocationProblem& problem = checked.problem;
  std::vector<double>& matrix = problem.covariance;
  if (!matrix.empty()) {
    check_dense_size(n);
    checked.definite = factor_covariance(matrix, n, "the covariance").rank == n;
    problem.variances.resize(n);
    bool correlated = false;
    for (std::size_t i = 0; i < n; ++i) {
      problem.variances[i] = matrix[i * n + i];
      for (std::size_t j = 0; j < i; ++j) {
        matrix[i * n + j] = matrix[j * n + i] = (matrix[i * n + j] + matrix[j * n + i]) / 2;
        correlated = correlated || matrix[i * n + j] != 0;
      }
    }
    if (!correlated) matrix.clear();
  }
  check_unit_moments(problem);
  problem.demand = attainable_demand(problem);
  return checked;
}

Allocation solve_uncorrelated(const AllocationProblem& problem) {
  Allocation allocation = certify_optimum(problem, fill_water(problem));
  allocation.unique = is_unique_uncorrelated(problem, allocation);
  return allocation;
}

Allocation solve_correlated(const CheckedProblem& checked) {
  Allocation allocation = certify_optimum(checked.problem, search_active_sets(checked.problem));
  allocation.unique = checked.definite || is_unique_correlated(checked.problem, allocation);
  return allocation;
}

}  // namespace

Allocation solve_allocation(const AllocationProblem& problem) {
  const CheckedProblem checked = check_allocation_problem(problem);
  return checked.problem.covariance.empty() ? solve_uncorrelated(checked.problem)
                                            : solve_correlated(checked);
}

Allocation solve_by_water_filling(const AllocationProblem& problem) {
  const CheckedProblem checked = check_allocation_problem(problem);
  if (!checked.problem.covariance.empty()) {
    throw InputError("water-filling needs uncorrelated units, but the covariance is not diagonal");
  }
  return solve_uncorrelated(checked.problem);
}

Allocation solve_by_active_set(const AllocationProblem& problem) {
  const std::size_t n = problem.means.size();
  check_dense_size(n);
  CheckedProblem checked = check_allocation_problem(problem);
  std::vector<double>& matrix = checked.problem.covariance;
  matrix.resize(n * n);
  for (std::size_t i = 0; i < n; ++i) matrix[i * n + i] = checked.problem.variances[i];
  return solve_correlated(checked);
}

}  // namespace firmwatt
