// Several plants, which follow correlated geometric Brownian motions.

#if defined(FIRMWATT_PLANTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_PLANTS_INL
#undef FIRMWATT_PLANTS_INL
#else
#define FIRMWATT_PLANTS_INL
#endif

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>

#include "kernels/generators/samplers-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// Each plant has a stream and a tile of its own. The tile first holds the stream's draws, and then
/// the plant's power. As for one plant, each point comes from the running sums of the draws.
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
      own.first_step = tile.first_step;
      own.steps = tile.steps;
      own.powers = own.levels;
    }
    for (const std::size_t i : plan.drawn)
      draw_tile(streams_[i].uniforms, mirrored ? &mirrored_ : nullptr, tiles_[i]);
    // A few rows of every plant stay in L1 from one stage to the next.
    for (std::size_t row = 0; row <= tile.steps; row += kRowsAtOnce) {
      const std::size_t rows = std::min(kRowsAtOnce, tile.steps + 1 - row);
      sum_draws(plan, row, rows);
      take_powers(plan, row, rows, tile);
    }
    tile.powers = tile.levels;
    tile.plants = tiles_.get();
  }

 private:
  static constexpr std::size_t kRowsAtOnce = 16;
  /// So many rows are mixed together, each in registers of its own.
  static constexpr std::size_t kRowsMixed = 4;

  struct Stream {
    HWY_INLINE Stream() : uniforms(0, 0) {}
    UniformLanes<T> uniforms;
    Vec<T> sum;
    /// The running sum in each of the rows at hand.
    Vec<T> sums[kRowsAtOnce];
  };

  HWY_NOINLINE void seed_streams(std::size_t count, bool mirrored) {
    if (tiles_ == nullptr) {
      tiles_.reset(new Tile<T>[count]);
      streams_.reset(new Stream[count]);
    }
    const std::uint64_t first = mirrored ? mirrored_.start(first_path_) : first_path_;
    for (std::size_t i = 0; i < count; ++i) {
      Stream& stream = streams_[i];
      stream.uniforms = UniformLanes<T>(plant_seed(seed_, i), first);
      stream.sum = splat<T>(0);
      for (Vec<T>& sum : stream.sums) sum = stream.sum;
    }
  }

  HWY_INLINE void sum_draws(const PlantsPlan<T>& plan, std::size_t first_row, std::size_t rows) {
    for (const std::size_t i : plan.drawn) {
      Stream& stream = streams_[i];
      const T* draws = tiles_[i].levels + first_row * kLanes<T>;
      Vec<T> sum = stream.sum;
      // A tile's first row has no draw: it is the last row of the tile before.
      if (first_row == 0) stream.sums[0] = sum;
      for (std::size_t row = first_row == 0 ? 1 : 0; row < rows; ++row) {
        sum = sum + load(draws + row * kLanes<T>);
        stream.sums[row] = sum;
      }
      stream.sum = sum;
    }
  }

  /// Writes these rows of each plant's power, and of the suppliers' sum.
  HWY_INLINE void take_powers(const PlantsPlan<T>& plan, std::size_t first_row, std::size_t rows,
                              Tile<T>& total) {
    const Stream* const streams = streams_.get();
    const std::size_t at = first_row * kLanes<T>;
    alignas(64) T levels[kRowsAtOnce * kLanes<T>];
    for (std::size_t i = 0; i < plan.count; ++i) {
      const T* loadings = plan.loadings + i * plan.count;
      const auto step = static_cast<double>(total.first_step + first_row);
      const Vec<T> drift = splat(static_cast<T>(plan.drift[i]));
      const Vec<T> first = splat(static_cast<T>(plan.start[i] + plan.drift[i] * step));
      for (std::size_t row = 0; row < rows; row += kRowsMixed) {
        Vec<T> level[kRowsMixed];
#pragma GCC unroll 4
        for (std::size_t k = 0; k < kRowsMixed; ++k)
          level[k] = mul_add(drift, splat(kRowNumbers[row + k]), first);
        for (std::size_t j = 0; j <= i; ++j) {
          const Vec<T> loading = splat(loadings[j]);
#pragma GCC unroll 4
          for (std::size_t k = 0; k < kRowsMixed; ++k)
            level[k] = mul_add(streams[j].sums[row + k], loading, level[k]);
        }
#pragma GCC unroll 4
        for (std::size_t k = 0; k < kRowsMixed; ++k)
          store(level[k], levels + (row + k) * kLanes<T>);
      }
      exp2_rows<kTileSteps + 1>(levels, rows, tiles_[i].levels + at);
    }
    const Tile<T>* const tiles = tiles_.get();
    const std::span<const std::size_t> suppliers = plan.suppliers;
    for (std::size_t row = first_row; row < first_row + rows; ++row) {
      Vec<T> sum = splat<T>(0);
      for (const std::size_t i : suppliers) sum = sum + tiles[i].level(row);
      total.set_level(row, sum);
    }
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
