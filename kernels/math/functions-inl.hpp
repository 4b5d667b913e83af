// Vector exp and log. Each states its range and its worst error in f64, then in f32.

#if defined(FIRMWATT_FUNCTIONS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_FUNCTIONS_INL
#undef FIRMWATT_FUNCTIONS_INL
#else
#define FIRMWATT_FUNCTIONS_INL
#endif

#include "kernels/math/exact-inl.hpp"
#include "kernels/math/lookup-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// 2^x below overflow, within 5e-14 and 4e-7 relative; exact at integers. It underflows gradually.
template <typename T>
HWY_INLINE Vec<T> exp2(const Vec<T>& x) {
  const FloorSplit<T, tables::kExp2Bits<T>> split(x);
  Vec<T> value =
      mul_add(horner(tables::kExp2<T>, split.remainder()), split.remainder(), splat<T>(1));
  if constexpr (kIsDouble<T>) value = value * lookup(tables::kExp2Points, split.multiple())[0];
  return split.scale(value);
}

/// 2^x - 1 below overflow, within 2e-13 and 2e-6 relative, however small x is.
template <typename T>
HWY_INLINE Vec<T> exp2m1(const Vec<T>& unbounded) {
  const Vec<T> x = max(unbounded, splat<T>(std::numeric_limits<T>::min_exponent + 1));
  const Vec<T> remainder = fraction<T>(x);
  const Bits<T> exponent_bits = shift_left<kMantissaBits<T>>(to_bits<T>(x + splat(kRounder<T>)));
  const Vec<T> power = from_bits<T>(to_bits<T>(splat<T>(1)) + exponent_bits);
  return mul_add(horner(tables::kExp2Centred<T>, remainder) * remainder, power,
                 power - splat<T>(1));
}

/// -2 ln u for u in (0, 1), given as u * 2^(kTopExponent + 1). It keeps the draws within their
/// bounds of 1e-12 and 3e-6.
template <typename T>
HWY_INLINE Vec<T> minus_two_log(const Vec<T>& x) {
  const Bits<T> segment = shift_right<kMantissaBits<T> - 4>(to_bits<T>(x));
  const auto point = lookup(tables::kLogPoints<T>, segment);
  const Vec<T> t = mul_sub(mantissa<T>(x), point[0], splat<T>(1));
  const Vec<T> coarse = mul_add(exponent<T>(x), splat(tables::kLogPerExponent<T>), point[1]);
  return mul_add(horner(tables::kLog<T>, t), t, coarse);
}

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
