// A battery with limits and losses. As in the trapezoid rule, each end of a step stands for half
// of it.

#if defined(FIRMWATT_BATTERY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_BATTERY_INL
#undef FIRMWATT_BATTERY_INL
#else
#define FIRMWATT_BATTERY_INL
#endif

#include "kernels/evaluators/mismatch-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// A vector for each grid point, and for each step between them.
template <typename T>
struct Duty {
  const T* powers;
  const T* supplies;  ///< The demand less what the controller asks of the battery.
  std::size_t steps;
};

template <typename T>
class RealBattery {
 public:
  HWY_INLINE void start(Columns out) {
    const Vec<T> zero = splat<T>(0);
    state_ = {zero, zero, zero, zero, splat<T>(1)};
    for (std::size_t column = kReserveColumns; column < kBatteryColumns; ++column)
      store_widened<T>(zero, out.data + column * out.stride);
  }

  /// `trace`, unless null, has a record for each step of the duty.
  HWY_NOINLINE void serve(const BatteryPlan<T> plan, const Duty<T> duty, Columns out,
                          ReserveStep* trace) {
    const Vec<T> zero = splat<T>(0);
    const Vec<T> one = splat<T>(1);
    State state = state_;
    MismatchSums<T> sums;
    Vec<T> discharged = zero;
    Vec<T> charged = zero;
    Vec<T> unserved = zero;
    Vec<T> losses = zero;
    Vec<T> survived = zero;
    for (std::size_t half = 0; half < 2 * duty.steps; ++half) {
      const Vec<T> power = load(duty.powers + (half + 1) / 2 * kLanes<T>);
      const Vec<T> supply = load(duty.supplies + half / 2 * kLanes<T>);
      // A surplus first cuts the discharge, and only then charges.
      const Vec<T> counted_on = plan.absorbs ? max(supply, power) : supply;
      const Vec<T> wanted = one - counted_on;
      const Vec<T> output = deliver(plan, wanted, state);
      const Vec<T> mismatch = (power - counted_on) - (wanted - output);
      const Vec<T> lacking = min(power - supply, zero) - min(mismatch, zero);
      const Mask<T> failed = zero < lacking;
      sums.add(mismatch);
      discharged = discharged + max(output, zero);
      charged = charged - min(output, zero);
      unserved = add_where<T>(failed, lacking, unserved);
      losses = add_where<T>(failed, one, losses);
      state.alive = if_else(failed, zero, state.alive);
      survived = survived + state.alive;
      if (HWY_UNLIKELY(trace != nullptr)) {
        trace[half / 2].output[half % 2] = first_lane(output);
        trace[half / 2].drawn = first_lane(state.drawn);
      }
    }
    state_ = state;
    sums.add_to(out);
    add_widened<T>(discharged * splat<T>(0.5), out.data + kBatteryEnergy * out.stride);
    add_widened<T>(charged, out.data + kChargedEnergy * out.stride);
    add_widened<T>(unserved, out.data + kUnservedByBattery * out.stride);
    add_widened<T>(losses, out.data + kLossByBattery * out.stride);
    add_widened<T>(survived, out.data + kSurvival * out.stride);
    store_widened<T>(state.drawn, out.data + kDrawnEnergy * out.stride);
    store_widened<T>(state.needed, out.data + kEnergyNeeded * out.stride);
  }

 private:
  struct State {
    Vec<T> drawn;  ///< The initial charge less the present one.
    /// The same for a store without limits, and its least value so far.
    Vec<T> asked;
    Vec<T> least_asked;
    Vec<T> needed;  ///< The least capacity that would not have run out yet.
    Vec<T> alive;
  };

  /// The output at the terminals, which is negative when charging.
  static HWY_INLINE Vec<T> deliver(const BatteryPlan<T>& plan, const Vec<T>& wanted, State& state) {
    const Vec<T> zero = splat<T>(0);
    const Vec<T> request = if_else(splat(plan.power + plan.power_slack) < wanted, splat(plan.power),
                                   max(wanted, splat(-plan.power)));
    const Mask<T> giving = zero < request;
    const Vec<T> draw = request * if_else(giving, splat(1 / plan.discharge_efficiency),
                                          splat(plan.charge_efficiency));
    // A capacity must cover every fall from a peak, and its initial charge every fall from the
    // start.
    state.asked = state.asked + draw;
    state.least_asked = min(state.least_asked, state.asked);
    state.needed = max(state.needed, max(state.asked - state.least_asked,
                                         state.asked * splat(plan.capacity_per_stock)));

    const Vec<T> left = splat(plan.stock) - state.drawn;
    const Vec<T> to_full = min(splat(-plan.room) - state.drawn, zero);
    const Vec<T> taken = if_else(max(left + splat(plan.energy_slack), zero) < draw, max(left, zero),
                                 max(draw, to_full));
    state.drawn = state.drawn + taken;
    return if_else(taken == draw, request,
                   taken * if_else(giving, splat(plan.discharge_efficiency),
                                   splat(1 / plan.charge_efficiency)));
  }

  State state_{};
};

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
