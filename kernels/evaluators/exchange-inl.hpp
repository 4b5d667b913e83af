// Rebalancing with whole blocks, a loss on what is exchanged, and a band within which to hold.

#if defined(FIRMWATT_EXCHANGE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_EXCHANGE_INL
#undef FIRMWATT_EXCHANGE_INL
#else
#define FIRMWATT_EXCHANGE_INL
#endif

#include "kernels/math/vector-inl.hpp"
#include "kernels/plans.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// The state of one vector of paths.
template <typename T>
struct Exchange {
  Vec<T> sold;
  Vec<T> exchanged;  ///< The generation that has changed hands, either way.
  Vec<T> rebalances;

  /// Moves the units sold towards `target`.
  HWY_INLINE void rebalance(const ExchangePlan<T>& plan, const Vec<T>& target,
                            const Vec<T>& power) {
    const Vec<T> zero = splat<T>(0);
    Vec<T> change = if_else_zero(splat(plan.band) < abs(target - sold), target - sold);
    if (plan.block != 0) {
      // Blocks gained for each unit sold. Generation takes up what the rounding leaves.
      const Vec<T> rate = max(power, splat<T>(0x1p-60)) *
                          if_else(zero < change, splat((1 - plan.loss) / plan.block),
                                  splat((1 + plan.loss) / plan.block));
      change = floor(mul_add(change, rate, splat<T>(0.5))) / rate;
    }
    sold = sold + change;
    exchanged = mul_add(abs(change), power, exchanged);
    rebalances = rebalances + if_else_zero(zero < abs(change), splat<T>(1));
  }
};

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
