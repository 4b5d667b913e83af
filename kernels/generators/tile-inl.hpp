// The one loop behind every path study: a generator fills a tile and an evaluator consumes it.

#if defined(FIRMWATT_TILE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_TILE_INL
#undef FIRMWATT_TILE_INL
#else
#define FIRMWATT_TILE_INL
#endif

#include <algorithm>

#include "kernels/math/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// The same on every target, because evaluators round their partial sums at its edges. It is even,
/// so that no pair of draws straddles two tiles.
inline constexpr std::size_t kTileSteps = 64;

/// A stretch of one vector of paths, small enough to stay in L1. Row r is the grid point
/// first_step + r, for r from 0 to `steps`. A generator fills row 0 in the first tile only.
template <typename T>
struct Tile {
  std::size_t first_step = 0;
  std::size_t steps = 0;
  Vec<T> log2_power[kTileSteps + 1];
  Vec<T> power[kTileSteps + 1];
};

/// Runs each vector of the batch's paths from the first step to the last.
template <typename T, typename Generator, typename Evaluator>
HWY_INLINE void run_paths(Generator& generator, Evaluator& evaluator, std::size_t steps,
                          Batch batch, Columns out) {
  Tile<T> tile;
  for (std::size_t lane = 0; lane < batch.count; lane += kLanes<T>) {
    generator.start(batch.seed, batch.first + lane);
    evaluator.start(Columns{out.data + lane, out.stride});
    for (tile.first_step = 0; tile.first_step < steps; tile.first_step += kTileSteps) {
      tile.steps = std::min(kTileSteps, steps - tile.first_step);
      generator.fill(tile);
      evaluator.consume(tile);
      tile.log2_power[0] = tile.log2_power[tile.steps];
      tile.power[0] = tile.power[tile.steps];
    }
  }
}

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
