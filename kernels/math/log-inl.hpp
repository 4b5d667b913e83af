// Logarithms: the one behind the normal draws, and one of any positive number.

#if defined(FIRMWATT_LOG_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_LOG_INL
#undef FIRMWATT_LOG_INL
#else
#define FIRMWATT_LOG_INL
#endif

#include <bit>
#include <limits>

#include "kernels/math/lookup-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// The logarithm takes a uniform times this, as the conversion from an integer leaves it.
template <typename T>
inline constexpr T kUniformScale = kIsDouble<T> ? 0x1p64
                                                : (HWY_TARGET == HWY_AVX3 ? 0x1p32 : 0x1p31);

/// -2 ln u for a vector of u from 2^-47 to 1, each given as u * kUniformScale. A table
/// gives a point c near u with its logarithm, and a polynomial in t = u / c - 1 adds the rest. It
/// keeps the draws within their bounds of 1e-12 in f64 and 3e-6 in f32.
template <typename T>
HWY_INLINE Vec<T> minus_two_log(const T* scaled) {
  const Vec<T> x = load(scaled);
  Vec<T> t;
  Vec<T> coarse;
  if constexpr (!kIsDouble<T>) {
    // The bits of x less those of the scale, rounded to the nearest eighth of an octave, hold u's
    // exponent and then the number of its point. Just below 1 both are 0, so t is exact there.
    constexpr std::uint32_t kHalfSegment = 1 << 19;
    constexpr auto kScale = std::bit_cast<std::uint32_t>(kUniformScale<T>);
    const Bits<T> rounded = to_bits<T>(x) - splat(kScale - kHalfSegment);
    const Bits<T> octaves = bit_and(rounded, splat(~0U << kMantissaBits<T>));
    static constexpr auto kPoints = [] {
      tables::Table<T> points = tables::kLogEighths;
      for (T& inverse : points.columns[0]) inverse /= kUniformScale<T>;
      return points;
    }();
    const auto point = lookup(kPoints, shift_right<20>(rounded));
    t = mul_sub(from_bits<T>(to_bits<T>(x) - octaves), point[0], splat<T>(1));
    constexpr auto kPerBit = static_cast<T>(-2 * fit::kLn2 / (1 << kMantissaBits<T>));
    coarse = mul_add(signed_to_float(octaves), splat(kPerBit), point[1]);
  } else {
#if HWY_TARGET != HWY_AVX3
    const auto point = load_rows([scaled](std::size_t lane) HWY_ATTR {
      const std::size_t leading = stored_field<std::uint16_t, 48>(scaled + lane);
      return tables::kLogRows[leading - tables::kFirstLogRow].data();
    });
    t = mul_sub(x, point[0], splat<T>(1));
    coarse = point[1];
#else
    const Bits<T> segment = shift_right<kMantissaBits<T> - 4>(to_bits<T>(x));
    const auto point = lookup(tables::kLogPoints, segment);
    const Bits<T> mantissa = or_and(to_bits<T>(splat<T>(1)), to_bits<T>(x),
                                    splat<std::uint64_t>((1ULL << kMantissaBits<T>)-1));
    Vec<T> exponent;
    for (std::size_t i = 0; i < kParts; ++i)
      exponent.part[i].raw = _mm512_maskz_getexp_pd(0xFF, x.part[i].raw);
    t = mul_sub(from_bits<T>(mantissa), point[0], splat<T>(1));
    coarse = mul_add(exponent, splat(tables::kLogPerExponent), point[1]);
#endif
  }
  return mul_add(horner(tables::kLog<T>, t), t, coarse);
}

/// ln x for a positive normal number, within 1e-11 in f64 and 2e-7 of the greater of 1 and |ln x|
/// in f32; exactly 0 at 1.
template <typename T>
HWY_INLINE Vec<T> natural_log(const Vec<T>& x) {
  using Unsigned = hwy::MakeUnsigned<T>;
  constexpr auto kLow = static_cast<T>(fit::kRoot2 / 2);
  static constexpr auto kRatio = fit::polynomial < T,
                        kIsDouble<T> ? 13
                                     : 8 > (fit::log1p_ratio, fit::kRoot2 / 2 - 1, fit::kRoot2 - 1);
  // x = 2^n (1 + t), with 1 + t from √½ to √2. Moving √½ to 1 puts n in the exponent's bits.
  const Bits<T> moved = to_bits<T>(x) + splat<Unsigned>(std::bit_cast<Unsigned>(T{1}) -
                                                        std::bit_cast<Unsigned>(kLow));
  const Bits<T> mantissa = bit_and(moved, splat<Unsigned>((Unsigned{1} << kMantissaBits<T>)-1));
  const Vec<T> t = from_bits<T>(mantissa + to_bits<T>(splat(kLow))) - splat<T>(1);
  const Vec<T> n =
      from_bits<T>(shift_right<kMantissaBits<T>>(moved) + to_bits<T>(splat(kRounder<T>))) -
      splat<T>(kRounder<T> + (std::numeric_limits<T>::max_exponent - 1));
  return mul_add(horner(kRatio, t), t, n * splat(static_cast<T>(fit::kLn2)));
}

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
