// A walk for each process. start() begins a vector of paths, and advance() writes log2 of their
// power to a tile's rows after the first. If kTakesNormals is set, it finds a normal draw in each
// of those rows, from whichever sampler the run uses. To add a process, list its walk in Walks.

#if defined(FIRMWATT_WALKS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_WALKS_INL
#undef FIRMWATT_WALKS_INL
#else
#define FIRMWATT_WALKS_INL
#endif

#include <array>
#include <cstdint>

#include "kernels/generators/plants-inl.hpp"
#include "kernels/generators/site-inl.hpp"
#include "kernels/generators/steered-inl.hpp"
#include "kernels/generators/tile-inl.hpp"
#include "kernels/generators/uncertain-inl.hpp"
#include "kernels/random/normals-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// Geometric Brownian motion, in exact steps and with Box-Muller fused into the loop. Each point
/// comes from the running sum of the draws, not from the point before it, so neither the error of
/// exp nor the rounding of the drift builds up along a path.
template <typename T>
class BrownianWalk {
 public:
  static constexpr bool kTakesNormals = false;

  HWY_INLINE BrownianWalk() : streams_(0, 0) {}

  HWY_INLINE void start(std::uint64_t seed, std::uint64_t first_path) {
    streams_ = UniformLanes<T>(seed, first_path);
    walk_ = splat<T>(0);
  }

  HWY_INLINE void advance(const GenerationPlan<T>& plan, Tile<T>& tile) {
    advance(plan.trend + tile.first_step, plan.volatility, tile);
  }

  // The same in two stages with the same bits, of which the first holds for any drift and
  // volatility.

  HWY_INLINE void sum_draws(Tile<T>& sums) {
    static constexpr std::array<T, kTileSteps + 1> kNoTrend{};
    advance(kNoTrend.data(), 1, sums);
  }

  static HWY_NOINLINE void scale(const GenerationPlan<T>& plan, const Tile<T>& sums,
                                 Tile<T>& tile) {
    const T* trend = plan.trend + tile.first_step;
    const Vec<T> volatility = splat(plan.volatility);
    for (std::size_t row = 1, steps = tile.steps; row <= steps; ++row)
      tile.set_level(row, mul_add(sums.level(row), volatility, splat(trend[row])));
  }

 private:
  HWY_NOINLINE void advance(const T* trend, T volatility, Tile<T>& tile) {
    TwoSteps walk{trend + 1, splat(volatility), walk_};
    map_normals(streams_, (tile.steps + 1) / 2, tile.levels + kLanes<T>, walk);
    walk_ = walk.sum;
  }

  /// Adds a pair of draws to the sum, and gives the level after each.
  struct TwoSteps {
    const T* trend;
    Vec<T> volatility;
    Vec<T> sum;

    HWY_INLINE std::array<Vec<T>, 2> operator()(std::size_t index, const NormalPair<T>& pair) {
      const Vec<T> halfway = neg_mul_add(pair.scaled_sine, pair.sine, sum + pair.radius);
      sum = mul_add(pair.scaled_sine, pair.cosine, halfway);
      return {mul_add(halfway, volatility, splat(trend[2 * index])),
              mul_add(sum, volatility, splat(trend[2 * index + 1]))};
    }
  };

  UniformLanes<T> streams_;
  Vec<T> walk_;
};

/// The Ornstein-Uhlenbeck process, in exact steps. With a decay of 1 it is Brownian motion.
template <typename T>
class RevertingWalk {
 public:
  static constexpr bool kTakesNormals = true;

  HWY_INLINE void start(std::uint64_t /*seed*/, std::uint64_t /*first_path*/) {
    walk_ = splat<T>(0);
  }

  HWY_NOINLINE void advance(const GenerationPlan<T>& plan, Tile<T>& tile) {
    const T* trend = plan.trend + tile.first_step;
    const Vec<T> decay = splat(plan.decay);
    const Vec<T> pull = splat(plan.pull);
    const Vec<T> volatility = splat(plan.volatility);
    Vec<T> walk = walk_;
    for (std::size_t row = 1, steps = tile.steps; row <= steps; ++row) {
      walk = kIsDouble<T> ? mul_add(walk, decay, tile.level(row))
                          : walk + neg_mul_add(walk, pull, tile.level(row));
      tile.set_level(row, mul_add(walk, volatility, splat(trend[row])));
    }
    walk_ = walk;
  }

