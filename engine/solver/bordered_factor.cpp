#include "engine/solver/bordered_factor.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>

namespace firmwatt {
namespace {

using kernels::kStripRows;

// Rows factored in one pass over L. They stay in the second-level cache meanwhile.
constexpr std::size_t kPassRows = 48;
constexpr double kNextToNoVariance = 1e-300;

}  // namespace

BorderedFactor::BorderedFactor(std::span<const double> covariance, std::size_t n, double shift,
                               const kernels::AlgebraKernels& algebra)
    : covariance_(covariance), n_(n), shift_(shift), algebra_(algebra), capacity_(n + n / 3 + 64) {
  // Left uninitialised, the part that stays unused costs no memory.
  memory_ = std::make_unique_for_overwrite<double[]>(
      capacity_ * kPassRows + capacity_ * (capacity_ + kStripRows) / 2 + kStripRows);
  const std::size_t misalignment = reinterpret_cast<std::uintptr_t>(memory_.get()) % 64;
  scratch_ = memory_.get() + (64 - misalignment) / sizeof(double);
  clear();
}

bool BorderedFactor::has_room(std::size_t rows) const {
  return size() + rows + 2 * kStripRows <= capacity_;
}

void BorderedFactor::clear() {
  unused_ = scratch_ + capacity_ * kPassRows;
  strips_.clear();
  units_.clear();
}

void BorderedFactor::add_strips(std::size_t rows, std::size_t first) {
  for (std::size_t row = 0; row < rows; row += kStripRows) {
    strips_.push_back({unused_, first});
    unused_ += (strips_.size() * kStripRows - first) * kStripRows;
  }
  units_.resize(strips_.size() * kStripRows, kNoUnit);
  inverse_pivots_.resize(size());
}

void BorderedFactor::copy_covariances(std::size_t strip, double* out) const {
  const std::size_t top = strip * kStripRows;
  const std::size_t columns = top + kStripRows;
  const double* rows[kStripRows];
  for (std::size_t r = 0; r < kStripRows; ++r) {
    rows[r] = covariance_.data() + (units_[top + r] == kNoUnit ? 0 : units_[top + r] * n_);
  }
  for (std::size_t k = 0; k < columns; ++k) {
    const std::size_t unit = units_[k];
    double* column = out + k * kStripRows;
    if (unit == kNoUnit) {
      std::fill_n(column, kStripRows, 0.0);
    } else {
      for (std::size_t r = 0; r < kStripRows; ++r) column[r] = rows[r][unit];
    }
  }
  for (std::size_t r = 0; r < kStripRows; ++r) {
    double& diagonal = out[(top + r) * kStripRows + r];
    if (units_[top + r] == kNoUnit) {
      for (std::size_t k = 0; k < columns; ++k) out[k * kStripRows + r] = 0;
      diagonal = 1;
    } else {
      diagonal += diagonal == 0 ? kNextToNoVariance : shift_ * diagonal;
    }
  }
}

std::size_t BorderedFactor::add_units(std::span<const std::size_t> units) {
  for (std::size_t done = 0; done < units.size(); done += kPassRows) {
    const std::size_t count = std::min(kPassRows, units.size() - done);
    const std::size_t top = size();
    const std::size_t begin = strips_.size();
    add_strips(count, 0);
    std::copy_n(&units[done], count, &units_[top]);
    for (std::size_t s = begin; s < strips_.size(); ++s) {
      copy_covariances(s, scratch_ + (s - begin) * size() * kStripRows);
    }
    algebra_.extend(strips_.data(), begin, strips_.size(), scratch_, inverse_pivots_.data());
    for (std::size_t r = 0; r < count; ++r) {
      const double pivot = 1 / inverse_pivots_[top + r];
      if (!(pivot > 0 && inverse_pivots_[top + r] > 0)) return done + r;
    }
  }
  return units.size();
}

std::size_t BorderedFactor::add_all_units() {
  std::vector<std::size_t> all(n_);
  std::iota(all.begin(), all.end(), std::size_t{0});
  return add_units(all);
}

void BorderedFactor::add_pins(std::span<const std::size_t> rows) {
  // Short passes skip more of the leading zeros.
  constexpr std::size_t kPinRows = kPassRows / 2;
  for (std::size_t done = 0; done < rows.size(); done += kPinRows) {
    const std::size_t count = std::min(kPinRows, rows.size() - done);
    const std::size_t top = size();
    const std::size_t begin = strips_.size();
    const std::size_t first = rows[done] / kStripRows * kStripRows;
    add_strips(count, first);
    const std::size_t columns = size() - first;
    std::fill_n(scratch_, (size() - top) * columns, 0.0);
    for (std::size_t r = 0; top + r < size(); ++r) {
      const std::size_t column = (r < count ? rows[done + r] : top + r) - first;
      scratch_[(r / kStripRows * columns + column) * kStripRows + r % kStripRows] = 1;
    }
    algebra_.extend(strips_.data(), begin, strips_.size(), scratch_, inverse_pivots_.data());
  }
}

void BorderedFactor::forward(std::vector<double>& x, std::size_t done) const {
  algebra_.forward(strips_.data(), done / kStripRows, strips_.size(), x.data());
}

double BorderedFactor::inverse_product(const std::vector<double>& a,
                                       const std::vector<double>& b) const {
  double sum = 0;
  for (std::size_t row = 0; row < size(); ++row) sum += a[row] * inverse_pivots_[row] * b[row];
  return sum;
}

void BorderedFactor::backward(std::vector<double>& x) {
  for (std::size_t row = 0; row < size(); ++row) x[row] *= inverse_pivots_[row];
  algebra_.backward(strips_.data(), strips_.size(), x.data(), scratch_);
}

}  // namespace firmwatt
