// Variance reduction. Each sampler rewrites the normal draws in a tile's rows after the first.

#if defined(FIRMWATT_SAMPLERS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_SAMPLERS_INL
#undef FIRMWATT_SAMPLERS_INL
#else
#define FIRMWATT_SAMPLERS_INL
#endif

#include <cstdint>

#include "kernels/generators/tile-inl.hpp"
#include "kernels/random/normals-inl.hpp"
#include "kernels/random/sobol-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// Antithetic pairs. A pair's two streams supply its steps in turn, which halves the drawing.
template <typename T>
class MirroredDraws {
 public:
  /// Returns the path whose stream belongs in the first lane.
  HWY_INLINE std::uint64_t start(std::uint64_t first_path) {
    for (std::size_t lane = 0; lane < kLanes<T>; ++lane)
      signs_[lane] = (first_path + lane) % 2 == 0 ? 1 : -1;
    return first_path - first_path % 2;
  }

  /// Where spread() expects its input, of half as many draws as the tile has steps.
  static HWY_INLINE T* source(Tile<T>& tile) {
    return tile.levels + (1 + kTileSteps / 2) * kLanes<T>;
  }

  /// Gives both lanes of a pair each of their draws, with opposite signs.
  HWY_NOINLINE void spread(Tile<T>& tile) const {
    const Vec<T> signs = load(signs_);
    for (std::size_t row = 1, steps = tile.steps; row <= steps; row += 2) {
      const Vec<T> drawn = load(source(tile) + row / 2 * kLanes<T>);
      Vec<T> even;
      Vec<T> odd;
      for (std::size_t i = 0; i < kParts; ++i) {
#if HWY_TARGET == HWY_SCALAR
        even.part[i] = drawn.part[i & ~std::size_t{1}];
        odd.part[i] = drawn.part[i | 1];
#else
        even.part[i] = hn::DupEven(drawn.part[i]);
        odd.part[i] = hn::DupOdd(drawn.part[i]);
#endif
      }
      tile.set_level(row, even * signs);
      tile.set_level(row + 1, odd * signs);
    }
  }

 private:
  T signs_[kLanes<T>];
};

/// Leaves the streams' next normal draws in the tile's rows after the first. `mirrored` is null for
/// independent paths.
template <typename T>
HWY_NOINLINE void draw_tile(UniformLanes<T>& streams, const MirroredDraws<T>* mirrored,
                            Tile<T>& tile) {
  draw_normals(streams, mirrored != nullptr ? (tile.steps + 3) / 4 : (tile.steps + 1) / 2,
               mirrored != nullptr ? MirroredDraws<T>::source(tile) : tile.levels + kLanes<T>);
  if (mirrored != nullptr) mirrored->spread(tile);
}

/// A Brownian bridge: conditions independent draws on their running sum at knots that Sobol points
/// set. Each path on its own still has independent standard normal draws.
template <typename T>
class BridgedDraws {
 public:
  HWY_NOINLINE void start(const BridgePlan<T>& plan, std::uint64_t seed, std::uint64_t first_path) {
    const std::uint64_t net =
        split_mix(split_mix(seed + 3 * kGoldenGamma) + first_path / kNetPaths * kGoldenGamma);
    const std::uint32_t* points = plan.points + first_path % kNetPaths;
    sum_ = knots_[0] = splat<T>(0);
    for (std::size_t dimension = 0; dimension < plan.knots; ++dimension) {
      const BridgeSplit<T>& split = plan.splits[dimension];
      const Vec<T> draw = sobol_normals<T>(points + dimension * (kNetPaths + kMaxLanes),
                                           split_mix(net + dimension * kGoldenGamma));
      knots_[split.knot] = mul_add(
          knots_[split.left], splat(split.left_share),
          mul_add(knots_[split.right], splat(split.right_share), draw * splat(split.width)));
    }
  }

  HWY_NOINLINE void condition(const BridgePlan<T>& plan, Tile<T>& tile) {
    const BridgeStep<T>* step = plan.steps + tile.first_step;
    Vec<T> sum = sum_;
    for (std::size_t row = 1, steps = tile.steps; row <= steps; ++row, ++step) {
      const Vec<T> pull = splat(step->pull);
      const Vec<T> free = mul_add(knots_[step->knot], pull, tile.level(row) * splat(step->width));
      tile.set_level(row, neg_mul_add(sum, pull, free));
      sum = mul_add(sum, splat(1 - step->pull), free);
    }
    sum_ = sum;
  }

 private:
  Vec<T> knots_[kMaxKnots + 1];
  Vec<T> sum_;
};

/// Importance sampling: shifts and widens each draw by amounts that depend on the path's position,
/// and keeps the likelihood ratio by which the path must then be weighted.
template <typename T>
class TiltedDraws {
 public:
  HWY_INLINE void start(std::uint64_t first_path) {
    first_path_ = first_path;
    sum_ = log2_weight_ = splat<T>(0);
  }

  HWY_NOINLINE void tilt(const GenerationPlan<T>& generation, Tile<T>& tile) {
    using Index = hwy::MakeSigned<T>;
    const TiltPlan<T> plan = *generation.tilt;
    const Vec<T> half_log2_e = splat(static_cast<T>(0.5L / fit::kLn2));
    Vec<T> sum = sum_;
    Vec<T> log2_weight = log2_weight_;
    for (std::size_t row = 1, steps = tile.steps; row <= steps; ++row) {
      const std::size_t step = tile.first_step + row - 1;
      const Vec<T> place = mul_add(sum, splat(plan.slope[step]), splat(plan.offset[step]));
      const Vec<T> within = min(max(place, splat<T>(0)), splat<T>(kTiltCells - 1));
      const Bits<T> cell =
          bit_and(to_bits<T>(within + splat(kRounder<T>)), splat<hwy::MakeUnsigned<T>>(0xFF));
      Vec<T> shift;
      Vec<T> width;
      for (std::size_t i = 0; i < kParts; ++i) {
        const auto index = hn::BitCast(Tag<Index>(), cell.part[i]);
        shift.part[i] = hn::GatherIndex(Tag<T>(), plan.shift + step * kTiltCells, index);
        width.part[i] = hn::GatherIndex(Tag<T>(), plan.width + step * kTiltCells, index);
        log2_weight.part[i] +=
            hn::GatherIndex(Tag<T>(), plan.log2_width + step * kTiltCells, index);
      }
      const Vec<T> plain = tile.level(row);
      const Vec<T> tilted = mul_add(plain, width, shift);
      log2_weight = mul_add((plain - tilted) * (plain + tilted), half_log2_e, log2_weight);
      sum = sum + tilted;
      tile.set_level(row, tilted);
    }
    sum_ = sum;
    log2_weight_ = log2_weight;
    if (tile.first_step + tile.steps == generation.steps)
      store_widened<T>(exp2<T>(log2_weight), plan.weights + (first_path_ - plan.first_path));
  }

 private:
  std::uint64_t first_path_;
  Vec<T> sum_;
  Vec<T> log2_weight_;
};

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
