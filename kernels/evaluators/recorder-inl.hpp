// An evaluator that writes the paths out.

#if defined(FIRMWATT_RECORDER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_RECORDER_INL
#undef FIRMWATT_RECORDER_INL
#else
#define FIRMWATT_RECORDER_INL
#endif

#include "kernels/generators/tile-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

template <typename T>
class PathRecorder {
 public:
  HWY_INLINE explicit PathRecorder(const GenerationPlan<T>& plan)
      : plants_(plan.records_plants ? plan.plants.count : 0), points_(plan.steps + 1) {}

  HWY_INLINE void start(Columns out) { out_ = out; }

  HWY_INLINE void consume(const Tile<T>& tile) {
    for (std::size_t i = 0; i < plants_; ++i)
      record<Powers<T, false>>(tile.plants[i], (i + 1) * points_);
    if (tile.powers != nullptr) return record<Powers<T, false>>(tile, 0);
    record<Powers<T>>(tile, 0);
  }

 private:
  template <typename TilePowers>
  HWY_NOINLINE void record(const Tile<T>& tile, std::size_t first_column) {
    const TilePowers powers(tile);
    first_column += tile.first_step;
    for (std::size_t row = 0; row <= tile.steps; ++row) {
      store_widened<T>(powers[row], out_.data + (first_column + row) * out_.stride);
    }
  }

  std::size_t plants_;
  std::size_t points_;
  Columns out_{};
};

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
