// Joins a plan's sampler to its walk. It is compiled once for all the studies.
#include <algorithm>
#include <cassert>
#include <cstdint>
#include <limits>
#include <type_traits>

#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/generators/generator.cpp"
#include <hwy/foreach_target.h>

#include "kernels/generators/generator-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// Returns the tile at `place`, or null if that is null, and moves `place` past it.
template <typename T>
HWY_INLINE Tile<T>* take_tile(void*& place) {
  static_assert(sizeof(Tile<T>) * (kMaxLanes / kLanes<T>) <= stage_bytes(kMaxLanes, kTileSteps));
  assert(reinterpret_cast<std::uintptr_t>(place) % alignof(Tile<T>) == 0);
  auto* tile = static_cast<Tile<T>*>(place);
  if (tile != nullptr) place = tile + 1;
  return tile;
}

template <typename T>
Generator<T>::Generator(const GenerationPlan<T>& plan, SharedStages* shared)
    : streams_(0, 0), plan_(plan) {
  if (shared != nullptr && plan.site != nullptr) walks_.share(shared->weather);
  // Tilted draws are no other case's, and the stages have no room for those of several plants.
  if (shared == nullptr || plan.tilt != nullptr || plan.site != nullptr || plan.plants.count > 0)
    return;
  shared_ = *shared;
  if (shared_.holds_paths) return;
  shared->holds_paths = shared_.levels != nullptr;
  using enum SharedStages::Draws;
  SharedStages::Draws wanted = plan.motion == Motion::kBrownian ? kSums : kNone;
  walks_.visit(plan.motion, [&](auto& walk) HWY_ATTR {
    if (walk.kTakesNormals) wanted = kNormals;
  });
  if (wanted == kNone) shared_.draws = nullptr;
  if (shared_.draws_held != wanted) shared_.draws_held = kNone;
  if (shared_.draws != nullptr) shared->draws_held = wanted;
}

template <typename T>
void Generator<T>::start(std::uint64_t seed, std::uint64_t first_path) {
  if (shared_.holds_paths || shared_.draws_held == SharedStages::Draws::kSums) return;
  bool takes_normals = false;
  walks_.visit(plan_.motion, [&](auto& walk) HWY_ATTR {
    walk.start(seed, first_path);
    takes_normals = walk.kTakesNormals;
  });
  if (!takes_normals || shared_.draws_held == SharedStages::Draws::kNormals) return;
  streams_ = UniformLanes<T>(
      seed, plan_.draws == Draws::kMirrored ? mirrored_.start(first_path) : first_path);
  if (plan_.draws == Draws::kBridged) bridged_.start(plan_.bridge, seed, first_path);
  if (plan_.tilt != nullptr) tilted_.start(first_path);
}

template <typename T>
const Tile<T>& Generator<T>::next(std::size_t first_step) {
  Tile<T>* kept = take_tile<T>(shared_.levels);
  if (shared_.holds_paths) return *kept;
  Tile<T>& tile = kept != nullptr ? *kept : own_;
  tile.first_step = first_step;
  tile.steps = std::min(kTileSteps, plan_.steps - first_step);
  tile.set_level(0, first_step == 0 ? splat(plan_.trend[0]) : last_level_);
  fill(tile, take_tile<T>(shared_.draws));
  if (plan_.ceiling < std::numeric_limits<T>::infinity()) cap(tile);
  last_level_ = tile.level(tile.steps);
  if (kept != nullptr) {
    T* powers = take_tile<T>(shared_.powers)->levels;
    exp2_rows<kTileSteps + 1>(tile.levels, tile.steps + 1, powers);
    tile.powers = powers;
  }
  return tile;
}

/// Writes the levels of the tile's rows after the first.
template <typename T>
HWY_INLINE void Generator<T>::fill(Tile<T>& tile, Tile<T>* shared_draws) {
  const bool drawn = shared_.draws_held != SharedStages::Draws::kNone;
  if (shared_draws != nullptr) {
    shared_draws->first_step = tile.first_step;
    shared_draws->steps = tile.steps;
  }
  walks_.visit(plan_.motion, [&]<typename Walk>(Walk& walk) HWY_ATTR {
    if (shared_draws == nullptr) {
      if (walk.kTakesNormals) draw(tile);
      walk.advance(plan_, tile);
    } else if constexpr (std::is_same_v<Walk, BrownianWalk<T>>) {
      if (!drawn) walk.sum_draws(*shared_draws);
      Walk::scale(plan_, *shared_draws, tile);
    } else {
      if (!drawn) draw(*shared_draws);
      // Draws come in pairs, and a walk may read both.
      for (std::size_t row = 1, rows = tile.steps + tile.steps % 2; row <= rows; ++row)
        tile.set_level(row, shared_draws->level(row));
      walk.advance(plan_, tile);
    }
  });
}

/// Leaves the sampler's normal draws in the tile's rows after the first.
template <typename T>
HWY_NOINLINE void Generator<T>::draw(Tile<T>& tile) {
  draw_tile(streams_, plan_.draws == Draws::kMirrored ? &mirrored_ : nullptr, tile);
  if (plan_.draws == Draws::kBridged) bridged_.condition(plan_.bridge, tile);
  if (plan_.tilt != nullptr) tilted_.tilt(plan_, tile);
}

/// Only the output is capped. The walk goes on above the ceiling, as sunlight does above an
/// inverter's rating.
template <typename T>
HWY_NOINLINE void Generator<T>::cap(Tile<T>& tile) const {
  const Vec<T> ceiling = splat(plan_.ceiling);
  for (std::size_t row = 1, steps = tile.steps; row <= steps; ++row)
    tile.set_level(row, min(tile.level(row), ceiling));
}

template class Generator<float>;
template class Generator<double>;

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
