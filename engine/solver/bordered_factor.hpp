#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "engine/solver/dense.hpp"
#include "kernels/algebra/algebra.hpp"

namespace firmwatt {

/// L D Lᵀ of a symmetric matrix K that grows by rows. A row belongs to a unit, and then holds its
/// covariances with the other units, or is a pin: a single 1 in the column of an earlier row, which
/// forces that row's unknown to 0. So a pin on a pin cancels it. Each batch of rows is padded to
/// whole strips.
class BorderedFactor {
 public:
  static constexpr std::size_t kNoUnit = ~std::size_t{0};

  /// `covariance` is n×n, symmetric and must outlive the factor. Each variance is raised by
  /// `shift` times itself, and a variance of 0 by next to nothing.
  BorderedFactor(std::span<const double> covariance, std::size_t n, double shift,
                 const kernels::AlgebraKernels& algebra = fastest_algebra());

  /// The unit of each row, or kNoUnit for pins and padding.
  [[nodiscard]] const std::vector<std::size_t>& units() const { return units_; }
  [[nodiscard]] std::size_t size() const { return units_.size(); }
  /// Whether a batch of units and one of pins would fit. After clear(), all units do.
  [[nodiscard]] bool has_room(std::size_t rows) const;
  void clear();

  /// Returns how many of the units had a positive pivot before one did not. Unless all did, the
  /// factor is of no use until it is cleared.
  std::size_t add_units(std::span<const std::size_t> units);
  std::size_t add_all_units();
  /// `rows` must ascend. The later they are, the less this costs.
  void add_pins(std::span<const std::size_t> rows);

  /// Applies L⁻¹ to x, which is already done for the rows before `done`, an earlier size().
  void forward(std::vector<double>& x, std::size_t done = 0) const;
  /// aᵀK⁻¹b, from a and b after forward().
  [[nodiscard]] double inverse_product(const std::vector<double>& a,
                                       const std::vector<double>& b) const;
  /// Turns b after forward() into K⁻¹b.
  void backward(std::vector<double>& x);

 private:
  void add_strips(std::size_t rows, std::size_t first);
  void copy_covariances(std::size_t strip, double* out) const;

  std::span<const double> covariance_;
  std::size_t n_;
  double shift_;
  kernels::AlgebraKernels algebra_;
  std::size_t capacity_;
  std::unique_ptr<double[]> memory_;
  double* scratch_ = nullptr;
  double* unused_ = nullptr;
  std::vector<kernels::Strip> strips_;
  std::vector<std::size_t> units_;
  std::vector<double> inverse_pivots_;
};

}  // namespace firmwatt
