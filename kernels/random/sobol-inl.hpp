// Normal draws from scrambled Sobol points.

#if defined(FIRMWATT_SOBOL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_SOBOL_INL
#undef FIRMWATT_SOBOL_INL
#else
#define FIRMWATT_SOBOL_INL
#endif

#include <array>
#include <cstdint>

#include "kernels/math/log-inl.hpp"
#include "kernels/random/scramble.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// The normal quantile at the middle of each lane's cell, one of 2^32. It is within 1e-10 in f64,
/// and 1e-5 in f32.
template <typename T>
HWY_INLINE Vec<T> sobol_normals(const std::uint32_t* points, std::uint64_t key) {
  // The Chebyshev interpolant of -Φ⁻¹(p) in (-2 ln p)^(1/4), over [1.08, 2.61] mapped to [-1, 1].
  static constexpr auto kQuantile = [] {
    constexpr std::array kExact{
        2.7427115195855407,     3.1556176348667697,     0.4572479000304367,
        0.042925256018099614,   -0.012916947411326343,  0.003520436065320117,
        -0.0008939598317504976, 0.00023361701023532077, -7.508544138374873e-05,
        3.144852547999715e-05,  -1.372285137411685e-05, 4.6111202815761e-06,
        -1.669303674134425e-06, 1.2122780996530007e-06, -4.5037304516881706e-07};
    std::array<T, kExact.size()> rounded{};
    for (std::size_t i = 0; i < kExact.size(); ++i) rounded[i] = static_cast<T>(kExact[i]);
    return rounded;
  }();
  constexpr T kCell = kUniformScale<T> * T{0x1p-32};
  alignas(64) T tails[kLanes<T>];
  alignas(64) T signs[kLanes<T>];
  for (std::size_t lane = 0; lane < kLanes<T>; ++lane) {
    const auto cell = static_cast<std::int32_t>(scrambled(points[lane], key));
    // All ones in the upper half of (0, 1), which is folded onto the lower with the opposite sign.
    const std::int32_t upper = cell >> 31;
    tails[lane] = (static_cast<T>(cell ^ upper) + T{0.5}) * kCell;
    signs[lane] = static_cast<T>(~(2 * upper));
  }
  constexpr double kMiddle = 1.845;
  constexpr double kHalfWidth = 0.765;
  const Vec<T> root = sqrt(sqrt(minus_two_log(tails)));
  const Vec<T> t = mul_sub(root, splat(static_cast<T>(1 / kHalfWidth)),
                           splat(static_cast<T>(kMiddle / kHalfWidth)));
  return horner(kQuantile, t) * load(signs);
}

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
