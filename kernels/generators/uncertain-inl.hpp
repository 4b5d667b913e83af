// Paths that each draw their process's parameters once, from a stream of their own.

#if defined(FIRMWATT_UNCERTAIN_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_UNCERTAIN_INL
#undef FIRMWATT_UNCERTAIN_INL
#else
#define FIRMWATT_UNCERTAIN_INL
#endif

#include <cstddef>
#include <cstdint>

#include "kernels/generators/tile-inl.hpp"
#include "kernels/random/normals-inl.hpp"
#include "kernels/random/splitmix.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// Each lane's parameters. A parameter has the same draw whichever others are uncertain.
template <typename T>
class DrawnParameters {
 public:
  HWY_NOINLINE DrawnParameters(const UncertainPlan<T>& plan, std::uint64_t seed,
                               std::uint64_t first_path)
      : plan_(&plan) {
    UniformLanes<T> streams(parameter_seed(seed), first_path);
    draw_normals(streams, plan.pairs, scores_);
  }

  [[nodiscard]] HWY_INLINE Vec<T> shifted(UncertainParameter which) const {
    return moved(which) + splat(plan_->value[which]);
  }

  [[nodiscard]] HWY_INLINE Vec<T> scaled(UncertainParameter which) const {
    return exp2<T>(moved(which)) * splat(plan_->value[which]);
  }

  /// What a step adds to the level of a GBM that has this variance in a step, in levels squared.
  [[nodiscard]] HWY_INLINE Vec<T> drift(const Vec<T>& variance) const {
    return neg_mul_add(variance, splat(static_cast<T>(fit::kLn2 / 2)), shifted(kDrawnMu));
  }

 private:
  [[nodiscard]] HWY_INLINE Vec<T> moved(UncertainParameter which) const {
    if (plan_->spread[which] == 0) return splat<T>(0);
    const Vec<T> reach = splat(static_cast<T>(kUncertainReach));
    return min(max(load(scores_ + which * kLanes<T>), splat<T>(0) - reach), reach) *
           splat(plan_->spread[which]);
  }

  const UncertainPlan<T>* plan_;
  alignas(64) T scores_[kDrawnParameters * kLanes<T>];
};

/// GBM or the Ornstein-Uhlenbeck process, in exact steps. The level is the start's, plus volatility
/// times the sum of the draws, plus push times the number of steps. Reversion lets both sums decay.
template <typename T>
class UncertainWalk {
 public:
  static constexpr bool kTakesNormals = true;

  HWY_INLINE UncertainWalk() {}

  HWY_INLINE void start(std::uint64_t seed, std::uint64_t first_path) {
    seed_ = seed;
    first_path_ = first_path;
  }

  HWY_NOINLINE void advance(const GenerationPlan<T>& plan, Tile<T>& tile) {
    if (tile.first_step == 0) draw(*plan.uncertain);
    if (plan.uncertain->reverts) return walk<true>(plan.trend[0], tile);
    walk<false>(plan.trend[0], tile);
  }

 private:
  HWY_INLINE void draw(const UncertainPlan<T>& plan) {
    const DrawnParameters<T> drawn(plan, seed_, first_path_);
    draws_ = steps_ = splat<T>(0);
    volatility_ = drawn.scaled(kDrawnSigma);
    if (!plan.reverts) {
      push_ = drawn.drift(volatility_ * volatility_);
      return;
    }
    // With a rate of 0 the ratio below has the limit 1, which this tiny rate gives.
    const Vec<T> rate = max(drawn.scaled(kDrawnReversion), splat(static_cast<T>(1e-30)));
    pull_ = splat<T>(0) - exp2m1<T>(rate * splat(static_cast<T>(-long_numbers::kLog2E)));
    volatility_ = volatility_ * sqrt(pull_ / rate * neg_mul_add(pull_, splat<T>(0.5), splat<T>(1)));
    push_ = drawn.shifted(kDrawnLongRun) * pull_;
  }

  template <bool kReverts>
  HWY_INLINE void walk(T first_level, Tile<T>& tile) {
    const Vec<T> one = splat<T>(1);
    const Vec<T> origin = splat(first_level);
    const Vec<T> volatility = volatility_;
    const Vec<T> push = push_;
    const Vec<T> pull = kReverts ? pull_ : one;
    Vec<T> draws = draws_;
    Vec<T> steps = steps_;
    for (std::size_t row = 1, rows = tile.steps; row <= rows; ++row) {
      draws = draws + (kReverts ? neg_mul_add(draws, pull, tile.level(row)) : tile.level(row));
      steps = steps + (kReverts ? neg_mul_add(steps, pull, one) : one);
      tile.set_level(row, mul_add(draws, volatility, mul_add(steps, push, origin)));
    }
    draws_ = draws;
    steps_ = steps;
  }

