// Another optimum exists exactly if the weights can move along some d ≠ 0 with R d = 0.
#include <algorithm>
#include <cmath>

#include "engine/solver/dense.hpp"
#include "engine/solver/optimum.hpp"

namespace firmwatt {
namespace {

constexpr double kTieTolerance = 1e-11;

// A weight that may change. At a bound, `sign` is the only way it can go.
struct LooseWeight {
  std::size_t unit;
  double sign;
};

// Adds the outer product of `row`, scaled to a largest entry of 1.
void add_constraint_row(std::vector<double>& gram, std::vector<double> row) {
  double largest = 0;
  for (const double entry : row) largest = std::max(largest, std::abs(entry));
  if (largest == 0) return;
  for (double& entry : row) entry /= largest;
  for (std::size_t i = 0; i < row.size(); ++i) {
    for (std::size_t j = 0; j < row.size(); ++j) gram[i * row.size() + j] += row[i] * row[j];
  }
}

// G, with dᵀG d = 0 exactly if the move d changes neither the variance nor a tight constraint.
// Its extra last row stands for a growing surplus over the demand.
std::vector<double> gram_of_moves(const CheckedProblem& problem, bool critical,
                                  const std::vector<LooseWeight>& loose) {
  const std::vector<double> scales = unit_scales(problem);
  const bool budget = problem.form == Form::kBudget;
  const std::size_t size = loose.size() + 1;
  const LooseWeight steadiest = *std::ranges::min_element(
      loose, {}, [&](const LooseWeight& weight) { return scales[weight.unit]; });
  std::vector<double> ones(size);
  std::vector<double> outputs(size);
  for (std::size_t i = 0; i < loose.size(); ++i) {
    const auto [unit, sign] = loose[i];
    ones[i] = sign / scales[unit];
    outputs[i] = ones[i] * (problem.means[unit] - (budget ? problem.means[steadiest.unit] : 0));
    outputs.back() = std::min(outputs.back(), -std::abs(outputs[i]));
  }
  std::vector<double> gram(size * size);
  for (std::size_t i = 0; i < loose.size(); ++i) {
    for (std::size_t j = 0; j < loose.size(); ++j) {
      gram[i * size + j] =
          ones[i] * ones[j] * problem.covariance[loose[i].unit * scales.size() + loose[j].unit];
    }
  }
  if (budget) add_constraint_row(gram, ones);
  if (critical) add_constraint_row(gram, outputs);
  if (gram.back() == 0) gram.back() = 1;  // The surplus alone is no move.
  return gram;
}

// Whether dᵀG d = 0 for some d ≠ 0 whose entries after the first `two_way` are at least 0.
bool has_null_move(const std::vector<double>& gram, std::size_t size, std::size_t two_way) {
  const CovarianceFactor factor = pivoted_cholesky(gram, size, two_way, kTieTolerance);
  if (factor.rank < two_way) return true;
  // With the two-way moves eliminated, this is itself an allocation problem in the budget form.
  CheckedProblem rest;
  std::vector<double> matrix;
  for (std::size_t r = two_way; r < size; ++r) {
    for (std::size_t s = two_way; s < size; ++s) {
      matrix.push_back(schur_entry(gram, factor, r, s));
    }
    rest.means.push_back(0);
    rest.variances.push_back(schur_entry(gram, factor, r, r));
    if (rest.variances.back() <= kTieTolerance) return true;
  }
  rest.covariance = matrix;
  return certify_optimum(rest, search_active_sets(rest)).variance <= kTieTolerance;
}

}  // namespace

bool is_unique_correlated(const CheckedProblem& problem, const Allocation& allocation) {
  const std::vector<double>& weights = allocation.weights;
  const std::vector<double> scales = unit_scales(problem);
  const double spread = dot_product(scales.data(), weights.data(), weights.size());
  std::vector<LooseWeight> loose;
  std::vector<LooseWeight> one_way;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const double force = allocation.multipliers.lower[i] + allocation.multipliers.upper[i];
    if (force > 1e-9 * spread * (scales[i] + spread)) continue;  // Held in every optimum.
    if (weights[i] * scales[i] <= kTieTolerance * spread) {
      one_way.push_back({i, 1});
    } else if (problem.form == Form::kBox && weights[i] >= 1 - kTieTolerance) {
      one_way.push_back({i, -1});
    } else {
      loose.push_back({i, 1});
    }
  }
  const std::size_t two_way = loose.size();
  loose.insert(loose.end(), one_way.begin(), one_way.end());
  return loose.empty() || !has_null_move(gram_of_moves(problem, allocation.critical, loose),
                                         loose.size() + 1, two_way);
}

// Only the weights of firm (zero-variance) units can differ between optima.
bool is_unique_uncorrelated(const CheckedProblem& problem, const Allocation& allocation) {
  std::vector<double> firm_means;
  std::size_t firm_in_use = 0;
  for (std::size_t i = 0; i < problem.means.size(); ++i) {
    if (problem.variances[i] > 0) continue;
    firm_means.push_back(problem.means[i]);
    if (allocation.weights[i] > 0) ++firm_in_use;
  }
  if (firm_means.empty()) return true;
  if (problem.form == Form::kBudget) {
    return firm_in_use <= 1 && (firm_means.size() == 1 || allocation.critical);
  }
  if (std::ranges::count(firm_means, 0.0) > 0) return false;
  std::erase_if(firm_means, [](double mean) { return mean < 0; });
  return compensated_sum(firm_means) <= problem.demand;
}

}  // namespace firmwatt
