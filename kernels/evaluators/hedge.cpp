// The replicating portfolio, rebalanced at every step without creating or losing power.

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <type_traits>

#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/evaluators/hedge.cpp"
#include <hwy/foreach_target.h>

#include "kernels/evaluators/exchange-inl.hpp"
#include "kernels/evaluators/policies-inl.hpp"
#include "kernels/generators/generator-inl.hpp"
#include "kernels/math/cdf-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// In place of a function of d-: the plan's table gives the holdings.
struct Tabulated {
  static constexpr std::size_t kPipelineDepth = 0;
};

/// A tile's powers in f32, each from the one before and a polynomial in the level's step, which is
/// cheaper than exp2. Such a product drifts, so the tile's last power is exact again.
class CompoundedPowers {
 public:
  HWY_INLINE CompoundedPowers(const std::array<float, 4>& growth, const Tile<float>& tile)
      : tile_(&tile), growth_(growth) {}
  HWY_INLINE Vec<float> operator[](std::size_t row) const { return exp2<float>(tile_->level(row)); }
  HWY_INLINE Vec<float> after(std::size_t row, const Vec<float>& power) const {
    const Vec<float> step = tile_->level(row + 1) - tile_->level(row);
    return mul_add(horner(growth_, step) * step, power, power);
  }

 private:
  const Tile<float>* tile_;
  std::array<float, 4> growth_;
};

/// `Holding` gives the units sold, -a(P, t), as a function of d-. With `kRealExchange` that is only
/// a target, which the plan's band, blocks and losses keep the hedge from holding exactly.
template <typename T, typename Holding, bool kRealExchange = false>
class HedgeEvaluator {
 public:
  HWY_INLINE HedgeEvaluator(const HedgePlan<T>& plan, HedgeStep* trace)
      : plan_(plan), trace_(trace) {}

  HWY_INLINE void start(Columns out) {
    out_ = out;
    gains_ = splat<T>(0);
    if constexpr (kRealExchange) exchange_ = {splat(plan_.exchange->first_sold), gains_, gains_};
  }

  HWY_INLINE void consume(const Tile<T>& tile) {
    if constexpr (!kIsDouble<T> && !kGaussian) {
      using Quick = std::conditional_t<kTabulated, Tabulated, PolynomialCdf<6>>;
      if (plan_.step_growth != nullptr && plan_.generation.tilt == nullptr)
        return rebalance<Quick, CompoundedPowers>(tile, *plan_.step_growth);
    }
    if constexpr (kFuseStages) {
      if (tile.powers != nullptr) return rebalance<Holding, Powers<T, false>>(tile);
    }
    rebalance<Holding, Powers<T>>(tile);
  }

 private:
  static constexpr bool kGaussian = std::is_same_v<Holding, Gaussian<T>>;
  static constexpr bool kTabulated = std::is_same_v<Holding, Tabulated>;
  static constexpr std::size_t kPipelineDepth = Holding::kPipelineDepth;
  static constexpr std::size_t kRing = std::bit_ceil(kPipelineDepth + 1);
  /// Whether a loop of its own finds all of a tile's holdings first. In f32, the constants of Φ and
  /// of the power would not both fit in AVX2's registers.
  static constexpr bool kHoldsAhead = kTabulated || (!kIsDouble<T> && !kFuseStages);

