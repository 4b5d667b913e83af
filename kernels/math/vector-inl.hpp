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

#include "kernels/math/pack-inl.hpp"
#include "kernels/math/tables.hpp"
#include "kernels/plans.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

template <typename T>
using Tag = hn::ScalableTag<T>;
template <typename T>
using Vec = Pack<hn::Vec<Tag<T>>>;
/// The unsigned vector with the same lanes as Vec<T>.
template <typename T>
using Bits = Vec<hwy::MakeUnsigned<T>>;

template <typename T>
inline constexpr std::size_t kPartLanes = hn::MaxLanes(Tag<T>());
template <typename T>
inline constexpr std::size_t kLanes = kPartLanes<T>* kParts;
template <typename T>
inline constexpr bool kIsDouble = sizeof(T) == sizeof(double);
template <typename T>
inline constexpr int kMantissaBits = std::numeric_limits<T>::digits - 1;
/// Adding this rounds a small value to an integer, which appears in the sum's low bits.
template <typename T>
inline constexpr T kRounder = static_cast<T>(3ULL << (kMantissaBits<T> - 1));

template <typename T>
HWY_INLINE auto splat(T value) {
  Vec<T> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = hn::Set(Tag<T>(), value);
  return out;
}

template <typename T>
HWY_INLINE auto load(const T* values) {
  Vec<T> out;
  for (std::size_t i = 0; i < kParts; ++i)
    out.part[i] = hn::LoadU(Tag<T>(), values + i * kPartLanes<T>);
  return out;
}

template <typename T>
HWY_INLINE void store(const Vec<T>& v, T* out) {
  for (std::size_t i = 0; i < kParts; ++i) hn::StoreU(v.part[i], Tag<T>(), out + i * kPartLanes<T>);
}

template <typename T>
HWY_INLINE auto to_bits(const Vec<T>& v) {
  Bits<T> out;
  for (std::size_t i = 0; i < kParts; ++i)
    out.part[i] = hn::BitCast(Tag<hwy::MakeUnsigned<T>>(), v.part[i]);
  return out;
}

template <typename T>
HWY_INLINE auto from_bits(const Bits<T>& bits) {
  Vec<T> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = hn::BitCast(Tag<T>(), bits.part[i]);
  return out;
}

template <typename T>
HWY_INLINE auto gather(const T* table, const Bits<T>& index) {
  Vec<T> out;
  for (std::size_t i = 0; i < kParts; ++i)
    out.part[i] =
        hn::GatherIndex(Tag<T>(), table, hn::BitCast(Tag<hwy::MakeSigned<T>>(), index.part[i]));
  return out;
}

#if HWY_TARGET == HWY_AVX3
HWY_INLINE void lookup_part(const tables::Table<double>& table, __m512i index, __m512d& first,
                            __m512d& second) {
  const auto& [a, b] = table.columns;
  first = _mm512_permutex2var_pd(_mm512_load_pd(a), index, _mm512_load_pd(a + 8));
  second = _mm512_permutex2var_pd(_mm512_load_pd(b), index, _mm512_load_pd(b + 8));
}

HWY_INLINE void lookup_part(const tables::Table<float>& table, __m512i index, __m512& first,
                            __m512& second) {
  first = _mm512_maskz_permutexvar_ps(0xFFFF, index, _mm512_load_ps(table.columns[0]));
  second = _mm512_maskz_permutexvar_ps(0xFFFF, index, _mm512_load_ps(table.columns[1]));
}
#elif HWY_TARGET == HWY_AVX2
// Both of these beat gathers by a wide margin.
HWY_INLINE void lookup_part(const tables::Table<double>& table, __m256i index, __m256d& first,
                            __m256d& second) {
  const auto& rows = table.rows;
  const __m256d even = _mm256_loadu2_m128d(rows[index[2] & 15], rows[index[0] & 15]);
  const __m256d odd = _mm256_loadu2_m128d(rows[index[3] & 15], rows[index[1] & 15]);
  first = _mm256_shuffle_pd(even, odd, 0b0000);
  second = _mm256_shuffle_pd(even, odd, 0b1111);
}

HWY_INLINE __m256 permute_sixteen(const float* column, __m256i index) {
  return _mm256_blendv_ps(_mm256_permutevar8x32_ps(_mm256_load_ps(column), index),
                          _mm256_permutevar8x32_ps(_mm256_load_ps(column + 8), index),
                          _mm256_castsi256_ps(_mm256_slli_epi32(index, 28)));
}

HWY_INLINE void lookup_part(const tables::Table<float>& table, __m256i index, __m256& first,
                            __m256& second) {
  first = permute_sixteen(table.columns[0], index);
  second = permute_sixteen(table.columns[1], index);
}
#endif

