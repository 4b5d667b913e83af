// Importance sampling of far tails: a walk whose moves come from tables for the place that a path
// is in. engine/sampling/steering/ makes the tables.
#if defined(FIRMWATT_STEERED_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_STEERED_INL
#undef FIRMWATT_STEERED_INL
#else
#define FIRMWATT_STEERED_INL
#endif

#include <bit>
#include <cstddef>
#include <cstdint>

#include "kernels/generators/tile-inl.hpp"
#include "kernels/random/normals-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// A map T turns each normal draw Z into the score Y = T(Z) of the move. Y then has the density
/// φ(Z) / T'(Z) in place of φ(Y), and the path's weight is the product of those ratios. Steered
/// paths are always in f64, as f32 would round a long product of weights with a bias.
template <typename T>
class SteeredWalk {
 public:
  static constexpr bool kTakesNormals = true;

  HWY_INLINE SteeredWalk() : uniforms_(0, 0) {}

  HWY_INLINE void start(std::uint64_t seed, std::uint64_t first_path) {
    uniforms_ = UniformLanes<T>(event_seed(seed), first_path);
    first_path_ = first_path;
    walk_ = lag_ = log_weight_ = splat<T>(0);
  }

  HWY_INLINE void advance(const GenerationPlan<T>& plan, Tile<T>& tile) {
    if constexpr (kIsDouble<T>) steer(plan, tile);
  }

 private:
  static constexpr std::size_t kStepsPerLog = 4;

  /// The kind of each lane's move, which is its number of jumps.
  struct Kind {
    Vec<T> shift;
    Vec<T> width;
    Vec<T> first_knot;  ///< Where the kind's maps start.
    Vec<T> ratio;       ///< Its true chance, over the chance that it was drawn with.
  };

  HWY_NOINLINE void steer(const GenerationPlan<T>& plan, Tile<T>& tile) {
    const SteeringPlan steering = *plan.steering;
    const T* trend = plan.trend + tile.first_step;
    const Vec<T> rounder = splat(kRounder<T>);
    Vec<T> walk = walk_;
    Vec<T> log_weight = log_weight_;
    Vec<T> ratio = splat<T>(1);
    for (std::size_t row = 1, steps = tile.steps; row <= steps; ++row) {
      const SteeringStage& stage = steering.stages[steering.stage_of[tile.first_step + row - 1]];
      const Bits<T> place = place_of(stage, walk + splat(trend[row - 1] - stage.centre));
      Kind kind{splat(steering.shift[0]), splat(steering.width[0]), rounder, splat<T>(1)};
      if (steering.kinds > 1) draw_kind(steering, stage, place, kind);

      // Beyond the outer knots, the outer pieces of the map go on.
      const Vec<T> drawn = tile.level(row);
      const Vec<T> position = mul_add(drawn, splat(1 / kKnotGap), splat(kMiddleKnot));
      const Vec<T> knot = min(max(floor(position), splat<T>(0)), splat<T>(kMapKnots - 2));
      alignas(64) std::uint64_t indices[kLanes<T>];
      store(to_bits<T>(knot + kind.first_knot) - to_bits<T>(rounder) +
                shift_left<std::countr_zero(kMapKnots)>(place),
            indices);
      const auto ends = pairs_at(stage.maps, indices);
      const Vec<T> rise = ends[1] - ends[0];
      Vec<T> score = mul_add(rise, position - knot, ends[0]);
      if (stage.lags != nullptr) follow_lag(stage, place, kind, score);

      walk = mul_add(score, kind.width, mul_add(walk, splat(plan.decay), kind.shift));
      tile.set_level(row, walk + splat(trend[row]));
      log_weight = mul_add((drawn - score) * (drawn + score), splat<T>(0.5), log_weight);
      ratio = ratio * (rise * splat(1 / kKnotGap) * kind.ratio);
      if (row % kStepsPerLog == 0 || row == steps) {
        log_weight = log_weight + natural_log<T>(max(ratio, splat<T>(1e-300)));
        ratio = splat<T>(1);
      }
    }
    walk_ = walk;
    log_weight_ = log_weight;
    if (tile.first_step + tile.steps < plan.steps) return;
    const Vec<T> octaves = log_weight * splat(static_cast<T>(long_numbers::kLog2E));
    store(exp2<T>(min(max(octaves, splat(-kWeightOctaves)), splat(kWeightOctaves))),
          steering.weights + (first_path_ - steering.first_path));
  }

  /// The exponent and the first bits of a number's mantissa count its distance on a scale that is
  /// nearly logarithmic, with no logarithm to wait for.
  static HWY_INLINE Bits<T> place_of(const SteeringStage& stage, const Vec<T>& off_centre) {
    constexpr int kDropped = kMantissaBits<T> - kNodeBits;
    constexpr std::uint64_t kOrigin = std::bit_cast<std::uint64_t>(1.0) - (1ULL << (kDropped - 1));
    const Vec<T> distance =
        min(mul_add(abs(off_centre), splat(stage.scale), splat<T>(1)), splat(stage.farthest));
    const Bits<T> node = shift_right<kDropped>(to_bits<T>(distance) - splat(kOrigin));
    return node + node + shift_right<63>(to_bits<T>(off_centre));
  }

  HWY_INLINE void follow_lag(const SteeringStage& stage, const Bits<T>& place, const Kind& kind,
                             Vec<T>& score) {
    alignas(64) std::uint64_t indices[kLanes<T>];
    store(place + place, indices);
    const auto rates = pairs_at(stage.lags, indices);
    score = mul_add(lag_, rates[1], score);
    const Vec<T> lag = mul_add(mul_add(score, kind.width, kind.shift), rates[0], lag_);
    lag_ = min(max(lag, splat<T>(-1)), splat<T>(1));
  }

  /// A lane has `jumps` or more while its uniform is below the table's chance.
  HWY_INLINE void draw_kind(const SteeringPlan& steering, const SteeringStage& stage,
                            const Bits<T>& place, Kind& kind) {
    const Vec<T> uniform = uniforms_.next().scaled_uniform * splat(1 / kUniformScale<T>);
    alignas(64) std::uint64_t indices[kLanes<T>];
    store(place + place, indices);
    kind.ratio = pairs_at(stage.chances, indices)[1];
    for (std::size_t jumps = 1; jumps < steering.kinds; ++jumps) {
      const auto chance = pairs_at(stage.chances + 2 * jumps * stage.places, indices);
      const Mask<T> has_them = uniform < chance[0];
      if (none<T>(has_them)) break;
      const auto first_knot = static_cast<T>(jumps * stage.places * kMapKnots);
      kind = {if_else(has_them, splat(steering.shift[jumps]), kind.shift),
              if_else(has_them, splat(steering.width[jumps]), kind.width),
              if_else(has_them, splat(kRounder<T> + first_knot), kind.first_knot),
              if_else(has_them, chance[1], kind.ratio)};
    }
  }

  UniformLanes<T> uniforms_;
  std::uint64_t first_path_ = 0;
  Vec<T> walk_{};
  Vec<T> lag_{};
  Vec<T> log_weight_{};
};

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
