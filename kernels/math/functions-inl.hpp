// Vector exp, log and Φ. Each states its range and its worst error in f64, then in f32.

#if defined(FIRMWATT_FUNCTIONS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_FUNCTIONS_INL
#undef FIRMWATT_FUNCTIONS_INL
#else
#define FIRMWATT_FUNCTIONS_INL
#endif

#include "kernels/math/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// 2^x = 2^n * (1 + excess) for the nearest integer n, which is held as exponent bits.
template <typename T>
struct Exp2Parts {
  Bits<T> exponent_bits;
  Vec<T> remainder;
  Vec<T> slope;  ///< excess / remainder.
};

template <typename T>
HWY_INLINE Exp2Parts<T> split_exp2(const Vec<T>& unbounded) {
  const Vec<T> x = max(unbounded, splat<T>(std::numeric_limits<T>::min_exponent + 1));
  const Vec<T> remainder = fraction<T>(x);
  return {shift_left<kMantissaBits<T>>(to_bits<T>(x + splat(kRounder<T>))), remainder,
          horner(tables::kExp2<T>, remainder)};
}

/// 2^x below overflow, within 5e-14 and 4e-7 relative; exact at integers. Results that would
/// underflow stay at four times the smallest normal number.
template <typename T>
HWY_INLINE Vec<T> exp2(const Vec<T>& x) {
  const Exp2Parts<T> parts = split_exp2<T>(x);
  const Vec<T> near_one = mul_add(parts.slope, parts.remainder, splat<T>(1));
  return from_bits<T>(to_bits<T>(near_one) + parts.exponent_bits);
}

/// 2^x - 1 below overflow, within 2e-13 and 2e-6 relative, however small x is.
template <typename T>
HWY_INLINE Vec<T> exp2m1(const Vec<T>& x) {
  const Exp2Parts<T> parts = split_exp2<T>(x);
  const Vec<T> power = from_bits<T>(to_bits<T>(splat<T>(1)) + parts.exponent_bits);
  return mul_add(parts.slope * parts.remainder, power, power - splat<T>(1));
}

/// -2 ln(x / 2) for x in (0, 2), within 5e-14 and 4e-7 relative.
template <typename T>
HWY_INLINE Vec<T> minus_two_log_half(const Vec<T>& x) {
  const Bits<T> segment = shift_right<kMantissaBits<T> - 4>(to_bits<T>(x));
  const auto point = lookup(tables::kLogPoints<T>, segment);
  const Vec<T> t = mul_sub(mantissa<T>(x), point[0], splat<T>(1));
  const Vec<T> coarse = mul_add(exponent<T>(x), splat(static_cast<T>(-2 * fit::kLn2)), point[1]);
  return mul_add(horner(tables::kLog<T>, t), t, coarse);
}

/// Φ(x) for any x but NaN, within 7e-14 and 3e-7 absolute. Exactly 0 or 1 past 7.43 and 5.63.
template <typename T>
HWY_INLINE Vec<T> normal_cdf(const Vec<T>& x) {
  constexpr auto& kPowers = tables::kTail<T>;
  constexpr auto kLimit = static_cast<T>((tables::kSegments - 0.5L) * tables::kTailWidth<T>);
  const Vec<T> position = mul_sub(limited_magnitude<T>(x, kLimit),
                                  splat(static_cast<T>(1 / tables::kTailWidth<T>)), splat<T>(0.5));
  const Bits<T> segment = to_bits<T>(position + splat(kRounder<T>));
  const Vec<T> offset = fraction<T>(position);
  const auto highest = lookup(kPowers.back(), segment);
  Vec<T> tail =
      tables::kTailTerms<T> % 2 == 0 ? mul_add(highest[1], offset, highest[0]) : highest[0];
#pragma GCC unroll 8
  for (std::size_t i = 2; i <= kPowers.size(); ++i) {
    const auto lower = lookup(kPowers[kPowers.size() - i], segment);
    tail = mul_add(mul_add(tail, offset, lower[1]), offset, lower[0]);
  }
  return if_else(splat<T>(0) < x, splat<T>(1) - tail, tail);
}

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