/// The table's two values for the segment that the low four bits of `index` name.
template <typename T>
HWY_INLINE std::array<Vec<T>, 2> lookup(const tables::Table<T>& table, const Bits<T>& index) {
  std::array<Vec<T>, 2> out;
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
  for (std::size_t i = 0; i < kParts; ++i) {
    lookup_part(table, index.part[i].raw, out[0].part[i].raw, out[1].part[i].raw);
  }
#else
  const Bits<T> segment = bit_and(index, splat<hwy::MakeUnsigned<T>>(tables::kSegments - 1));
  out = {gather<T>(table.columns[0], segment), gather<T>(table.columns[1], segment)};
#endif
  return out;
}

/// min(|x|, limit).
template <typename T>
HWY_INLINE Vec<T> limited_magnitude(const Vec<T>& x, T limit) {
#if HWY_TARGET == HWY_AVX3
  constexpr int kSmallerMagnitude = 0b1010;
  Vec<T> out;
  for (std::size_t i = 0; i < kParts; ++i) {
    if constexpr (kIsDouble<T>) {
      out.part[i].raw =
          _mm512_maskz_range_pd(0xFF, x.part[i].raw, _mm512_set1_pd(limit), kSmallerMagnitude);
    } else {
      out.part[i].raw =
          _mm512_maskz_range_ps(0xFFFF, x.part[i].raw, _mm512_set1_ps(limit), kSmallerMagnitude);
    }
  }
  return out;
#else
  return min(abs(x), splat(limit));
#endif
}

/// x less the nearest integer, for |x| < 2^22.
template <typename T>
HWY_INLINE Vec<T> fraction(const Vec<T>& x) {
#if HWY_TARGET == HWY_AVX3
  Vec<T> out;
  for (std::size_t i = 0; i < kParts; ++i) {
    if constexpr (kIsDouble<T>) {
      out.part[i].raw = _mm512_maskz_reduce_pd(0xFF, x.part[i].raw, 0);
    } else {
      out.part[i].raw = _mm512_maskz_reduce_ps(0xFFFF, x.part[i].raw, 0);
    }
  }
  return out;
#else
  return x - ((x + splat(kRounder<T>)) - splat(kRounder<T>));
#endif
}

/// floor(log2 x), for a positive normal x.
template <typename T>
HWY_INLINE Vec<T> exponent(const Vec<T>& x) {
#if HWY_TARGET == HWY_AVX3
  Vec<T> out;
  for (std::size_t i = 0; i < kParts; ++i) {
    if constexpr (kIsDouble<T>) {
      out.part[i].raw = _mm512_maskz_getexp_pd(0xFF, x.part[i].raw);
    } else {
      out.part[i].raw = _mm512_maskz_getexp_ps(0xFFFF, x.part[i].raw);
    }
  }
  return out;
#else
  constexpr T kBias = std::numeric_limits<T>::max_exponent - 1;
  const Bits<T> biased = shift_right<kMantissaBits<T>>(to_bits<T>(x));
  return bit_or(from_bits<T>(biased), splat(kRounder<T>)) - splat(kRounder<T> + kBias);
#endif
}

/// x / 2^exponent(x), in [1, 2).
template <typename T>
HWY_INLINE Vec<T> mantissa(const Vec<T>& x) {
  const Bits<T> mask = splat<hwy::MakeUnsigned<T>>((1ULL << kMantissaBits<T>)-1);
  return from_bits<T>(or_and(to_bits<T>(splat<T>(1)), to_bits<T>(x), mask));
}

template <typename T, std::size_t N>
HWY_INLINE Vec<T> horner(const std::array<T, N>& coefficients, const Vec<T>& x) {
  Vec<T> sum = splat(coefficients[N - 1]);
#pragma GCC unroll 16
  for (std::size_t i = 2; i <= N; ++i) sum = mul_add(sum, x, splat(coefficients[N - i]));
  return sum;
}

/// Adds the lanes, widened to f64, to `sums`.
template <typename T>
HWY_INLINE void add_widened(const Vec<T>& v, double* sums) {
  alignas(64) T lanes[kLanes<T>];
  store(v, lanes);
  for (std::size_t i = 0; i < kLanes<T>; ++i) sums[i] += lanes[i];
}

/// Stores the lanes, widened to f64.
template <typename T>
HWY_INLINE void store_widened(const Vec<T>& v, double* out) {
  for (std::size_t i = 0; i < kLanes<T>; ++i) out[i] = 0;
  add_widened<T>(v, out);
}

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
