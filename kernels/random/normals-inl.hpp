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
HWY_INLINE UniformPair<T> split_words(const Words& lower, [[maybe_unused]] const Words& upper) {
  if constexpr (kIsDouble<T>) {
    // The last place of 64 is 2^-46.
    const Vec<T> shifted = bit_or(from_bits<T>(shift_right<17>(lower)), splat(64 + 0x1p-46));
    return {shifted - splat(64.0), lower};
  } else {
    Vec<T> scaled;
    Bits<T> low;
    for (std::size_t i = 0; i < kParts; ++i) {
      const Tag<std::uint32_t> d;
#if HWY_TARGET == HWY_SCALAR
      const auto high = hn::Set(d, static_cast<std::uint32_t>(hn::GetLane(lower.part[i]) >> 32));
      low.part[i] = hn::Set(d, static_cast<std::uint32_t>(hn::GetLane(lower.part[i])));
#else
      const Words& words = 2 * i < kParts ? lower : upper;
      const auto first = hn::BitCast(d, words.part[2 * i % kParts]);
      const auto second = hn::BitCast(d, words.part[2 * i % kParts + 1]);
      const auto high = hn::ConcatOdd(d, second, first);
      low.part[i] = hn::ConcatEven(d, second, first);
#endif
      const auto odd = hn::Or(hn::ShiftRight<1>(high), hn::Set(d, 1));
      scaled.part[i] = hn::ConvertTo(Tag<T>(), hn::BitCast(Tag<std::int32_t>(), odd));
    }
    // The conversion can round up to 2, whose logarithm must not come out positive.
    return {min(scaled * splat(0x1p-30F), splat(2 - 0x1p-23F)), low};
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

/// A pair's radius, and the bits that give its direction.
template <typename T>
struct PolarPair {
  Vec<T> radius;
  Bits<T> angle_bits;
};

/// The pair's two draws.
template <typename T>
HWY_INLINE std::array<Vec<T>, 2> cartesian(const PolarPair<T>& pair) {
  // The last place of kBase is 2^-17, so the angle's bits, made odd, add (0, 2) to it.
  constexpr T kBase = 1ULL << (kMantissaBits<T> - 17);
  const Bits<T> angle = or_and(to_bits<T>(splat<T>(kBase + 0x1p-17F)), pair.angle_bits,
                               splat<hwy::MakeUnsigned<T>>(0x3FFFF));
  const Vec<T> t = from_bits<T>(angle) - splat<T>(kBase + 1);
  const Vec<T> square = t * t;
  const Vec<T> radius =
      bit_xor(pair.radius, from_bits<T>(shift_left<8 * sizeof(T) - 1>(pair.angle_bits)));
  return {radius * horner(tables::kCosine<T>, square),
          radius * t * horner(tables::kSine<T>, square)};
}

/// Fills `normals` with the next 2 * pairs draws of each lane, a vector for each draw. Each pass of
/// the loop takes three pairs one stage on, so that no stage waits for the one before it.
template <typename T, typename Streams>
HWY_INLINE void draw_normals(Streams& streams, std::size_t pairs, T* HWY_RESTRICT normals) {
  constexpr std::size_t kLag = 2;
  Streams in_registers = streams;
  for (std::size_t lead = 0; lead < pairs + 2 * kLag; ++lead) {
    if (lead < pairs) {
      const UniformPair<T> uniforms = in_registers.next();
      store(uniforms.twice_uniform, normals + 2 * lead * kLanes<T>);
      store(from_bits<T>(uniforms.angle_bits), normals + (2 * lead + 1) * kLanes<T>);
    }
    if (lead >= kLag && lead < pairs + kLag) {
      T* pair = normals + 2 * (lead - kLag) * kLanes<T>;
      store(sqrt(minus_two_log_half<T>(load(pair))), pair);
    }
    if (lead >= 2 * kLag) {
      T* pair = normals + 2 * (lead - 2 * kLag) * kLanes<T>;
      const auto draws = cartesian<T>({load(pair), to_bits<T>(load(pair + kLanes<T>))});
      store(draws[0], pair);
      store(draws[1], pair + kLanes<T>);
    }
  }
  streams = in_registers;
}

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
