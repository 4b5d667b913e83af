// Several plants, which follow correlated geometric Brownian motions.

#if defined(FIRMWATT_PLANTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_PLANTS_INL
#undef FIRMWATT_PLANTS_INL
#else
#define FIRMWATT_PLANTS_INL
#endif

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <span>

#include "kernels/generators/samplers-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// Each plant has a stream and a tile of its own. The tile first holds the running sum of the
/// stream's draws, and then the plant's power. As for one plant, each point comes from those sums.
template <typename T>
class PooledWalk {
 public:
  static constexpr bool kTakesNormals = false;

  /// GCC would compile an implicit constructor without this target's instructions.
  HWY_INLINE PooledWalk() {}

  HWY_INLINE void start(std::uint64_t seed, std::uint64_t first_path) {
    seed_ = seed;
    first_path_ = first_path;
  }

  HWY_NOINLINE void advance(const GenerationPlan<T>& generation, Tile<T>& tile) {
    const PlantsPlan<T>& plan = generation.plants;
    const bool mirrored = generation.draws == Draws::kMirrored;
    if (tile.first_step == 0) seed_streams(plan.count, mirrored);
    for (std::size_t i = 0; i < plan.count; ++i) {
      Tile<T>& own = tiles_[i];
      own.set_level(0, tile.first_step == 0 ? exp2<T>(splat(static_cast<T>(plan.start[i])))
                                            : own.level(kTileSteps));
      own.first_step = tile.first_step;
      own.steps = tile.steps;
      own.powers = own.levels;
    }
    for (const std::size_t i : plan.drawn) sum_draws(streams_[i], mirrored, tiles_[i]);
    add_up<1>(plan.suppliers, 0, tile);
    // A few rows of every plant stay in L1 from one stage to the next.
    for (std::size_t first = 1; first <= tile.steps; first += kRowsAtOnce) {
      const std::size_t rows = std::min(kRowsAtOnce, in_whole_groups(tile.steps + 1 - first));
      // A plant needs the sums of those before it, which their powers then overwrite.
      for (std::size_t i = plan.count; i-- > 0;) take_powers(plan, i, first, rows);
      if (plan.sums_ends_only) continue;
      for (std::size_t row = first; row < first + rows; row += kRowsMixed)
        add_up<kRowsMixed>(plan.suppliers, row, tile);
    }
    if (plan.sums_ends_only) add_up<1>(plan.suppliers, tile.steps, tile);
    tile.powers = tile.levels;
    tile.plants = tiles_.get();
  }

 private:
  static constexpr std::size_t kRowsAtOnce = 16;
  /// So many rows are mixed together, each in registers of its own.
  static constexpr std::size_t kRowsMixed = 4;

  static constexpr std::size_t in_whole_groups(std::size_t rows) {
    return (rows + kRowsMixed - 1) / kRowsMixed * kRowsMixed;
  }

  /// Adds a pair of draws to the sum, and gives the sum after each. BrownianWalk has its own copy,
  /// since calling this one makes GCC's code for the hedge of one plant 3% slower.
  struct RunningSum {
    Vec<T> sum;

    HWY_INLINE std::array<Vec<T>, 2> operator()(std::size_t /*index*/, const NormalPair<T>& pair) {
      const Vec<T> halfway = neg_mul_add(pair.scaled_sine, pair.sine, sum + pair.radius);
      sum = mul_add(pair.scaled_sine, pair.cosine, halfway);
      return {halfway, sum};
    }
  };

  struct Stream {
    HWY_INLINE Stream() : uniforms(0, 0) {}
    UniformLanes<T> uniforms;
    Vec<T> sum;
  };

  HWY_NOINLINE void seed_streams(std::size_t count, bool mirrored) {
    if (tiles_ == nullptr) {
      tiles_.reset(new Tile<T>[count]);
      streams_.reset(new Stream[count]);
    }
    const std::uint64_t first = mirrored ? mirrored_.start(first_path_) : first_path_;
    for (std::size_t i = 0; i < count; ++i) {
      streams_[i].uniforms = UniformLanes<T>(plant_seed(seed_, i), first);
      streams_[i].sum = splat<T>(0);
    }
  }