  std::uint64_t seed_ = 0;
  std::uint64_t first_path_ = 0;
  // These are set at the first step, so that other processes do not pay to clear them.
  Vec<T> volatility_;
  Vec<T> push_;
  Vec<T> pull_;
  Vec<T> draws_;
  Vec<T> steps_;
};

/// The law of a step of Merton's process in each lane, for JumpingWalk.
template <typename T>
class UncertainJumps {
 public:
  HWY_INLINE UncertainJumps() {}

  HWY_INLINE void start(std::uint64_t seed, std::uint64_t first_path) {
    seed_ = seed;
    first_path_ = first_path;
  }

  HWY_INLINE const UncertainJumps& for_tile(const GenerationPlan<T>& plan, const Tile<T>& tile) {
    if (tile.first_step == 0) draw(*plan.uncertain);
    usual = plan.jumps.usual < counts_ ? plan.jumps.usual : counts_ - 1;
    first_level_ = plan.trend[0];
    first_step_ = static_cast<T>(tile.first_step);
    return *this;
  }

  [[nodiscard]] HWY_INLINE Vec<T> at_least(std::size_t count) const {
    return load(at_least_ + count * kLanes<T>);
  }
  [[nodiscard]] HWY_INLINE Vec<T> width(std::size_t count) const {
    return load(width_ + count * kLanes<T>);
  }
  [[nodiscard]] HWY_INLINE Vec<T> shift(std::size_t count) const {
    return mean_ * splat(whole(count));
  }
  [[nodiscard]] HWY_INLINE Vec<T> trend(std::size_t row) const {
    return mul_add(drift_, splat(first_step_ + whole(row)), splat(first_level_));
  }

  std::size_t usual = 0;

 private:
  /// Enough for kMostJumpsPerStep.
  static constexpr std::size_t kMostCounts = 72;

  /// By way of a signed integer, which converts in one instruction.
  static HWY_INLINE T whole(std::size_t count) { return static_cast<T>(static_cast<int>(count)); }

  HWY_NOINLINE void draw(const UncertainPlan<T>& plan) {
    const DrawnParameters<T> drawn(plan, seed_, first_path_);
    const Vec<T> volatility = drawn.scaled(kDrawnSigma);
    const Vec<T> diffusion = volatility * volatility;
    const Vec<T> expected = drawn.scaled(kDrawnJumpRate);
    const Vec<T> spread = drawn.scaled(kDrawnJumpStd);
    const Vec<T> variance = spread * spread;
    const Vec<T> log2_e = splat(static_cast<T>(long_numbers::kLog2E));
    mean_ = drawn.shifted(kDrawnJumpMean);
    // The drift offsets the jumps, so that the mean still grows at the rate mu.
    const Vec<T> growth = exp2m1<T>(mul_add(variance, splat(static_cast<T>(fit::kLn2 / 2)), mean_));
    drift_ = neg_mul_add(expected * log2_e, growth, drawn.drift(diffusion));

    // A lane's chances are cut off below the least uniform draw, so no other lane changes its sums.
    const Vec<T> least = splat(static_cast<T>(kIsDouble<T> ? 1e-15 : 1e-10));
    Vec<T> chance = exp2<T>(splat<T>(0) - expected * log2_e);
    std::size_t count = 0;
    for (; count < kMostCounts && !none<T>(least < chance); ++count) {
      store(if_else_zero(least < chance, chance), at_least_ + count * kLanes<T>);
      store(sqrt(mul_add(variance, splat(whole(count)), diffusion)), width_ + count * kLanes<T>);
      chance = chance * expected * splat(1 / whole(count + 1));
    }
    counts_ = count;
    store(splat<T>(0), at_least_ + count * kLanes<T>);
    for (; count > 1; --count)
      store(at_least(count - 1) + at_least(count), at_least_ + (count - 1) * kLanes<T>);
  }

  std::uint64_t seed_ = 0;
  std::uint64_t first_path_ = 0;
  std::size_t counts_ = 0;
  T first_level_ = 0;
  T first_step_ = 0;
  // These are set at the first step, so that other processes do not pay to clear them.
  Vec<T> mean_;
  Vec<T> drift_;
  alignas(64) T at_least_[(kMostCounts + 1) * kLanes<T>];
  alignas(64) T width_[kMostCounts * kLanes<T>];
};

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
