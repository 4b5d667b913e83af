// Highway's operations on a few vectors at once.

#if defined(FIRMWATT_PACK_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_PACK_INL
#undef FIRMWATT_PACK_INL
#else
#define FIRMWATT_PACK_INL
#endif

#include <hwy/highway.h>

#include <cstddef>

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// The vectors in a Pack. With more, the kernels' working values would not fit in the registers.
inline constexpr std::size_t kParts = 2;

/// Several vectors or masks that take each operation together. A polynomial is one long chain of
/// dependent operations, and the core stays busy only if several such chains are interleaved.
/// On NEON, `{}` leaves a pack unset: use splat for zeros.
template <typename V>
struct Pack {
  V part[kParts];
};

template <typename V>
HWY_INLINE auto operator+(const Pack<V>& a, const Pack<V>& b) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = a.part[i] + b.part[i];
  return out;
}

template <typename V>
HWY_INLINE auto operator-(const Pack<V>& a, const Pack<V>& b) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = a.part[i] - b.part[i];
  return out;
}

template <typename V>
HWY_INLINE auto operator*(const Pack<V>& a, const Pack<V>& b) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = a.part[i] * b.part[i];
  return out;
}

template <typename V>
HWY_INLINE auto operator/(const Pack<V>& a, const Pack<V>& b) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = a.part[i] / b.part[i];
  return out;
}

template <typename V>
HWY_INLINE auto operator>>(const Pack<V>& a, const Pack<V>& b) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = a.part[i] >> b.part[i];
  return out;
}

template <typename V>
HWY_INLINE auto operator<(const Pack<V>& a, const Pack<V>& b) {
  Pack<hn::Mask<hn::DFromV<V>>> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = a.part[i] < b.part[i];
  return out;
}

template <typename V>
HWY_INLINE auto operator<=(const Pack<V>& a, const Pack<V>& b) {
  Pack<hn::Mask<hn::DFromV<V>>> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = a.part[i] <= b.part[i];
  return out;
}

template <typename V>
HWY_INLINE auto operator==(const Pack<V>& a, const Pack<V>& b) {
  Pack<hn::Mask<hn::DFromV<V>>> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = a.part[i] == b.part[i];
  return out;
}

template <typename V>
HWY_INLINE auto mul_add(const Pack<V>& a, const Pack<V>& b, const Pack<V>& c) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i)
    out.part[i] = hn::MulAdd(a.part[i], b.part[i], c.part[i]);
  return out;
}

template <typename V>
HWY_INLINE auto mul_sub(const Pack<V>& a, const Pack<V>& b, const Pack<V>& c) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i)
    out.part[i] = hn::MulSub(a.part[i], b.part[i], c.part[i]);
  return out;
}

template <typename V>
HWY_INLINE auto neg_mul_add(const Pack<V>& a, const Pack<V>& b, const Pack<V>& c) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i)
    out.part[i] = hn::NegMulAdd(a.part[i], b.part[i], c.part[i]);
  return out;
}

template <typename V>
HWY_INLINE auto min(const Pack<V>& a, const Pack<V>& b) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = hn::Min(a.part[i], b.part[i]);
  return out;
}

template <typename V>
HWY_INLINE auto max(const Pack<V>& a, const Pack<V>& b) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = hn::Max(a.part[i], b.part[i]);
  return out;
}

template <typename V>
HWY_INLINE auto abs(const Pack<V>& a) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = hn::Abs(a.part[i]);
  return out;
}

template <typename V>
HWY_INLINE auto floor(const Pack<V>& a) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = hn::Floor(a.part[i]);
  return out;
}

template <typename V>
HWY_INLINE auto sqrt(const Pack<V>& a) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = hn::Sqrt(a.part[i]);
  return out;
}

template <typename V>
HWY_INLINE auto bit_and(const Pack<V>& a, const Pack<V>& b) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = hn::And(a.part[i], b.part[i]);
  return out;
}

template <typename V>
HWY_INLINE auto bit_or(const Pack<V>& a, const Pack<V>& b) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = hn::Or(a.part[i], b.part[i]);
  return out;
}

template <typename V>
HWY_INLINE auto bit_xor(const Pack<V>& a, const Pack<V>& b) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = hn::Xor(a.part[i], b.part[i]);
  return out;
}

template <typename V>
HWY_INLINE auto or_and(const Pack<V>& a, const Pack<V>& b, const Pack<V>& c) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = hn::OrAnd(a.part[i], b.part[i], c.part[i]);
  return out;
}

template <int kBits, typename V>
HWY_INLINE auto shift_left(const Pack<V>& a) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = hn::ShiftLeft<kBits>(a.part[i]);
  return out;
}

template <int kBits, typename V>
HWY_INLINE auto shift_right(const Pack<V>& a) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i) out.part[i] = hn::ShiftRight<kBits>(a.part[i]);
  return out;
}

template <typename M, typename V>
HWY_INLINE auto if_else(const Pack<M>& mask, const Pack<V>& yes, const Pack<V>& no) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i)
    out.part[i] = hn::IfThenElse(mask.part[i], yes.part[i], no.part[i]);
  return out;
}

template <typename M, typename V>
HWY_INLINE auto if_else_zero(const Pack<M>& mask, const Pack<V>& yes) {
  Pack<V> out;
  for (std::size_t i = 0; i < kParts; ++i)
    out.part[i] = hn::IfThenElseZero(mask.part[i], yes.part[i]);
  return out;
}

template <typename V>
HWY_INLINE auto first_lane(const Pack<V>& a) {
  return hn::GetLane(a.part[0]);
}

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