 private:
  Vec<T> walk_{};
};

/// The law of a step of Merton's process, where all paths have the same: see JumpPlan.
template <typename T>
struct FixedJumps {
  JumpPlan<T> tables{};
  const T* trends = nullptr;
  std::size_t usual = 0;

  static HWY_INLINE void start(std::uint64_t /*seed*/, std::uint64_t /*first_path*/) {}
  static HWY_INLINE FixedJumps for_tile(const GenerationPlan<T>& plan, const Tile<T>& tile) {
    return {plan.jumps, plan.trend + tile.first_step, plan.jumps.usual};
  }
  [[nodiscard]] HWY_INLINE Vec<T> at_least(std::size_t n) const {
    return splat(tables.at_least[n]);
  }
  [[nodiscard]] HWY_INLINE Vec<T> width(std::size_t n) const { return splat(tables.width[n]); }
  [[nodiscard]] HWY_INLINE Vec<T> shift(std::size_t n) const { return splat(tables.shift[n]); }
  [[nodiscard]] HWY_INLINE Vec<T> trend(std::size_t row) const { return splat(trends[row]); }
};

/// Merton's process, in exact steps: given its number of jumps, a step is normal.
template <typename T, typename Law>
class JumpingWalk {
 public:
  static constexpr bool kTakesNormals = true;

  HWY_INLINE JumpingWalk() : uniforms_(0, 0) {}

  HWY_INLINE void start(std::uint64_t seed, std::uint64_t first_path) {
    uniforms_ = UniformLanes<T>(event_seed(seed), first_path);
    law_.start(seed, first_path);
    walk_ = splat<T>(0);
  }

  HWY_NOINLINE void advance(const GenerationPlan<T>& plan, Tile<T>& tile) {
    const Law& jumps = law_.for_tile(plan, tile);
    UniformLanes<T> uniforms = uniforms_;
    Vec<T> walk = walk_;
    for (std::size_t row = 1, steps = tile.steps; row <= steps; row += 2) {
      const std::array<Vec<T>, 2> uniform = halves(uniforms.next());
      const std::array<Vec<T>, 2> normal{tile.level(row), tile.level(row + 1)};
      std::array<Vec<T>, 2> move{normal[0] * jumps.width(0), normal[1] * jumps.width(0)};
      // Inverts the Poisson law: a lane has `count` jumps or more while its uniform is below the
      // chance.
      for (std::size_t count = 1;; ++count) {
        const Vec<T> chance = jumps.at_least(count);
        if (count > jumps.usual && none<T>(min(uniform[0], uniform[1]) < chance)) break;
        const Vec<T> width = jumps.width(count);
        const Vec<T> shift = jumps.shift(count);
        move[0] = if_else(uniform[0] < chance, mul_add(normal[0], width, shift), move[0]);
        move[1] = if_else(uniform[1] < chance, mul_add(normal[1], width, shift), move[1]);
      }
      walk = walk + move[0];
      tile.set_level(row, walk + jumps.trend(row));
      walk = walk + move[1];
      tile.set_level(row + 1, walk + jumps.trend(row + 1));
    }
    uniforms_ = uniforms;
    walk_ = walk;
  }

 private:
  /// A uniform above 0 from each half of a word, with 30 bits or more.
  static HWY_INLINE std::array<Vec<T>, 2> halves(const UniformPair<T>& word) {
    using Unsigned = hwy::MakeUnsigned<T>;
    const Vec<T> high = word.scaled_uniform * splat(1 / kUniformScale<T>);
    if constexpr (kIsDouble<T>) {
      // Placing the 32 bits in the mantissa of 2^20, whose last place is 2^-32, converts them to a
      // fraction without an integer conversion. Setting that last place keeps it above 0.
      const Bits<T> low =
          or_and(to_bits<T>(splat(0x1p20 + 0x1p-32)), word.angle_bits, splat<Unsigned>(0xFFFFFFFF));
      return {high, from_bits<T>(low) - splat(0x1p20)};
    } else {
      const Bits<T> odd = bit_or(shift_right<1>(word.angle_bits), splat<Unsigned>(1));
      return {high, signed_to_float(odd) * splat(0x1p-31F)};
    }
  }

  UniformLanes<T> uniforms_;
  Vec<T> walk_{};
  Law law_;
};

