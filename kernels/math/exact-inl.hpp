// Operations that AVX-512 does in one instruction and other targets in several. Each has one right
// answer, so they give the same bits either way.

#if defined(FIRMWATT_EXACT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_EXACT_INL
#undef FIRMWATT_EXACT_INL
#else
#define FIRMWATT_EXACT_INL
#endif

#include "kernels/math/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

#if HWY_TARGET == HWY_AVX3
namespace avx512 {

template <int kMode>
HWY_INLINE __m512d range(__m512d x, double limit) {
  return _mm512_maskz_range_pd(0xFF, x, _mm512_set1_pd(limit), kMode);
}
template <int kMode>
HWY_INLINE __m512 range(__m512 x, float limit) {
  return _mm512_maskz_range_ps(0xFFFF, x, _mm512_set1_ps(limit), kMode);
}
template <int kMode>
HWY_INLINE __m512d reduce(__m512d x) {
  return _mm512_maskz_reduce_pd(0xFF, x, kMode);
}
template <int kMode>
HWY_INLINE __m512 reduce(__m512 x) {
  return _mm512_maskz_reduce_ps(0xFFFF, x, kMode);
}
HWY_INLINE __m512d exponent(__m512d x) { return _mm512_maskz_getexp_pd(0xFF, x); }
HWY_INLINE __m512 exponent(__m512 x) { return _mm512_maskz_getexp_ps(0xFFFF, x); }
HWY_INLINE __m512d scale(__m512d x, __m512d power) {
  return _mm512_maskz_scalef_pd(0xFF, x, power);
}
HWY_INLINE __m512 scale(__m512 x, __m512 power) { return _mm512_maskz_scalef_ps(0xFFFF, x, power); }

inline constexpr int kDown = _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC;
HWY_INLINE __m512d add_down(__m512d x, double y) {
  return _mm512_maskz_add_round_pd(0xFF, x, _mm512_set1_pd(y), kDown);
}
HWY_INLINE __m512 add_down(__m512 x, float y) {
  return _mm512_maskz_add_round_ps(0xFFFF, x, _mm512_set1_ps(y), kDown);
}

}  // namespace avx512
#endif

/// x held within ±limit, with its sign or without.
template <typename T, bool kSigned>
HWY_INLINE Vec<T> limited(const Vec<T>& x, T limit) {
#if HWY_TARGET == HWY_AVX3
  Vec<T> out;
  for (std::size_t i = 0; i < kParts; ++i)
    out.part[i].raw = avx512::range < kSigned ? 0b0010 : 0b1010 > (x.part[i].raw, limit);
  return out;
#else
  return min(kSigned ? max(x, splat(-limit)) : abs(x), splat(limit));
#endif
}

/// x less the nearest multiple of 2^-kBits, for |x| < 2^(22 - kBits).
template <typename T, int kBits = 0>
HWY_INLINE Vec<T> fraction(const Vec<T>& x) {
#if HWY_TARGET == HWY_AVX3
  Vec<T> out;
  for (std::size_t i = 0; i < kParts; ++i)
    out.part[i].raw = avx512::reduce<16 * kBits>(x.part[i].raw);
  return out;
#else
  const Vec<T> rounder = splat(kRounder<T> / (1 << kBits));
  return x - ((x + rounder) - rounder);
#endif
}

/// A number, split at a multiple of 2^-kBits that does not exceed it.
template <typename T, int kBits>
class FloorSplit {
 public:
  HWY_INLINE explicit FloorSplit(const Vec<T>& x) : x_(x) {
    constexpr T kStep = T{1} / (1 << kBits);
#if HWY_TARGET == HWY_AVX3
    Vec<T> rounded;
    for (std::size_t i = 0; i < kParts; ++i) {
      rounded.part[i].raw = avx512::add_down(x.part[i].raw, kRounder<T> * kStep);
      remainder_.part[i].raw = avx512::reduce<16 * kBits + avx512::kDown>(x.part[i].raw);
    }
    multiple_ = to_bits<T>(rounded);
#else
    const Vec<T> bounded = max(x, splat<T>(kLowest - kMantissaBits<T> - 8));
    const Vec<T> multiple = floor(bounded * splat(1 / kStep));
    multiple_ = to_bits<T>(multiple + splat(kRounder<T>));
    // Just below 0 the difference is inexact, and must round down too.
    const Vec<T> nearest = neg_mul_add(multiple, splat(kStep), bounded);
    const Mask<T> too_high = bounded < mul_add(multiple, splat(kStep), nearest);
    remainder_ = from_bits<T>(to_bits<T>(nearest) + mask_bits<T>(too_high));
#endif
  }

  /// Which multiple it is, in the low bits.
  [[nodiscard]] HWY_INLINE const Bits<T>& multiple() const { return multiple_; }
  [[nodiscard]] HWY_INLINE const Vec<T>& remainder() const { return remainder_; }

  /// value * 2^floor(x), for a value from 1 to about 2 and a product that does not overflow.
  [[nodiscard]] HWY_INLINE Vec<T> scale(const Vec<T>& value) const {
#if HWY_TARGET == HWY_AVX3
    Vec<T> out;
    for (std::size_t i = 0; i < kParts; ++i)
      out.part[i].raw = avx512::scale(value.part[i].raw, x_.part[i].raw);
    return out;
#else
    const Bits<T> scaled =
        to_bits<T>(value) + shift_left<kMantissaBits<T>>(shift_right<kBits>(multiple_));
    const Mask<T> subnormal = x_ < splat<T>(kLowest);
    if (HWY_LIKELY(none<T>(subnormal))) return from_bits<T>(scaled);
    const Bits<T> raised = scaled + splat(hwy::MakeUnsigned<T>{64} << kMantissaBits<T>);
    return if_else(subnormal, from_bits<T>(raised) * splat<T>(0x1p-64), from_bits<T>(scaled));
#endif
  }

 private:
  static constexpr int kLowest = std::numeric_limits<T>::min_exponent;

  Vec<T> x_;
  Bits<T> multiple_;
  Vec<T> remainder_;
};

/// floor(log2 x), for a positive normal x.
template <typename T>
HWY_INLINE Vec<T> exponent(const Vec<T>& x) {
#if HWY_TARGET == HWY_AVX3
  Vec<T> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i].raw = avx512::exponent(x.part[i].raw);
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

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
