#include "engine/studies/allocate/allocate_tables.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/parameters/precision.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/solver/factor.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

/// The problem with the covariance of the logarithms in place of that of the outputs.
AllocationProblem in_logarithms(AllocationProblem problem) {
  const std::vector<double>& means = problem.means;
  const std::size_t n = means.size();
  for (std::size_t i = 0; i < n; ++i) {
    if (means[i] < 1e-30) {
      throw InputError(
          phrase("--model gbm needs every mean above 0, and unit {} has {}; use --model normal",
                 i + 1, means[i]));
    }
    problem.variances[i] = std::log1p(problem.variances[i] / (means[i] * means[i]));
  }
  for (std::size_t entry = 0; entry < problem.covariance.size(); ++entry) {
    const double ratio = problem.covariance[entry] / (means[entry / n] * means[entry % n]);
    if (ratio <= -1) {
      throw InputError(phrase(
          "--model gbm cannot give units {} and {} a covariance as low as {}; use --model normal",
          entry / n + 1, entry % n + 1, problem.covariance[entry]));
    }
    problem.covariance[entry] = std::log1p(ratio);
  }
  return problem;
}

}  // namespace

template <typename T>
AllocateTables<T>::AllocateTables(const AllocationProblem& problem, Model model,
                                  const std::vector<std::vector<double>>& portfolios,
                                  const std::vector<double>& scales)
    : portfolios_(portfolios.size()), weights_(problem.means.size() * kernels::kMaxPortfolios) {
  const std::size_t n = problem.means.size();
  const bool lognormal = model == Model::kGbm;
  const AllocationProblem shocks = lognormal ? in_logarithms(problem) : problem;
  const bool correlated = !shocks.covariance.empty();
  CovarianceFactor factor{};
  if (correlated) {
    factor = factor_covariance(
        shocks.covariance, n,
        lognormal ? phrase("--model gbm: the logarithms' covariance ln(1 + R_ij / (m_i m_j))")
                  : "the covariance");
  }
  draws_ = correlated ? factor.rank : n;

  for (std::size_t row = 0; row < n; ++row) {
    const std::size_t unit = correlated ? factor.order[row] : row;
    const double spread = std::sqrt(shocks.variances[unit]);
    const double to_shock = lognormal ? std::numbers::log2e : (spread > 0 ? 1 / spread : 0);
    if (correlated) {
      rows_.push_back({factor_.size(), 0, std::min(row + 1, draws_)});
      for (std::size_t j = 0; j < rows_.back().length; ++j) {
        factor_.push_back(static_cast<T>(factor.rows[row * draws_ + j] * to_shock));
      }
    } else {
      rows_.push_back({row, row, 1});
      factor_.push_back(static_cast<T>(spread * to_shock));
    }
    const double unit_scale = spread == 0 ? 0 : (lognormal ? problem.means[unit] : spread);
    if (lognormal) {
      log2_bias_.push_back(static_cast<T>(-spread * spread / 2 * std::numbers::log2e));
      if (spread > 0) {
        check_reach<T>(std::abs(std::log2(unit_scale / std::sqrt(problem.variances[unit]))),
                       "with --model gbm, a unit's mean or standard deviation");
      }
    }
    for (std::size_t p = 0; p < portfolios_; ++p) {
      weights_[row * kernels::kMaxPortfolios + p] =
          static_cast<T>(portfolios[p][unit] * unit_scale / scales[p]);
    }
  }
  // Any other order of these sums would change the bits of f64.
  if (sizeof(T) == sizeof(float) && !lognormal) fold_weights();
}

/// A portfolio of normal units is linear in the draws, so its weights times the factor give it in
/// one sum.
template <typename T>
void AllocateTables<T>::fold_weights() {
  std::vector<double> folded(portfolios_ * draws_);
  for (std::size_t unit = 0; unit < rows_.size(); ++unit) {
    const kernels::FactorRow& row = rows_[unit];
    for (std::size_t p = 0; p < portfolios_; ++p) {
      const double weight = weights_[unit * kernels::kMaxPortfolios + p];
      for (std::size_t j = 0; j < row.length; ++j)
        folded[p * draws_ + row.first_draw + j] += weight * factor_[row.start + j];
    }
  }
  factor_.assign(folded.begin(), folded.end());
  weights_.clear();
}

template class AllocateTables<float>;
template class AllocateTables<double>;

}  // namespace firmwatt
