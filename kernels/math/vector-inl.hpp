// Vector types, and the exact operations that AVX-512 does in one instruction and other targets
// in several. Being exact, they give the same bits either way.

#if defined(FIRMWATT_VECTOR_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_VECTOR_INL
#undef FIRMWATT_VECTOR_INL
#else
#define FIRMWATT_VECTOR_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <cstddef>
#include <limits>

#include "kernels/math/tables.hpp"
#include "kernels/plans.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <typename T>
using Tag = hn::ScalableTag<T>;
template <typename T>
using Vec = hn::Vec<Tag<T>>;
/// The unsigned vector with the same lanes as Vec<T>.
template <typename T>
using Bits = Vec<hwy::MakeUnsigned<T>>;

template <typename T>
inline constexpr std::size_t kLanes = hn::MaxLanes(Tag<T>());
template <typename T>
inline constexpr bool kIsDouble = sizeof(T) == sizeof(double);
template <typename T>
inline constexpr int kMantissaBits = std::numeric_limits<T>::digits - 1;
/// Adding this rounds a small value to an integer, which appears in the sum's low bits.
template <typename T>
inline constexpr T kRounder = static_cast<T>(3ULL << (kMantissaBits<T> - 1));

template <typename T>
HWY_INLINE Vec<T> splat(T value) {
  return hn::Set(Tag<T>(), value);
}

template <typename T>
HWY_INLINE Bits<T> to_bits(Vec<T> v) {
  return hn::BitCast(Tag<hwy::MakeUnsigned<T>>(), v);
}

template <typename T>
HWY_INLINE Vec<T> from_bits(Bits<T> bits) {
  return hn::BitCast(Tag<T>(), bits);
}

template <typename T>
HWY_INLINE Vec<T> gather(const T* table, Bits<T> index) {
  return hn::GatherIndex(Tag<T>(), table, hn::BitCast(Tag<hwy::MakeSigned<T>>(), index));
}

/// The entry that the low four bits of `index` name.
template <typename T>
HWY_INLINE Vec<T> lookup(const tables::Table<T>& table, Bits<T> index) {
#if HWY_TARGET == HWY_AVX3
  if constexpr (kIsDouble<T>) {
    return {_mm512_permutex2var_pd(_mm512_load_pd(table.entry), index.raw,
                                   _mm512_load_pd(table.entry + 8))};
  } else {
    return {_mm512_maskz_permutexvar_ps(0xFFFF, index.raw, _mm512_load_ps(table.entry))};
  }
#else
  return gather<T>(table.entry, hn::And(index, splat<hwy::MakeUnsigned<T>>(tables::kSegments - 1)));
#endif
}

/// x less the nearest integer, for |x| < 2^22.
template <typename T>
HWY_INLINE Vec<T> fraction(Vec<T> x) {
#if HWY_TARGET == HWY_AVX3
  if constexpr (kIsDouble<T>) {
    return {_mm512_maskz_reduce_pd(0xFF, x.raw, 0)};
  } else {
    return {_mm512_maskz_reduce_ps(0xFFFF, x.raw, 0)};
  }
#else
  return x - ((x + splat(kRounder<T>)) - splat(kRounder<T>));
#endif
}

/// floor(log2 x), for a positive normal x.
template <typename T>
HWY_INLINE Vec<T> exponent(Vec<T> x) {
#if HWY_TARGET == HWY_AVX3
  if constexpr (kIsDouble<T>) {
    return {_mm512_maskz_getexp_pd(0xFF, x.raw)};
  } else {
    return {_mm512_maskz_getexp_ps(0xFFFF, x.raw)};
  }
#else
  constexpr T kBias = std::numeric_limits<T>::max_exponent - 1;
  const Bits<T> biased = hn::ShiftRight<kMantissaBits<T>>(to_bits<T>(x));
  return hn::Or(from_bits<T>(biased), splat(kRounder<T>)) - splat(kRounder<T> + kBias);
#endif
}

/// x / 2^exponent(x), in [1, 2).
template <typename T>
HWY_INLINE Vec<T> mantissa(Vec<T> x) {
  const Bits<T> mask = splat<hwy::MakeUnsigned<T>>((1ULL << kMantissaBits<T>)-1);
  return from_bits<T>(hn::OrAnd(to_bits<T>(splat<T>(1)), to_bits<T>(x), mask));
}

template <typename T, std::size_t N>
HWY_INLINE Vec<T> horner(const std::array<T, N>& coefficients, Vec<T> x) {
  Vec<T> sum = splat(coefficients[N - 1]);
#pragma GCC unroll 16
  for (std::size_t i = 2; i <= N; ++i) sum = hn::MulAdd(sum, x, splat(coefficients[N - i]));
  return sum;
}

/// Adds the lanes, widened to f64, to `sums`.
template <typename T>
HWY_INLINE void add_widened(Vec<T> v, double* sums) {
  HWY_ALIGN T lanes[kLanes<T>];
  hn::Store(v, Tag<T>(), lanes);
  for (std::size_t i = 0; i < kLanes<T>; ++i) sums[i] += lanes[i];
}

/// Stores the lanes, widened to f64.
template <typename T>
HWY_INLINE void store_widened(Vec<T> v, double* out) {
  for (std::size_t i = 0; i < kLanes<T>; ++i) out[i] = 0;
  add_widened<T>(v, out);
}

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
