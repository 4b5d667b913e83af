#include "engine/solver/solve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string_view>

#include "engine/solver/bordered_factor.hpp"
#include "engine/solver/dense.hpp"
#include "engine/solver/factor.hpp"
#include "engine/solver/optimum.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMostDenseUnits = 4000;
// With fewer units there is little time to win, and the active-set method settles ties exactly.
constexpr std::size_t kFewestPivotedUnits = 16;
constexpr double kLargestPivotedResidual = 1e-14;
constexpr double kRetriedResidual = 1e-13;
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

void check_unit_moments(const CheckedProblem& problem) {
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
double attainable_demand(const CheckedProblem& problem) {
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

// A unit whose part in the surplus is mere rounding can stall the active-set method, which divides
// by it. Here such units have no part at all.
CheckedProblem with_ties_exact(CheckedProblem problem) {
  const double neutral = problem.form == Form::kBudget ? problem.demand : 0;
  for (double& mean : problem.means) {
    if (std::abs(mean - neutral) <= 1e-14 * std::abs(problem.demand)) mean = neutral;
  }
  return problem;
}

bool is_diagonal_of_variances(const std::vector<double>& matrix, std::size_t n) {
  if (matrix.size() != n * n) return false;
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) {
      const double entry = matrix[i * n + j];
      if (i == j ? !(entry >= 0 && std::isfinite(entry)) : entry != 0) return false;
    }
  }
  return true;
}

// Checks a problem, and keeps what the checks leave behind. `given` must outlive it.
class Solver {
 public:
  explicit Solver(const AllocationProblem& given)
      : n_(given.means.size()),
        problem_{given.means, given.variances, {}, given.demand, given.form} {
    if (n_ == 0) throw InputError("there are no units; give at least one");
    if (!given.covariance.empty()) {
      check_dense_size(n_);
      if (!is_diagonal_of_variances(given.covariance, n_)) check_covariance(given.covariance);
      problem_.variances.resize(n_);
      for (std::size_t i = 0; i < n_; ++i) problem_.variances[i] = given.covariance[i * n_ + i];
    }
    check_unit_moments(problem_);
    problem_.demand = attainable_demand(problem_);
  }

  [[nodiscard]] bool correlated() const { return !problem_.covariance.empty(); }

  [[nodiscard]] Allocation by_water_filling() const {
    Allocation allocation = certify_optimum(problem_, fill_water(problem_));
    require_optimal(allocation);
    allocation.unique = is_unique_uncorrelated(problem_, allocation);
    return allocation;
  }

  std::optional<Allocation> by_block_pivoting() {
    if (!factor_ || n_ < kFewestPivotedUnits) return std::nullopt;
    std::optional<Optimum> optimum = pivot_blocks(problem_, *factor_);
    factor_.reset();
    if (!optimum) return std::nullopt;
    Allocation allocation = certify_optimum(problem_, std::move(*optimum));
    if (!(allocation.kkt_residual <= kLargestPivotedResidual)) return std::nullopt;
    allocation.unique = definite_ || is_unique_correlated(problem_, allocation);
    return allocation;
  }

  Allocation by_active_set() {
    if (!correlated()) {
      own_matrix_.resize(n_ * n_);
      for (std::size_t i = 0; i < n_; ++i) own_matrix_[i * n_ + i] = problem_.variances[i];
      problem_.covariance = own_matrix_;
    }
    Allocation allocation = certify_optimum(problem_, search_active_sets(problem_));
    if (!(allocation.kkt_residual <= kRetriedResidual)) {
      Optimum optimum = search_active_sets(with_ties_exact(problem_));
      drop_negligible_weights(problem_, optimum.weights);
      Allocation second = certify_optimum(problem_, std::move(optimum));
      if (!(allocation.kkt_residual <= second.kkt_residual)) allocation = std::move(second);
    }
    require_optimal(allocation);
    allocation.unique = definite_ || is_unique_correlated(problem_, allocation);
    return allocation;
  }

 private:
  // The cheap proofs come first. An entry that is not finite fails them both.
  void check_covariance(const std::vector<double>& matrix) {
    constexpr std::string_view kWhat = "the covariance";
    if (!is_exactly_symmetric(matrix, n_)) own_matrix_ = symmetrized(matrix, n_, kWhat);
    problem_.covariance = own_matrix_.empty() ? matrix : own_matrix_;
    const double margin = 2 * factor_noise(n_);
    bool varied = true;
    for (std::size_t i = 0; i < n_; ++i) varied = varied && matrix[i * n_ + i] > 0;
    definite_ = varied && factor_.emplace(problem_.covariance, n_, -margin).add_all_units() == n_;
    if (definite_) return;
    if (factor_.emplace(problem_.covariance, n_, margin).add_all_units() == n_) return;
    factor_.reset();
    factor_covariance(matrix, n_, kWhat);
  }

  std::size_t n_;
  CheckedProblem problem_;
  std::vector<double> own_matrix_;
  bool definite_ = false;  // Known to be positive definite, so that the optimum is unique.
  std::optional<BorderedFactor> factor_;
};

}  // namespace

Allocation solve_allocation(const AllocationProblem& problem) {
  Solver solver(problem);
  if (!solver.correlated()) return solver.by_water_filling();
  std::optional<Allocation> pivoted = solver.by_block_pivoting();
  return pivoted ? std::move(*pivoted) : solver.by_active_set();
}

Allocation solve_by_water_filling(const AllocationProblem& problem) {
  const Solver solver(problem);
  if (solver.correlated()) {
    throw InputError("water-filling needs uncorrelated units, but the covariance is not diagonal");
  }
  return solver.by_water_filling();
}

Allocation solve_by_active_set(const AllocationProblem& problem) {
  check_dense_size(problem.means.size());
  return Solver(problem).by_active_set();
}

}  // namespace firmwatt
