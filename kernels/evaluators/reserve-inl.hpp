// The battery reserve. Each lane counts down its own interval and decides again when that ends.

#if defined(FIRMWATT_RESERVE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_RESERVE_INL
#undef FIRMWATT_RESERVE_INL
#else
#define FIRMWATT_RESERVE_INL
#endif

#include <algorithm>

#include "kernels/generators/tile-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

template <typename T>
class ReserveEvaluator {
 public:
  HWY_INLINE ReserveEvaluator(const ReservePlan<T>& plan, ReserveStep* trace)
      : plan_(plan), trace_(trace) {}

  HWY_INLINE void start(Columns out) {
    out_ = out;
    for (std::size_t column = 0; column < kReserveColumns; ++column) {
      store_widened<T>(splat<T>(0), out.data + column * out.stride);
    }
    held_ = {splat<T>(0), splat<T>(0), splat<T>(0)};
  }

  HWY_INLINE void consume(const Tile<T>& tile) {
    const Vec<T> zero = splat<T>(0);
    const Vec<T> one = splat<T>(1);
    Vec<T> sums[kReserveColumns] = {zero, zero, zero, zero, zero, zero, zero, zero};
    Decision held = held_;
    for (std::size_t row = 0; row < tile.steps; ++row) {
      const std::size_t step = tile.first_step + row;
      const Mask due = held.steps_left == zero;
      const Decision fresh = decide(tile.power[row], due, plan_.generation.steps - step);
      held = {if_else(due, fresh.steps_left, held.steps_left),
              if_else(due, fresh.expected_supply, held.expected_supply),
              if_else(due, fresh.predicted_mismatch, held.predicted_mismatch)};
      const Mask unmet = bit_and(due, splat(plan_.tolerance) < fresh.predicted_mismatch);
      sums[kIntervals] = sums[kIntervals] + if_else_zero(due, one);
      sums[kUnmetIntervals] = sums[kUnmetIntervals] + if_else_zero(unmet, one);
      sums[kPredictedMismatch] = sums[kPredictedMismatch] + held.predicted_mismatch;
      sums[kBatteryEnergy] = sums[kBatteryEnergy] + one - held.expected_supply;
      add_mismatch(tile.power[row] - held.expected_supply, sums);
      add_mismatch(tile.power[row + 1] - held.expected_supply, sums);
      if (HWY_UNLIKELY(trace_ != nullptr)) {
        trace_[step] = {first_lane(held.steps_left), first_lane(one - held.expected_supply),
                        first_lane(held.predicted_mismatch), first_lane(tile.power[row + 1])};
      }
      held.steps_left = held.steps_left - one;
    }
    held_ = held;
    // Only one tile is ever summed in the working precision.
#pragma GCC unroll 8
    for (std::size_t column = 0; column < kReserveColumns; ++column) {
      add_widened<T>(sums[column], out_.data + column * out_.stride);
    }
  }

 private:
  using Mask = Pack<hn::Mask<Tag<T>>>;

  struct Decision {
    Vec<T> steps_left;
    Vec<T> expected_supply;  ///< The demand less the battery's power.
    Vec<T> predicted_mismatch;
  };

  static HWY_INLINE void add_mismatch(const Vec<T>& mismatch, Vec<T>* sums) {
    const Mask lost = mismatch < splat<T>(0);
    sums[kSquaredMismatch] = mul_add(mismatch, mismatch, sums[kSquaredMismatch]);
    sums[kUnservedEnergy] = sums[kUnservedEnergy] - if_else_zero(lost, mismatch);
    sums[kSpilledEnergy] = sums[kSpilledEnergy] + max(mismatch, splat<T>(0));
    sums[kLossOfLoad] = sums[kLossOfLoad] + if_else_zero(lost, splat<T>(1));
  }

  static HWY_INLINE bool none(const Mask& mask) {
    auto any = mask.part[0];
    for (std::size_t i = 1; i < kParts; ++i) any = hn::Or(any, mask.part[i]);
    return hn::AllFalse(Tag<T>(), any);
  }

  static HWY_INLINE Bits<T> as_index(const Vec<T>& whole) {
    return to_bits<T>(whole + splat(kRounder<T>)) - to_bits<T>(splat(kRounder<T>));
  }

  static HWY_INLINE Decision interval(const Vec<T>& power, const Vec<T>& length,
                                      const Vec<T>& growth, const Vec<T>& spread) {
    const Vec<T> expected = power * growth;
    const Vec<T> supply = min(expected, splat<T>(1));
    const Vec<T> surplus = expected - supply;
    return {length, supply, mul_add(surplus, surplus, power * power * spread)};
  }

  /// Right in the lanes that are due. Most steps need no search: their due lanes take one step.
  HWY_INLINE Decision decide(const Vec<T>& power, const Mask& due, std::size_t steps_to_end) const {
    if (plan_.fixed_length != 0 || none(bit_and(due, power <= splat(plan_.threshold[2])))) {
      const std::size_t length = std::clamp<std::size_t>(plan_.fixed_length, 1, steps_to_end);
      return interval(power, splat(static_cast<T>(length)), splat(plan_.growth[length]),
                      splat(plan_.spread[length]));
    }
    const Vec<T> length = min(longest_length(power), splat(static_cast<T>(steps_to_end)));
    const Bits<T> index = as_index(length);
    return interval(power, length, gather(plan_.growth, index), gather(plan_.spread, index));
  }

  HWY_INLINE Vec<T> longest_length(const Vec<T>& power) const {
    const Vec<T> lowest = splat(plan_.lowest);
    const Vec<T> held_within = min(max(power, lowest), splat(plan_.highest));
    const Bits<T> cell = (to_bits<T>(held_within) - to_bits<T>(lowest)) >>
                         splat<hwy::MakeUnsigned<T>>(plan_.cell_shift);
    Vec<T> length = gather(plan_.shortest, cell);
    for (std::size_t stride = plan_.search_stride; stride != 0; stride /= 2) {
      const Vec<T> longer = length + splat(static_cast<T>(stride));
      length = if_else(power <= gather(plan_.threshold, as_index(longer)), longer, length);
    }
    return length;
  }

  ReservePlan<T> plan_;
  ReserveStep* trace_;
  Columns out_{};
  Decision held_{};
};

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
