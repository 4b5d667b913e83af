#include "engine/solver/factor.hpp"

#include <fmt/format.h>

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/solver/dense.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

// An error in a correlation up to this size is taken for rounding.
constexpr double kCorrelationRounding = 1e-10;

[[noreturn]] void refuse_indefinite(const std::vector<double>& matrix, std::size_t n,
                                    std::string_view what) {
  const auto size = static_cast<Eigen::Index>(n);
  const Eigen::MatrixXd copy = Eigen::Map<const Eigen::MatrixXd>(matrix.data(), size, size);
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(copy, Eigen::EigenvaluesOnly);
  const double lowest = solver.eigenvalues()(0);
  throw InputError(fmt::format(
      "{} is not positive semidefinite: {}, and all must be at least 0", what,
      lowest < 0 ? fmt::format("it has the eigenvalue {:.6g}", lowest)
                 : "it has a negative eigenvalue too small to compute beside the largest"));
}

void check_finite_square(const std::vector<double>& matrix, std::size_t n, std::string_view what) {
  if (matrix.size() != n * n) {
    throw InputError(
        fmt::format("{} has {} entries, but {} units need {}", what, matrix.size(), n, n * n));
  }
  for (std::size_t k = 0; k < matrix.size(); ++k) {
    if (!std::isfinite(matrix[k])) {
      throw InputError(fmt::format("{} has {} in row {}, column {}; every entry must be finite",
                                   what, matrix[k], k / n + 1, k % n + 1));
    }
  }
}

}  // namespace

CovarianceFactor factor_covariance(const std::vector<double>& matrix, std::size_t n,
                                   std::string_view what) {
  check_finite_square(matrix, n, what);
  std::vector<double> deviations(n);
  for (std::size_t i = 0; i < n; ++i) deviations[i] = std::sqrt(std::abs(matrix[i * n + i]));

  std::vector<double> correlation(n * n);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = i; j < n; ++j) {
      const double entry = matrix[i * n + j];
      const double mirror = matrix[j * n + i];
      const double scale = deviations[i] * deviations[j];
      if (std::abs(entry - mirror) > kCorrelationRounding * scale) {
        throw InputError(
            fmt::format("{0} is not symmetric: row {1}, column {2} is {3}, but row {2}, column {1} "
                        "is {4}; the two must be equal",
                        what, i + 1, j + 1, entry, mirror));
      }
      // A covariance beside a zero variance gives infinity, which the last check refuses.
      correlation[i * n + j] = correlation[j * n + i] =
          entry == 0 ? 0 : (entry + (mirror - entry) / 2) / scale;
    }
  }

  const double noise = static_cast<double>(n + 32) * std::numeric_limits<double>::epsilon();
  CovarianceFactor factor = pivoted_cholesky(correlation, n, n, noise);
  for (std::size_t r = factor.rank; r < n; ++r) {
    for (std::size_t s = r; s < n; ++s) {
      if (!(std::abs(schur_entry(correlation, factor, r, s)) <= kCorrelationRounding)) {
        refuse_indefinite(matrix, n, what);
      }
    }
  }
  for (std::size_t r = 0; r < n; ++r) {
    for (std::size_t c = 0; c < factor.rank; ++c) {
      factor.rows[r * factor.rank + c] *= deviations[factor.order[r]];
    }
  }
  return factor;
}

}  // namespace firmwatt
