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
  HWY_INLINE explicit GbmGenerator(const GenerationPlan<T>& plan) : plan_(plan), streams_(0, 0) {}

  HWY_INLINE void start(std::uint64_t seed, std::uint64_t first_path) {
    streams_ = UniformLanes<T>(seed, first_path);
    walk_ = splat<T>(0);
  }

  HWY_NOINLINE void fill(Tile<T>& tile) {
    Walk walk{plan_.trend + tile.first_step + 1, splat(plan_.volatility), walk_};
    map_normals(streams_, (tile.steps + 1) / 2, tile.levels + kLanes<T>, walk);
    walk_ = walk.sum;
  }

 private:
  struct Walk {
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

  GenerationPlan<T> plan_;
  UniformLanes<T> streams_;
  Vec<T> walk_;
};

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
