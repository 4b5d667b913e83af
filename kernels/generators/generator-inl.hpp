// The generator that a plan asks for. The choice is made once a tile, so that no evaluator is
// compiled again for each process.

#if defined(FIRMWATT_GENERATOR_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_GENERATOR_INL
#undef FIRMWATT_GENERATOR_INL
#else
#define FIRMWATT_GENERATOR_INL
#endif

#include "kernels/generators/gbm-inl.hpp"
#include "kernels/generators/samplers-inl.hpp"
#include "kernels/generators/walks-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

template <typename T>
class Generator {
 public:
  HWY_NOINLINE explicit Generator(const GenerationPlan<T>& plan)
      : gbm_(plan), streams_(0, 0), plan_(plan) {}

  HWY_NOINLINE void start(std::uint64_t seed, std::uint64_t first_path) {
    if (plan_.motion == Motion::kBrownian) return gbm_.start(seed, first_path);
    if (plan_.motion == Motion::kResampled) return resampled_.start(seed, first_path);
    streams_ = UniformLanes<T>(
        seed, plan_.draws == Draws::kMirrored ? mirrored_.start(first_path) : first_path);
    if (plan_.draws == Draws::kBridged) bridged_.start(plan_.bridge, seed, first_path);
    if (plan_.tilt != nullptr) tilted_.start(first_path);
    if (plan_.motion == Motion::kJumping) return jumping_.start(seed, first_path);
    reverting_.start();
  }

  HWY_INLINE void fill(Tile<T>& tile) {
    if (tile.first_step == 0) tile.set_level(0, splat(plan_.trend[0]));
    if (plan_.motion == Motion::kBrownian) {
      gbm_.fill(tile);
    } else if (plan_.motion == Motion::kResampled) {
      resampled_.advance(plan_, tile);
    } else {
      draw(tile);
      if (plan_.motion == Motion::kJumping) {
        jumping_.advance(plan_, tile);
      } else {
        reverting_.advance(plan_, tile);
      }
    }
    if (plan_.ceiling < std::numeric_limits<T>::infinity()) cap(tile);
  }

 private:
  /// The walks take their normal draws from the tile, and so from any source that can fill one.
  HWY_NOINLINE void draw(Tile<T>& tile) {
    const bool mirrored = plan_.draws == Draws::kMirrored;
    draw_normals(streams_, mirrored ? (tile.steps + 3) / 4 : (tile.steps + 1) / 2,
                 mirrored ? MirroredDraws<T>::source(tile) : tile.levels + kLanes<T>);
    if (mirrored) mirrored_.spread(tile);
    if (plan_.draws == Draws::kBridged) bridged_.bend(plan_.bridge, tile);
    if (plan_.tilt != nullptr) tilted_.tilt(plan_, tile);
  }

  /// Only the output is capped: the walk, like the sun, goes on above it.
  HWY_NOINLINE void cap(Tile<T>& tile) const {
    const Vec<T> ceiling = splat(plan_.ceiling);
    for (std::size_t row = 1, steps = tile.steps; row <= steps; ++row)
      tile.set_level(row, min(tile.level(row), ceiling));
  }

  GbmGenerator<T> gbm_;
  RevertingWalk<T> reverting_;
  JumpingWalk<T> jumping_;
  ResampledWalk<T> resampled_;
  UniformLanes<T> streams_;
  GenerationPlan<T> plan_;
  // Each is set by its start(), so that plain runs do not pay for clearing them.
  MirroredDraws<T> mirrored_;
  BridgedDraws<T> bridged_;
  TiltedDraws<T> tilted_;
};

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
