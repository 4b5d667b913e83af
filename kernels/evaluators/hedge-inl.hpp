// The replicating portfolio, rebalanced at every step without creating or losing power.

#if defined(FIRMWATT_HEDGE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_HEDGE_INL
#undef FIRMWATT_HEDGE_INL
#else
#define FIRMWATT_HEDGE_INL
#endif

#include "kernels/generators/tile-inl.hpp"
#include "kernels/math/functions-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

template <typename T, bool kFullContract>
class HedgeEvaluator {
 public:
  HWY_INLINE HedgeEvaluator(const HedgePlan<T>& plan, HedgeStep* trace)
      : plan_(plan), trace_(trace) {}

  HWY_INLINE void start(Columns out) {
    error_ = out.data;
    gains_ = splat<T>(0);
  }

  HWY_INLINE void consume(const Tile<T>& tile) {
    if (tile.first_step == 0) initial_power_ = tile.power[0];
    Vec<T> gains = gains_;
    for (std::size_t row = 0; row < tile.steps; ++row) {
      const std::size_t step = tile.first_step + row;
      const Vec<T> sold = units_sold(step, tile.log2_power[row]);
      gains = neg_mul_add(sold, tile.power[row + 1] - tile.power[row], gains);
      if (HWY_UNLIKELY(trace_ != nullptr)) {
        trace_[step] = {0 - first_lane(sold), first_lane(tile.power[row + 1]), first_lane(gains)};
      }
    }
    gains_ = gains;
    if (tile.first_step + tile.steps == plan_.generation.steps) {
      const Vec<T> error =
          (gains - payoff_change(tile.power[tile.steps])) + splat(plan_.time_value);
      store_widened<T>(error, error_);
    }
  }

 private:
  /// -a(P, t).
  HWY_INLINE Vec<T> units_sold(std::size_t step, const Vec<T>& log2_power) const {
    const Vec<T> d = mul_add(log2_power, splat(plan_.slope[step]), splat(plan_.offset[step]));
    if constexpr (kFullContract) {
      const Vec<T> log2_density = d * d * splat(static_cast<T>(-0.5L / fit::kLn2));
      // A density that has run out must be 0, since it may multiply a huge change in power.
      return if_else_zero(splat<T>(-100) < log2_density,
                          exp2<T>(log2_density) * splat(plan_.density_scale[step]));
    } else {
      return normal_cdf<T>(d);
    }
  }

  HWY_INLINE Vec<T> payoff_change(const Vec<T>& final_power) const {
    const Vec<T> one = splat<T>(1);
    if constexpr (kFullContract) {
      return if_else_zero(final_power < one, one) - if_else_zero(initial_power_ < one, one);
    } else {
      return min(initial_power_, one) - min(final_power, one);
    }
  }

  HedgePlan<T> plan_;
  HedgeStep* trace_;
  double* error_ = nullptr;
  Vec<T> initial_power_{};
  Vec<T> gains_{};
};

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