  template <typename Target, typename TilePowers, typename... Terms>
  HWY_NOINLINE void rebalance(const Tile<T>& tile, const Terms&... powers_terms) {
    const TilePowers powers(powers_terms..., tile);
    Vec<T> power = powers[0];
    if (tile.first_step == 0) initial_power_ = power;
    Vec<T> gains = gains_;
    const std::size_t steps = tile.steps;
    const T* slope = plan_.slope + tile.first_step;
    const T* offset = plan_.offset + tile.first_step;
    HedgeStep* const trace = trace_;
    [[maybe_unused]] Exchange<T> exchange = exchange_;
    [[maybe_unused]] const ExchangePlan<T> terms =
        kRealExchange ? *plan_.exchange : ExchangePlan<T>{};
    // A software pipeline: each holding is prepared kPipelineDepth rows before it is read.
    [[maybe_unused]] Target ring[kRing];
    [[maybe_unused]] Vec<T> targets[kHoldsAhead ? kTileSteps : 1];
    [[maybe_unused]] alignas(64) T widths[kRealExchange ? kTileSteps * kLanes<T> : 1];
    if constexpr (kRealExchange) {
      if (terms.has_band) band_widths(plan_, tile, widths);
    }
    const auto prepare = [&](std::size_t row) FIRMWATT_INLINE_LAMBDA {
      if constexpr (!kTabulated)
        ring[row % kRing].prepare(mul_add(tile.level(row), splat(slope[row]), splat(offset[row])));
    };
    const auto step = [&](std::size_t row, const Vec<T>& next) FIRMWATT_INLINE_LAMBDA {
      Vec<T> sold;
      if constexpr (kHoldsAhead) {
        sold = targets[row];
      } else {
        sold = ring[row % kRing].value();
      }
      if constexpr (kGaussian) sold = sold * splat(plan_.density_scale[tile.first_step + row]);
      if constexpr (kRealExchange) {
        if (terms.has_band) {
          const Vec<T> width = load(widths + row * kLanes<T>);
          sold = min(max(exchange.sold, sold - width), sold + width);
        }
        if (tile.first_step + row > 0) exchange.rebalance(terms, sold, power);
        sold = exchange.sold;
      }
      gains = neg_mul_add(sold, next - power, gains);
      power = next;
      if (HWY_UNLIKELY(trace != nullptr)) {
        trace[tile.first_step + row] = {0 - first_lane(sold), first_lane(power), first_lane(gains)};
        if constexpr (kRealExchange)
          trace[tile.first_step + row].gains -= terms.loss * first_lane(exchange.exchanged);
      }
    };
    // The last rows have nothing left to prepare, and the very last needs an exact power.
    std::size_t row = 0;
    if constexpr (kTabulated) {
      tabulated_holdings(*plan_.table, tile, targets);
    } else if constexpr (kHoldsAhead) {
#pragma GCC unroll 2
      for (std::size_t i = 0; i < steps; ++i) {
        prepare(i);
        targets[i] = ring[0].value();
      }
    } else {
      for (std::size_t i = 0; i < std::min(kPipelineDepth, steps); ++i) prepare(i);
    }
    for (; row + kPipelineDepth + 1 < steps; ++row) {
      if constexpr (!kHoldsAhead) prepare(row + kPipelineDepth);
      step(row, powers.after(row, power));
    }
    if constexpr (!kHoldsAhead) {
      if (row + kPipelineDepth < steps) prepare(row + kPipelineDepth);
    }
    for (; row < steps; ++row) step(row, powers[row + 1]);
    gains_ = gains;
    if constexpr (kRealExchange) exchange_ = exchange;
    if (tile.first_step + steps == plan_.generation.steps) finish(gains, power);
  }

  HWY_INLINE void finish(Vec<T> gains, const Vec<T>& power) {
    if constexpr (kRealExchange) {
      const Vec<T> lost = exchange_.exchanged * splat(plan_.exchange->loss);
      gains = gains - lost;
      store_widened<T>(exchange_.rebalances, out_.data + kRebalances * out_.stride);
      store_widened<T>(lost, out_.data + kLostPower * out_.stride);
    }
    const Vec<T> owed = payoff_change<T>(plan_.full_contract, initial_power_, power);
    store_widened<T>((gains - owed) + splat(plan_.time_value), out_.data);
  }

  HedgePlan<T> plan_;
  HedgeStep* trace_;
  Columns out_{};
  Vec<T> initial_power_{};
  Vec<T> gains_{};
  Exchange<T> exchange_{};
};

/// In staged_hedge.cpp.
template <typename T>
void staged_hedge(const HedgePlan<T>& plan, Batch batch, Columns out, HedgeStep* trace);

template <typename T>
void hedge(const HedgePlan<T>& plan, Batch batch, Columns out, HedgeStep* trace) {
  assert(trace == nullptr || batch.count == 1);
  const GenerationPlan<T>& generation = plan.generation;
  if (plan.pool != nullptr || plan.battery != nullptr) return staged_hedge(plan, batch, out, trace);
  if (plan.table != nullptr) {
    if (plan.exchange != nullptr)
      return run_paths(generation, HedgeEvaluator<T, Tabulated, true>(plan, trace), batch, out);
    return run_paths(generation, HedgeEvaluator<T, Tabulated>(plan, trace), batch, out);
  }
  if (plan.exchange != nullptr) {
    if (plan.full_contract)
      return run_paths(generation, HedgeEvaluator<T, Gaussian<T>, true>(plan, trace), batch, out);
    return run_paths(generation, HedgeEvaluator<T, NormalCdf<T>, true>(plan, trace), batch, out);
  }
  if (plan.full_contract)
    return run_paths(generation, HedgeEvaluator<T, Gaussian<T>>(plan, trace), batch, out);
  run_paths(generation, HedgeEvaluator<T, NormalCdf<T>>(plan, trace), batch, out);
}

#if HWY_TARGET == HWY_AVX3
void gathering_hedge(const HedgePlan<double>& plan, Batch batch, Columns out, HedgeStep* trace) {
  if (plan.exchange != nullptr || plan.table != nullptr || plan.full_contract ||
      plan.pool != nullptr || plan.battery != nullptr)
    return hedge(plan, batch, out, trace);
  run_paths(plan.generation, HedgeEvaluator<double, GatheredCdf>(plan, trace), batch, out);
}
#endif

template void hedge(const HedgePlan<float>&, Batch, Columns, HedgeStep*);
template void hedge(const HedgePlan<double>&, Batch, Columns, HedgeStep*);

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
