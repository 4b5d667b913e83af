// Normal draws by Box-Muller. One 64-bit word makes one pair, the same in both precisions:
// bits 18-63 give the radius, bits 1-17 an angle in the right half plane, and bit 0 the sign.

#if defined(FIRMWATT_NORMALS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_NORMALS_INL
#undef FIRMWATT_NORMALS_INL
#else
#define FIRMWATT_NORMALS_INL
#endif

#include <cstdint>

#include "kernels/math/functions-inl.hpp"
#include "kernels/random/pcg-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

template <typename T>
struct UniformPair {
  /// 2u, at the middle of one of 2^46 cells (2^30 in f32), so u is never 0. The largest radius is
  /// 8.07 (6.56 in f32).
  Vec<T> twice_uniform;
  Bits<T> angle_bits;
};

/// Whether one vector of words has too few lanes for Vec<T>.
template <typename T>
inline constexpr bool kTwoWordVectors = kLanes<T> > kLanes<std::uint64_t>;

/// `upper` holds the words of the upper lanes, where two vectors are needed.
template <typename T>
HWY_INLINE UniformPair<T> split_words(Words lower, [[maybe_unused]] Words upper) {
  if constexpr (kIsDouble<T>) {
    // The last place of 64 is 2^-46.
    const Vec<T> shifted = hn::Or(from_bits<T>(hn::ShiftRight<17>(lower)), splat(64 + 0x1p-46));
    return {shifted - splat(64.0), lower};
  } else {
#if HWY_TARGET == HWY_SCALAR
    const Bits<T> high = splat(static_cast<std::uint32_t>(hn::GetLane(lower) >> 32));
    const Bits<T> low = splat(static_cast<std::uint32_t>(hn::GetLane(lower)));
#else
    const Tag<std::uint32_t> d;
    const Bits<T> high = hn::ConcatOdd(d, hn::BitCast(d, upper), hn::BitCast(d, lower));
    const Bits<T> low = hn::ConcatEven(d, hn::BitCast(d, upper), hn::BitCast(d, lower));
#endif
    const Bits<T> odd = hn::Or(hn::ShiftRight<1>(high), splat<std::uint32_t>(1));
    const Vec<T> scaled = hn::ConvertTo(Tag<T>(), hn::BitCast(Tag<std::int32_t>(), odd));
    // The conversion can round up to 2, whose logarithm must not come out positive.
    return {hn::Min(scaled * splat(0x1p-30F), splat(2 - 0x1p-23F)), low};
  }
}

/// The streams of as many consecutive paths as Vec<T> has lanes.
template <typename T>
class UniformLanes {
 public:
  HWY_INLINE UniformLanes(std::uint64_t seed, std::uint64_t first_path)
      : lower_(seed, first_path),
        upper_(kTwoWordVectors<T> ? PcgLanes(seed, first_path + kLanes<std::uint64_t>) : lower_) {}

  HWY_INLINE UniformPair<T> next() {
    const Words lower = lower_.next();
    return split_words<T>(lower, kTwoWordVectors<T> ? upper_.next() : lower);
  }

 private:
  PcgLanes lower_;
  PcgLanes upper_;
};

/// Fills `normals` with the next 2 * pairs draws of each lane, a vector for each draw. Two short
/// loops overlap better in the core than one long chain of dependent operations.
template <typename T, typename Streams>
HWY_INLINE void draw_normals(Streams& streams, std::size_t pairs, T* HWY_RESTRICT normals) {
  using Unsigned = hwy::MakeUnsigned<T>;
  const Tag<T> d;
  T* const end = normals + 2 * pairs * kLanes<T>;
  Streams in_registers = streams;
  for (T* pair = normals; pair != end; pair += 2 * kLanes<T>) {
    const UniformPair<T> uniforms = in_registers.next();
    hn::StoreU(minus_two_log_half<T>(uniforms.twice_uniform), d, pair);
    hn::StoreU(from_bits<T>(uniforms.angle_bits), d, pair + kLanes<T>);
  }
  streams = in_registers;

  // The last place of kBase is 2^-17, so the angle's bits, made odd, add (0, 2) to it.
  constexpr T kBase = 1ULL << (kMantissaBits<T> - 17);
  const Bits<T> base_bits = to_bits<T>(splat<T>(kBase + 0x1p-17F));
  for (T* pair = normals; pair != end; pair += 2 * kLanes<T>) {
    const Bits<T> bits = to_bits<T>(hn::LoadU(d, pair + kLanes<T>));
    const Vec<T> sign = from_bits<T>(hn::ShiftLeft<8 * sizeof(T) - 1>(bits));
    const Vec<T> radius = hn::Xor(hn::Sqrt(hn::LoadU(d, pair)), sign);
    const Vec<T> t =
        from_bits<T>(hn::OrAnd(base_bits, bits, splat<Unsigned>(0x3FFFF))) - splat<T>(kBase + 1);
    const Vec<T> square = t * t;
    hn::StoreU(radius * horner(tables::kCosine<T>, square), d, pair);
    hn::StoreU(radius * t * horner(tables::kSine<T>, square), d, pair + kLanes<T>);
  }
}

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
