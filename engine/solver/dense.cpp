#include "engine/solver/dense.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace firmwatt {

const kernels::AlgebraKernels& fastest_algebra() {
  static const kernels::AlgebraKernels algebra = kernels::algebra_kernels(kernels::widest_target());
  return algebra;
}

double dot_product(const double* a, const double* b, std::size_t size) {
  return fastest_algebra().dot(a, b, size);
}

void multiply_symmetric(std::span<const double> matrix, const std::vector<double>& x,
                        std::vector<double>& product) {
  fastest_algebra().combine_rows(matrix.data(), x.data(), x.size(), product.data());
}

double compensated_sum(const std::vector<double>& values) {
  double sum = 0;
  double lost = 0;
  for (const double value : values) {
    const double next = sum + value;
    lost += std::abs(sum) >= std::abs(value) ? (sum - next) + value : (value - next) + sum;
    sum = next;
  }
  return sum + lost;
}

CovarianceFactor pivoted_cholesky(const std::vector<double>& matrix, std::size_t n,
                                  std::size_t eligible, double tolerance) {
  std::vector<std::size_t> order(n);
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::vector<double> remaining(n);
  for (std::size_t i = 0; i < n; ++i) remaining[i] = matrix[i * n + i];
  std::vector<double> by_unit(n * eligible);
  std::size_t rank = 0;
  for (; rank < eligible; ++rank) {
    std::size_t best = rank;
    for (std::size_t r = rank + 1; r < eligible; ++r) {
      if (remaining[order[r]] > remaining[order[best]]) best = r;
    }
    const std::size_t pivot = order[best];
    if (!(remaining[pivot] > tolerance)) break;
    std::swap(order[rank], order[best]);
    double* pivot_row = &by_unit[pivot * eligible];
    pivot_row[rank] = std::sqrt(remaining[pivot]);
    for (std::size_t r = rank + 1; r < n; ++r) {
      const std::size_t unit = order[r];
      double* row = &by_unit[unit * eligible];
      row[rank] = (matrix[pivot * n + unit] - dot_product(row, pivot_row, rank)) / pivot_row[rank];
      remaining[unit] -= row[rank] * row[rank];
    }
  }
  std::vector<double> rows(n * rank);
  for (std::size_t r = 0; r < n; ++r) {
    std::copy_n(by_unit.data() + order[r] * eligible, rank, rows.data() + r * rank);
  }
  return {rank, std::move(order), std::move(rows)};
}

double schur_entry(const std::vector<double>& matrix, const CovarianceFactor& factor, std::size_t r,
                   std::size_t s) {
  const double* rows = factor.rows.data();
  return matrix[factor.order[r] * factor.order.size() + factor.order[s]] -
         dot_product(rows + r * factor.rank, rows + s * factor.rank, factor.rank);
}

bool UpdatedCholesky::append(std::vector<double> row, double floor) {
  substitute_forward(row);
  const double pivot = row.back() - dot_product(row.data(), row.data(), size());
  row.back() = std::sqrt(std::max(std::abs(pivot), floor));
  rows_.push_back(std::move(row));
  return pivot > floor;
}

void UpdatedCholesky::remove(std::size_t index) {
  rows_.erase(rows_.begin() + static_cast<std::ptrdiff_t>(index));
  // Each later row now has one entry too many, which a Givens rotation of two columns clears.
  std::vector<std::pair<double, double>> rotations;
  for (std::size_t r = index; r < size(); ++r) {
    std::vector<double>& row = rows_[r];
    double carried = row[index];
    for (std::size_t c = index; c < r; ++c) {
      const auto [cosine, sine] = rotations[c - index];
      row[c] = cosine * carried + sine * row[c + 1];
      carried = cosine * row[c + 1] - sine * carried;
    }
    row[r] = std::sqrt(carried * carried + row.back() * row.back());
    rotations.emplace_back(carried / row[r], row.back() / row[r]);
    row.pop_back();
  }
}

void UpdatedCholesky::solve(std::vector<double>& b) const {
  substitute_forward(b);
  for (std::size_t r = size(); r-- > 0;) {
    const double value = b[r] /= rows_[r][r];
    for (std::size_t c = 0; c < r; ++c) b[c] -= value * rows_[r][c];
  }
}

void UpdatedCholesky::substitute_forward(std::vector<double>& b) const {
  for (std::size_t r = 0; r < size(); ++r) {
    b[r] = (b[r] - dot_product(rows_[r].data(), b.data(), r)) / rows_[r][r];
  }
}

}  // namespace firmwatt
