// The one loop behind every path study: a generator fills a tile and an evaluator consumes it.

#if defined(FIRMWATT_TILE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_TILE_INL
#undef FIRMWATT_TILE_INL
#else
#define FIRMWATT_TILE_INL
#endif

#include <algorithm>

#include "kernels/math/exp-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// It is even, so that no pair of draws straddles two tiles.
inline constexpr std::size_t kTileSteps = 128;

/// A stretch of one vector of paths, small enough to stay in L1. Row r is the grid point
/// first_step + r, for r from 0 to `steps`. A generator fills row 0 in the first tile only.
template <typename T>
struct Tile {
  std::size_t first_step = 0;
  std::size_t steps = 0;
  /// log2 of the power, a vector for each row.
  alignas(64) T levels[(kTileSteps + 1) * kLanes<T>];

  [[nodiscard]] HWY_INLINE Vec<T> level(std::size_t row) const {
    return load(levels + row * kLanes<T>);
  }
  HWY_INLINE void set_level(std::size_t row, const Vec<T>& value) {
    store(value, levels + row * kLanes<T>);
  }
};

/// A tile's powers, for an evaluator that reads each row once. Where stages are fused, a row is
/// raised in the evaluator's own loop.
template <typename T, bool = kFuseStages>
class Powers {
 public:
  HWY_INLINE explicit Powers(const Tile<T>& tile) : tile_(&tile) {}
  HWY_INLINE Vec<T> operator[](std::size_t row) const { return exp2<T>(tile_->level(row)); }

 private:
  const Tile<T>* tile_;
};

template <typename T>
class Powers<T, false> {
 public:
  HWY_INLINE explicit Powers(const Tile<T>& tile) {
    exp2_rows<kTileSteps + 1>(tile.levels, tile.steps + 1, rows_);
  }
  HWY_INLINE Vec<T> operator[](std::size_t row) const { return load(rows_ + row * kLanes<T>); }

 private:
  alignas(64) T rows_[(kTileSteps + 1) * kLanes<T>];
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
      tile.set_level(0, tile.level(tile.steps));
    }
  }
}

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
