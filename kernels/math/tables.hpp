// The polynomials and small tables behind the vector maths.
#pragma once

#include <array>
#include <cstddef>

#include "kernels/math/fit.hpp"

namespace firmwatt::kernels::tables {

template <typename T>
constexpr std::size_t terms(std::size_t in_f64, std::size_t in_f32) {
  return sizeof(T) == sizeof(double) ? in_f64 : in_f32;
}

/// Sixteen entries fill at most two AVX-512 registers, so that a lookup is one permute.
inline constexpr std::size_t kSegments = 16;

/// Two values for each segment, laid out both ways: targets permute columns or load rows.
template <typename T>
struct alignas(64) Table {
  T columns[2][kSegments];
  T rows[kSegments][2];

  constexpr void set(std::size_t segment, std::size_t column, T value) {
    columns[column][segment] = rows[segment][column] = value;
  }
};

/// (2^r - 1) / r on [-1/2, 1/2].
template <typename T>
inline constexpr auto kExp2 = fit::polynomial<T, terms<T>(9, 5)>(
    [](fit::Real r) { return fit::kLn2 * fit::factorial_series(r * fit::kLn2, 1, 1); }, -0.5L,
    0.5L);

/// sin(πt/2) / t and cos(πt/2) as polynomials in t^2 on [0, 1].
template <typename T>
inline constexpr auto kSine = fit::polynomial<T, terms<T>(7, 5)>(
    [](fit::Real square) {
      return fit::kPi / 2 * fit::factorial_series(-square * fit::kPi * fit::kPi / 4, 1, 2);
    },
    0, 1);
template <typename T>
inline constexpr auto kCosine = fit::polynomial<T, terms<T>(8, 5)>(
    [](fit::Real square) { return fit::factorial_series(-square * fit::kPi * fit::kPi / 4, 0, 2); },
    0, 1);

/// -2 ln(1 + t) / t on [-1/32, 1/32].
template <typename T>
inline constexpr auto kLog = fit::polynomial<T, terms<T>(7, 4)>(
    [](fit::Real t) { return -2 * fit::log1p_ratio(t); }, -1 / 32.0L, 1 / 32.0L);

/// 1 / c and -2 ln(c / 2) for a point c in each sixteenth of [1, 2). The last is 2, which keeps the
/// logarithm's relative accuracy as its argument approaches 1.
template <typename T>
inline constexpr Table<T> kLogPoints = [] {
  Table<T> table{};
  for (std::size_t j = 0; j < kSegments; ++j) {
    const auto inverse =
        static_cast<T>(j + 1 == kSegments ? 0.5L : 1 / (1 + (j + 0.5L) / kSegments));
    const fit::Real x = 2.0L * inverse - 1;
    table.set(j, 0, inverse);
    table.set(j, 1, static_cast<T>(2 * x * fit::log1p_ratio(x)));
  }
  return table;
}();

template <typename T>
inline constexpr fit::Real kTailWidth = sizeof(T) == sizeof(double) ? 0.495L : 0.375L;

template <typename T>
inline constexpr std::size_t kTailTerms = terms<T>(10, 5);

/// Φ(-x) on segments of kTailWidth, one table for each two powers of the offset from a segment's
/// middle. The last segment is exactly 0, so that a saturated hedge holds exactly 0 or -1 units.
template <typename T>
inline constexpr auto kTail = [] {
  constexpr std::size_t kTerms = kTailTerms<T>;
  std::array<Table<T>, (kTerms + 1) / 2> powers{};
  for (std::size_t j = 0; j + 1 < kSegments; ++j) {
    const auto segment = fit::polynomial<T, kTerms>(
        [j](fit::Real r) { return fit::normal_tail((j + 0.5L + r) * kTailWidth<T>); }, -0.5L, 0.5L);
    for (std::size_t i = 0; i < kTerms; ++i) powers[i / 2].set(j, i % 2, segment[i]);
  }
  return powers;
}();

}  // namespace firmwatt::kernels::tables
