#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/solver/factor.hpp"
#include "kernels/algebra/algebra.hpp"

// Dense building blocks. The order of every sum is fixed, whatever the machine.
namespace firmwatt {

const kernels::AlgebraKernels& fastest_algebra();

double dot_product(const double* a, const double* b, std::size_t size);

/// Sets `product`, of the size of x, to matrix · x. The zeros of x cost nothing.
void multiply_symmetric(std::span<const double> matrix, const std::vector<double>& x,
                        std::vector<double>& product);

/// Σ values, with the rounding error of each addition carried along.
double compensated_sum(const std::vector<double>& values);

/// Cholesky with diagonal pivoting among the first `eligible` rows, until no pivot exceeds
/// `tolerance`.
CovarianceFactor pivoted_cholesky(const std::vector<double>& matrix, std::size_t n,
                                  std::size_t eligible, double tolerance);

/// What `factor` leaves unexplained of the entry that belongs to its rows r and s.
double schur_entry(const std::vector<double>& matrix, const CovarianceFactor& factor, std::size_t r,
                   std::size_t s);

/// The Cholesky factor L of a matrix that gains and loses rows, each in quadratic time.
class UpdatedCholesky {
 public:
  [[nodiscard]] std::size_t size() const { return rows_.size(); }
  void clear() { rows_.clear(); }

  /// Adds a last row, diagonal entry included. Its squared pivot is raised to `floor` if smaller,
  /// and the result is then false.
  bool append(std::vector<double> row, double floor);
  void remove(std::size_t index);

  /// Overwrites b with the solution of L Lᵀ x = b.
  void solve(std::vector<double>& b) const;

 private:
  void substitute_forward(std::vector<double>& b) const;

  std::vector<std::vector<double>> rows_;
};

}  // namespace firmwatt