/// The circular block bootstrap (Politis and Romano, 1992). All lanes start their blocks at the
/// same steps.
template <typename T>
class ResampledWalk {
 public:
  static constexpr bool kTakesNormals = false;

  HWY_INLINE ResampledWalk() : lower_(0, 0), upper_(0, 0) {}

  HWY_INLINE void start(std::uint64_t seed, std::uint64_t first_path) {
    lower_ = PcgLanes(event_seed(seed), first_path);
    if constexpr (kTwoWordVectors<T>)
      upper_ = PcgLanes(event_seed(seed), first_path + kLanes<std::uint64_t>);
    walk_ = splat<T>(0);
    steps_left_ = 0;
  }

  HWY_NOINLINE void advance(const GenerationPlan<T>& plan, Tile<T>& tile) {
    const BootstrapPlan<T> series = plan.bootstrap;
    const T* trend = plan.trend + tile.first_step;
    const Vec<Index> count = splat(static_cast<Index>(series.count));
    const Vec<Index> stride = splat(static_cast<Index>(series.stride));
    Vec<Index> position = position_;
    Vec<T> walk = walk_;
    std::size_t steps_left = steps_left_;
    for (std::size_t row = 1, steps = tile.steps; row <= steps; ++row, --steps_left) {
      if (steps_left == 0) {
        position = draw_starts(series.count);
        steps_left = series.block_steps;
      }
      for (std::size_t i = 0; i < kParts; ++i)
        walk.part[i] += hn::GatherIndex(Tag<T>(), series.moves, position.part[i]);
      tile.set_level(row, walk + splat(trend[row]));
      position = position + stride;
      position = if_else(position < count, position, position - count);
    }
    position_ = position;
    walk_ = walk;
    steps_left_ = steps_left;
  }

 private:
  using Index = hwy::MakeSigned<T>;

  /// A uniform index below `count`, by multiplying and shifting.
  static HWY_INLINE Words uniform_index(std::uint32_t count, PcgLanes& stream) {
    const Words word = PcgLanes::finish(stream.next_unfinished());
    // Counts have at most 24 bits, which leaves 40 for the draw.
    return shift_right<40>(multiply(shift_right<24>(word), count));
  }

  HWY_INLINE Vec<Index> draw_starts(std::uint32_t count) {
    std::uint64_t wide[kLanes<T>];
    store(uniform_index(count, lower_), wide);
    if constexpr (kTwoWordVectors<T>)
      store(uniform_index(count, upper_), wide + kLanes<std::uint64_t>);
    Index starts[kLanes<T>];
    for (std::size_t lane = 0; lane < kLanes<T>; ++lane)
      starts[lane] = static_cast<Index>(wide[lane]);
    return load(starts);
  }

  PcgLanes lower_;
  PcgLanes upper_;
  Vec<Index> position_{};
  Vec<T> walk_{};
  std::size_t steps_left_ = 0;
};

/// The walk of each Motion.
template <typename T>
class Walks {
 public:
  /// GCC would compile an implicit constructor without this target's instructions.
  HWY_INLINE Walks() {}

  HWY_INLINE void share(SharedWeather& shared) { weather_.share(shared); }

  /// Calls use(walk). There is no default, so that a Motion without a case fails to compile.
  template <typename Use>
  HWY_INLINE void visit(Motion motion, Use use) {
    switch (motion) {
      case Motion::kBrownian:
        return use(brownian_);
      case Motion::kReverting:
        return use(reverting_);
      case Motion::kJumping:
        return use(jumping_);
      case Motion::kResampled:
        return use(resampled_);
      case Motion::kSteered:
        return use(steered_);
      case Motion::kWeather:
        return use(weather_);
      case Motion::kRecorded:
        return use(recorded_);
      case Motion::kPooled:
        return use(pooled_);
      case Motion::kUncertain:
        return use(uncertain_);
      case Motion::kUncertainJumps:
        return use(uncertain_jumps_);
    }
  }

 private:
  BrownianWalk<T> brownian_;
  RevertingWalk<T> reverting_;
  JumpingWalk<T, FixedJumps<T>> jumping_;
  ResampledWalk<T> resampled_;
  SteeredWalk<T> steered_;
  WeatherWalk<T> weather_;
  RecordedWalk<T> recorded_;
  PooledWalk<T> pooled_;
  UncertainWalk<T> uncertain_;
  JumpingWalk<T, UncertainJumps<T>> uncertain_jumps_;
};

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
