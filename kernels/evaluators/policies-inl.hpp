// What the hedge's contracts and policies need for each step of a tile.

#if defined(FIRMWATT_POLICIES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_POLICIES_INL
#undef FIRMWATT_POLICIES_INL
#else
#define FIRMWATT_POLICIES_INL
#endif

#include "kernels/generators/tile-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// exp(-x^2 / 2), with the interface of NormalCdf.
template <typename T>
class Gaussian {
 public:
  static constexpr std::size_t kPipelineDepth = 0;

  HWY_INLINE void prepare(const Vec<T>& x) {
    log2_value_ = x * x * splat(static_cast<T>(-0.5L / fit::kLn2));
  }

  /// A value below 2^-100 is flushed to 0, since it may multiply a huge change in power.
  [[nodiscard]] HWY_INLINE Vec<T> value() const {
    const Vec<T> lowest = splat<T>(-100);
    return if_else_zero(lowest < log2_value_, exp2<T>(max(log2_value_, lowest)));
  }

 private:
  Vec<T> log2_value_;
};

/// What is due at the horizon, less what would be due at the first power.
template <typename T>
HWY_INLINE Vec<T> payoff_change(bool full_contract, const Vec<T>& first, const Vec<T>& last) {
  const Vec<T> one = splat<T>(1);
  if (full_contract) return if_else_zero(last < one, one) - if_else_zero(first < one, one);
  return min(first, one) - min(last, one);
}

/// Half the width of the band of Whalley and Wilmott (Mathematical Finance 7, 1997), in each row.
template <typename T>
HWY_NOINLINE void formula_band_widths(const HedgePlan<T>& plan, const Tile<T>& tile, T* widths) {
  constexpr auto kPerSquare = static_cast<T>(1 / (3 * fit::kLn2 * kCdfScale<T> * kCdfScale<T>));
  alignas(64) T exponents[kTileSteps * kLanes<T>];
  for (std::size_t row = 0, steps = tile.steps; row < steps; ++row) {
    const std::size_t step = tile.first_step + row;
    const Vec<T> level = tile.level(row);
    const Vec<T> d = mul_add(level, splat(plan.slope[step]), splat(plan.offset[step]));
    const Vec<T> exponent =
        neg_mul_add(d * d, splat(kPerSquare),
                    neg_mul_add(level, splat(T{1} / 3), splat(plan.exchange->log2_width[step])));
    // A band past these is no band, or one that is never left. Subnormal widths would be slow.
    store(min(max(exponent, splat<T>(-100)), splat<T>(100)), exponents + row * kLanes<T>);
  }
  exp2_rows<kTileSteps + 1>(exponents, tile.steps, widths);
}

/// The units sold in each row, by the table. The indices of all rows are stored before any is read
/// back, so that no load waits for a store.
template <typename T>
HWY_NOINLINE void tabulated_holdings(const TablePlan<T> plan, const Tile<T>& tile, Vec<T>* sold) {
  using Index = hwy::MakeUnsigned<T>;
  const std::size_t steps = tile.steps;
  alignas(64) Index indices[kTileSteps * kLanes<T>];
  for (std::size_t row = 0; row < steps; ++row) {
    const Vec<T> position = mul_add(tile.level(row), splat(plan.scale), splat(plan.shift));
    const bool even = plan.cells == nullptr;
    sold[row] = locate<T>(position, even ? plan.last_knot : plan.last_cell, even ? 1 : 4,
                          indices + row * kLanes<T>);
  }
  for (std::size_t row = 0; plan.cells != nullptr && row < steps; ++row) {
    const auto knot = pairs_at(plan.cells, indices + row * kLanes<T>);
    const auto rates = pairs_at(plan.cells + 2, indices + row * kLanes<T>);
    const Vec<T> above = tile.level(row) - knot[0];
    const Vec<T> rate = if_else(above < splat<T>(0), rates[0], rates[1]);
    sold[row] =
        locate<T>(mul_add(above, rate, knot[1]), plan.last_knot, 1, indices + row * kLanes<T>);
  }
  for (std::size_t row = 0; row < steps; ++row) {
    const auto ends =
        pairs_at(plan.sold + plan.row_starts[tile.first_step + row], indices + row * kLanes<T>);
    sold[row] = mul_add(ends[1] - ends[0], sold[row], ends[0]);
  }
}

/// Half the width of the policy's no-trade band, in each row.
template <typename T>
HWY_NOINLINE void band_widths(const HedgePlan<T>& plan, const Tile<T>& tile, T* widths) {
  if (plan.exchange->widths == nullptr) return formula_band_widths(plan, tile, widths);
  Vec<T> found[kTileSteps];
  tabulated_holdings(*plan.exchange->widths, tile, found);
  for (std::size_t row = 0; row < tile.steps; ++row) store(found[row], widths + row * kLanes<T>);
}

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