  /// Leaves the running sum of the stream's draws in the tile's rows after the first.
  HWY_NOINLINE void sum_draws(Stream& stream, bool mirrored, Tile<T>& tile) const {
    const std::size_t steps = tile.steps;
    RunningSum running{stream.sum};
    if (mirrored) {
      draw_tile(stream.uniforms, &mirrored_, tile);
      for (std::size_t row = 1; row <= steps; ++row)
        tile.set_level(row, running.sum = running.sum + tile.level(row));
    } else {
      map_normals(stream.uniforms, (steps + 1) / 2, tile.levels + kLanes<T>, running);
    }
    stream.sum = running.sum;
    // Rows are mixed several at a time, so those past the last need some value.
    for (std::size_t row = steps + 1; row <= in_whole_groups(steps); ++row)
      tile.set_level(row, running.sum);
  }

  /// Writes these rows of one plant's power.
  HWY_INLINE void take_powers(const PlantsPlan<T>& plan, std::size_t plant, std::size_t first_row,
                              std::size_t rows) {
    const Tile<T>* const tiles = tiles_.get();
    const T* loadings = plan.loadings + plant * plan.count;
    const std::size_t* const first_stream = plan.drawn.data();
    const std::size_t* last_stream = first_stream + plan.drawn.size();
    while (last_stream != first_stream && last_stream[-1] > plant) --last_stream;
    const auto step = static_cast<double>(tiles->first_step + first_row);
    const Vec<T> drift = splat(static_cast<T>(plan.drift[plant]));
    const Vec<T> first = splat(static_cast<T>(plan.start[plant] + plan.drift[plant] * step));
    T* powers = tiles_[plant].levels + first_row * kLanes<T>;
    [[maybe_unused]] alignas(64) T levels[kRowsAtOnce * kLanes<T>];
    for (std::size_t row = 0; row < rows; row += kRowsMixed) {
      Vec<T> level[kRowsMixed];
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kRowsMixed; ++k)
        level[k] = mul_add(drift, splat(kRowNumbers[row + k]), first);
      for (const std::size_t* j = first_stream; j != last_stream; ++j) {
        const Vec<T> loading = splat(loadings[*j]);
        const T* sums = tiles[*j].levels + (first_row + row) * kLanes<T>;
#pragma GCC unroll 4
        for (std::size_t k = 0; k < kRowsMixed; ++k)
          level[k] = mul_add(load(sums + k * kLanes<T>), loading, level[k]);
      }
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kRowsMixed; ++k) {
        if constexpr (kFuseStages) {
          store(exp2<T>(level[k]), powers + (row + k) * kLanes<T>);
        } else {
          store(level[k], levels + (row + k) * kLanes<T>);
        }
      }
    }
    if constexpr (!kFuseStages) exp2_rows<kTileSteps + 1>(levels, rows, powers);
  }

  /// Writes so many rows of the suppliers' sum.
  template <std::size_t kRows>
  HWY_INLINE void add_up(std::span<const std::size_t> suppliers, std::size_t first_row,
                         Tile<T>& total) const {
    Vec<T> sums[kRows];
#pragma GCC unroll 4
    for (Vec<T>& sum : sums) sum = splat<T>(0);
    for (const std::size_t i : suppliers) {
      const T* powers = tiles_[i].levels + first_row * kLanes<T>;
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kRows; ++k) sums[k] = sums[k] + load(powers + k * kLanes<T>);
    }
#pragma GCC unroll 4
    for (std::size_t k = 0; k < kRows; ++k) total.set_level(first_row + k, sums[k]);
  }

  static constexpr T kRowNumbers[kRowsAtOnce] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                 8, 9, 10, 11, 12, 13, 14, 15};

  // They are on the heap, as they take a megabyte for the most plants.
  std::unique_ptr<Tile<T>[]> tiles_;
  std::unique_ptr<Stream[]> streams_;
  MirroredDraws<T> mirrored_;
  std::uint64_t seed_ = 0;
  std::uint64_t first_path_ = 0;
};

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
