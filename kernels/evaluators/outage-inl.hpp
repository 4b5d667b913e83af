// The batteries of an outage, which its two kernels share.

#if defined(FIRMWATT_OUTAGE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_OUTAGE_INL
#undef FIRMWATT_OUTAGE_INL
#else
#define FIRMWATT_OUTAGE_INL
#endif

#include <cstddef>

#include "kernels/generators/generator-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// The battery that a path would need: one that starts full, and has no limit on its output.
template <typename T>
struct NeededBattery {
  Vec<T> discharge = splat<T>(0);
  Vec<T> deepest = discharge;
  Vec<T> largest_rest = discharge;

  /// `rest` is the power that is asked for, and `wanted` what that takes from the store.
  HWY_INLINE void step(const Vec<T>& rest, const Vec<T>& wanted) {
    largest_rest = max(largest_rest, rest);
    discharge = max(discharge + wanted, splat<T>(0));
    deepest = max(deepest, discharge);
  }
};

/// The battery that the site has.
template <typename T>
struct SiteBattery {
  Vec<T> stored;
  Vec<T> lacked = splat<T>(0);
  Vec<T> survived = splat<T>(0);  ///< In steps.

  /// Runs `count` steps from this one on. wanted_at(i) is what step i asks of the store, and
  /// after(i, lack) hears what it did not get.
  template <typename WantedAt, typename After>
  HWY_INLINE void run(const OutagePlan<T>& plan, std::size_t first_step, std::size_t count,
                      WantedAt wanted_at, After after) {
    const Vec<T> most_drawn = splat(plan.power * plan.drawn_per_given);
    Mask<T> alive = survived == splat(static_cast<T>(first_step));
    MaskCount<T> lasted;
    for (std::size_t i = 0; i < count; ++i) {
      const Vec<T> wanted = wanted_at(i);
      const Vec<T> given = min(min(wanted, most_drawn), stored);
      const Vec<T> lack = wanted - given;
      stored = min(stored - given, splat(plan.capacity));
      lacked = lacked + lack;
      alive = less_where<T>(alive, lack, splat(plan.slack));
      lasted.add(alive);
      after(i, lack);
    }
    survived = survived + lasted.value();
  }
};

/// What the power that is asked of the battery takes from its store. It is negative when the store
/// charges. Losses make the first term the larger one in a deficit, and the second in a surplus.
template <typename T>
HWY_INLINE Vec<T> wanted_for(const OutagePlan<T>& plan, const Vec<T>& rest) {
  return max(rest * splat(plan.drawn_per_given),
             max(rest, splat(-plan.power)) * splat(plan.charge_efficiency));
}

/// Stores each OutageColumn.
template <typename T>
HWY_INLINE void store_outage(const OutagePlan<T>& plan, const SiteBattery<T>& battery,
                             const NeededBattery<T>& needed, Columns out) {
  const auto column = [&](OutageColumn index) { return out.data + index * out.stride; };
  store_widened<T>(battery.survived, column(kStepsSurvived));
  store_widened<T>(needed.deepest, column(kDeepestDischarge));
  store_widened<T>(needed.largest_rest, column(kLargestRest));
  // What a path that survives has lacked is rounding.
  const Mask<T> failed = battery.survived < splat(static_cast<T>(plan.generation.steps));
  store_widened<T>(if_else_zero(failed, battery.lacked), column(kEnergyLacked));
}

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
