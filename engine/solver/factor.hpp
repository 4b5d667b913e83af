#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

namespace firmwatt {

/// F with F Fᵀ = R.
struct CovarianceFactor {
  std::size_t rank = 0;
  std::vector<std::size_t> order;  ///< Row r belongs to unit order[r].
  std::vector<double> rows;        ///< n×rank, row-major and lower trapezoidal.
};

/// Whether an n×n matrix is symmetric to the last bit.
bool is_exactly_symmetric(const std::vector<double>& matrix, std::size_t n);

/// The mean of the matrix and its transpose. Throws InputError, naming `what`, unless it is n×n,
/// finite, and symmetric up to rounding.
std::vector<double> symmetrized(const std::vector<double>& matrix, std::size_t n,
                                std::string_view what);

/// The rounding error of a factorisation of n×n correlations.
double factor_noise(std::size_t n);

/// Factors an n×n row-major matrix. Rank is judged on the correlations, so the units' variances may
/// differ by any factor. Throws InputError, naming `what`, unless the matrix is finite, symmetric
/// and positive semidefinite up to rounding.
CovarianceFactor factor_covariance(const std::vector<double>& matrix, std::size_t n,
                                   std::string_view what);

}  // namespace firmwatt
