// The tile, in which a generator hands a run of steps to an evaluator.

#if defined(FIRMWATT_TILE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_TILE_INL
#undef FIRMWATT_TILE_INL
#else
#define FIRMWATT_TILE_INL
#endif

#include <cstddef>

#include "kernels/math/exp-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// Consecutive steps of one vector of paths, small enough to stay in L1. Row r is the grid point
/// first_step + r, for r from 0 to `steps`. A generator fills row 0 in the first tile only.
template <typename T>
struct Tile {
  std::size_t first_step = 0;
  std::size_t steps = 0;
  /// The power in each row, where several cases read this tile or the walk gives powers. Otherwise
  /// null.
  const T* powers = nullptr;
  /// With several plants, a tile for each, whose `powers` are set. Otherwise null.
  const Tile* plants = nullptr;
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
/// exponentiated in the evaluator's own loop. after() gives the next row's, to one who knows this
/// row's power.
template <typename T, bool = kFuseStages>
class Powers {
 public:
  HWY_INLINE explicit Powers(const Tile<T>& tile) : tile_(&tile) {}
  HWY_INLINE Vec<T> operator[](std::size_t row) const { return exp2<T>(tile_->level(row)); }
  HWY_INLINE Vec<T> after(std::size_t row, const Vec<T>& /*power*/) const {
    return (*this)[row + 1];
  }

 private:
  const Tile<T>* tile_;
};

template <typename T>
class Powers<T, false> {
 public:
  HWY_INLINE explicit Powers(const Tile<T>& tile)
      : rows_(tile.powers != nullptr ? tile.powers : own_) {
    if (rows_ == own_) exp2_rows<kTileSteps + 1>(tile.levels, tile.steps + 1, own_);
  }
  HWY_INLINE Vec<T> operator[](std::size_t row) const { return load(rows_ + row * kLanes<T>); }
  HWY_INLINE Vec<T> after(std::size_t row, const Vec<T>& /*power*/) const {
    return (*this)[row + 1];
  }

 private:
  alignas(64) T own_[(kTileSteps + 1) * kLanes<T>];
  const T* rows_;
};

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
