// The hedge's portfolio of generation units and a battery, given the holdings that it aims for.

#if defined(FIRMWATT_PORTFOLIO_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_PORTFOLIO_INL
#undef FIRMWATT_PORTFOLIO_INL
#else
#define FIRMWATT_PORTFOLIO_INL
#endif

#include <cstddef>
#include <limits>

#include "kernels/evaluators/exchange-inl.hpp"
#include "kernels/evaluators/policies-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// What a policy asks of the portfolio in consecutive steps.
template <typename T>
struct Orders {
  std::size_t first_step;
  std::size_t steps;
  /// For each plant whose units are held: its power from the first step on, and the units to have
  /// sold in each step.
  const T* powers[kMostPlants];
  const Vec<T>* sold[kMostPlants];
  const T* band_widths = nullptr;  ///< Null unless the policy has a no-trade band.
};

template <typename T>
class Portfolio {
 public:
  /// It holds the units of so many plants.
  HWY_INLINE Portfolio(const HedgePlan<T>& plan, std::size_t plants)
      : plan_(plan), plants_(plants) {}

  HWY_INLINE void start() {
    lost_ = most_given_ = given_ = splat<T>(0);
    for (std::size_t h = 0; h < plants_; ++h) {
      holdings_[h] = {lost_, lost_, lost_};
      plant_gains_[h] = lost_;
    }
  }

  HWY_INLINE void follow(const Orders<T>& orders) {
    if (plan_.exchange != nullptr || plan_.battery != nullptr) {
      for (std::size_t row = 0; row < orders.steps; ++row) step(orders, row);
    } else {
      follow_freely(orders);
    }
  }

  /// Takes one of the orders' steps. The units sold over it and the gains by its end can then be
  /// read.
  HWY_NOINLINE void step(const Orders<T>& orders, std::size_t row) {
    const std::size_t plants = plants_;
    const std::size_t at = row * kLanes<T>;
    const bool is_first = orders.first_step + row == 0;
    const ExchangePlan<T>* const terms = plan_.exchange;
    const HedgeBatteryPlan<T>* const battery = plan_.battery;
    // One plant's first holding is the plan's, in whole blocks if need be.
    const bool is_given = is_first && terms != nullptr && plan_.pool == nullptr;
    const Vec<T> zero = splat<T>(0);
    const auto aim = [&](std::size_t h) FIRMWATT_INLINE_LAMBDA {
      const Vec<T> sold = orders.sold[h][row];
      if (orders.band_widths == nullptr) return sold;
      const Vec<T> width = load(orders.band_widths + at);
      return min(max(holdings_[h].sold, sold - width), sold + width);
    };
    const Vec<T> gains_before = battery != nullptr ? gross_gains() : zero;
    // What the battery cannot give is taken from each plant's units alike.
    Vec<T> unsold = zero;
    if (battery != nullptr && battery->limit < std::numeric_limits<T>::infinity()) {
      Vec<T> excess = (gains_before - lost_) + splat(battery->first_portfolio - battery->limit);
      Vec<T> total = zero;
      for (std::size_t h = 0; h < plants; ++h) {
        excess = mul_add(aim(h), load(orders.powers[h] + at), excess);
        total = total + load(orders.powers[h] + at);
      }
      unsold = max(excess, zero) / max(total, splat<T>(0x1p-60));
    }
    Vec<T> exchanged = zero;
    Vec<T> given_away = zero;
    for (std::size_t h = 0; h < plants; ++h) {
      Exchange<T>& held = holdings_[h];
      const Vec<T> power = load(orders.powers[h] + at);
      const Vec<T> target = is_given ? splat(terms->first_sold) : aim(h) - unsold;
      if (terms == nullptr || is_first) {
        held.sold = target;
      } else {
        held.rebalance(*terms, target, power);
        exchanged = exchanged + held.exchanged;
      }
      given_away = mul_add(held.sold, power, given_away);
      const Vec<T> change = load(orders.powers[h] + at + kLanes<T>) - power;
      plant_gains_[h] = neg_mul_add(held.sold, change, plant_gains_[h]);
    }
    if (terms != nullptr) lost_ = exchanged * splat(terms->loss);
    if (battery == nullptr) return;
    const Vec<T> given = (gains_before - lost_) + splat(battery->first_portfolio) + given_away;
    // Only rounding can take it past the limit.
    const Vec<T> within = min(max(given, zero), splat(battery->limit));
    most_given_ = max(most_given_, within);
    given_ = given_ + within;
  }

  /// Moves the battery's sum into its column, so that f32 adds no more than a tile's steps.
  HWY_INLINE void end_tile(const Tile<T>& tile, Columns out) {
    if (plan_.battery == nullptr) return;
    double* column = out.data + plan_.battery->column * out.stride;
    const Vec<T> zero = splat<T>(0);
    if (tile.first_step == 0) store_widened<T>(zero, column + out.stride);
    store_widened<T>(zero - most_given_, column);
    add_widened<T>(zero - given_, column + out.stride);
    given_ = zero;
  }

  HWY_INLINE void finish(const Vec<T>& first_power, const Vec<T>& last_power, Columns out) const {
    if (plan_.exchange != nullptr) {
      Vec<T> rebalances = splat<T>(0);
      for (std::size_t h = 0; h < plants_; ++h)
        rebalances = max(rebalances, holdings_[h].rebalances);
      store_widened<T>(rebalances, out.data + kRebalances * out.stride);
      store_widened<T>(lost_, out.data + kLostPower * out.stride);
    }
    const Vec<T> owed = payoff_change<T>(plan_.full_contract, first_power, last_power);
    store_widened<T>((gains() - owed) + splat(plan_.time_value), out.data);
  }

  /// Net of what exchanges have lost.
  [[nodiscard]] HWY_INLINE Vec<T> gains() const { return gross_gains() - lost_; }
  [[nodiscard]] HWY_INLINE Vec<T> sold(std::size_t plant) const { return holdings_[plant].sold; }

 private:
  [[nodiscard]] HWY_INLINE Vec<T> gross_gains() const {
    Vec<T> sum = splat<T>(0);
    for (std::size_t h = 0; h < plants_; ++h) sum = sum + plant_gains_[h];
    return sum;
  }

  /// The gains of step(), bit for bit, where nothing keeps the portfolio from its aims.
  HWY_INLINE void follow_freely(const Orders<T>& orders) {
    for (std::size_t h = 0; h < plants_; ++h) {
      const T* powers = orders.powers[h];
      const Vec<T>* sold = orders.sold[h];
      Vec<T> gained = plant_gains_[h];
      Vec<T> power = load(powers);
      for (std::size_t row = 0, steps = orders.steps; row < steps; ++row) {
        const Vec<T> next = load(powers + (row + 1) * kLanes<T>);
        gained = neg_mul_add(sold[row], next - power, gained);
        power = next;
      }
      plant_gains_[h] = gained;
    }
  }

  HedgePlan<T> plan_;
  std::size_t plants_;
  Vec<T> lost_;
  Vec<T> most_given_;  ///< By the battery, as is the next.
  Vec<T> given_;
  Exchange<T> holdings_[kMostPlants];
  /// A sum for each plant, so that no addition waits for another plant's.
  Vec<T> plant_gains_[kMostPlants];
};

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
