// Geometric Brownian motion, sampled exactly.

#if defined(FIRMWATT_GBM_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_GBM_INL
#undef FIRMWATT_GBM_INL
#else
#define FIRMWATT_GBM_INL
#endif

#include "kernels/generators/tile-inl.hpp"
#include "kernels/random/normals-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// Each point comes from the running sum of the draws, not from the point before it, so neither
/// the error of exp nor the rounding of the drift builds up along a path.
template <typename T>
class GbmGenerator {
 public:
  HWY_INLINE explicit GbmGenerator(const GbmPlan<T>& plan) : plan_(plan), streams_(0, 0) {}

  HWY_INLINE void start(std::uint64_t seed, std::uint64_t first_path) {
    streams_ = UniformLanes<T>(seed, first_path);
    walk_ = splat<T>(0);
  }

  HWY_INLINE void fill(Tile<T>& tile) {
    const std::size_t steps = tile.steps;
    alignas(64) T normals[kTileSteps * kLanes<T>];
    draw_normals(streams_, (steps + 1) / 2, normals);

    if (tile.first_step == 0) {
      tile.log2_power[0] = splat(plan_.trend[0]);
      tile.power[0] = exp2<T>(tile.log2_power[0]);
    }
    const T* trend = plan_.trend + tile.first_step;
    const Vec<T> volatility = splat(plan_.volatility);
    Vec<T> walk = walk_;
    for (std::size_t row = 1; row <= steps; ++row) {
      walk = walk + load(normals + (row - 1) * kLanes<T>);
      const Vec<T> level = mul_add(walk, volatility, splat(trend[row]));
      tile.log2_power[row] = level;
      tile.power[row] = exp2<T>(level);
    }
    walk_ = walk;
  }

 private:
  GbmPlan<T> plan_;
  UniformLanes<T> streams_;
  Vec<T> walk_;
};

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
