// The hedge in two stages: a policy chooses the holdings of many steps, and a portfolio follows
// them. It serves several plants and the hedge's battery, with one compiled form for all options.
// hedge.cpp fuses the stages, which is faster but takes a form for each option.

#include <algorithm>

#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/evaluators/staged_hedge.cpp"
#include <hwy/foreach_target.h>

#include "kernels/evaluators/pooled_policy-inl.hpp"
#include "kernels/evaluators/portfolio-inl.hpp"
#include "kernels/generators/generator-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

template <typename T>
class StagedHedge {
 public:
  HWY_INLINE StagedHedge(const HedgePlan<T>& plan, HedgeStep* trace)
      : policy_(plan.pool != nullptr ? *plan.pool : PoolPlan<T>{},
                plan.generation.plants.suppliers),
        portfolio_(plan, plan.pool != nullptr ? plan.pool->exchanged.size() : 1),
        plan_(&plan),
        trace_(trace) {}

  HWY_INLINE void start(Columns out) {
    out_ = out;
    policy_.start();
    portfolio_.start();
  }

  HWY_NOINLINE void consume(const Tile<T>& tile) {
    alignas(64) T own_powers[(kTileSteps + 1) * kLanes<T>];
    const T* powers = tile.powers != nullptr ? tile.powers : own_powers;
    if (tile.powers == nullptr) exp2_rows<kTileSteps + 1>(tile.levels, tile.steps + 1, own_powers);
    if (tile.first_step == 0) first_power_ = load(powers);
    if (plan_->pool != nullptr) {
      hedge_plants(tile);
    } else {
      hedge_one_plant(tile, powers);
    }
    portfolio_.end_tile(tile, out_);
    if (tile.first_step + tile.steps == plan_->generation.steps)
      portfolio_.finish(first_power_, load(powers + tile.steps * kLanes<T>), out_);
  }

 private:
  HWY_NOINLINE void hedge_plants(const Tile<T>& tile) {
    const PoolPlan<T>& pool = *plan_->pool;
    typename PooledPolicy<T>::Rows sold;
    Orders<T> orders;
    for (std::size_t row = 0; row < tile.steps; row += pool.steps_on_weights) {
      orders.first_step = tile.first_step + row;
      orders.steps = std::min(pool.steps_on_weights, tile.steps - row);
      for (std::size_t h = 0; h < pool.exchanged.size(); ++h) {
        orders.powers[h] = tile.plants[pool.exchanged[h]].powers + row * kLanes<T>;
        orders.sold[h] = sold[h];
      }
      if (!pool.exchanged.empty()) policy_.choose(tile, row, orders.steps, sold);
      if (HWY_LIKELY(trace_ == nullptr)) {
        portfolio_.follow(orders);
      } else {
        trace_plants(tile, orders);
      }
    }
  }

  HWY_NOINLINE void trace_plants(const Tile<T>& tile, const Orders<T>& orders) {
    const std::size_t count = plan_->generation.plants.count;
    for (std::size_t row = 0; row < orders.steps; ++row) {
      portfolio_.step(orders, row);
      const std::size_t step = orders.first_step + row;
      HedgeStep* plants = trace_ + step * count;
      for (std::size_t i = 0; i < count; ++i)
        plants[i] = {0, tile.plants[i].powers[(step + 1 - tile.first_step) * kLanes<T>], 0};
      plants[0].gains = first_lane(portfolio_.gains());
      for (std::size_t h = 0; h < plan_->pool->exchanged.size(); ++h)
        plants[plan_->pool->exchanged[h]].generation_units = 0 - first_lane(portfolio_.sold(h));
    }
  }

  HWY_NOINLINE void hedge_one_plant(const Tile<T>& tile, const T* powers) {
    Vec<T> sold[kTileSteps];
    if (plan_->table != nullptr) {
      tabulated_holdings(*plan_->table, tile, sold);
    } else if (plan_->full_contract) {
      apply_formula<Gaussian<T>>(tile, sold);
      for (std::size_t row = 0; row < tile.steps; ++row)
        sold[row] = sold[row] * splat(plan_->density_scale[tile.first_step + row]);
    } else {
      apply_formula<NormalCdf<T>>(tile, sold);
    }
    Orders<T> orders{tile.first_step, tile.steps, {powers}, {sold}};
    alignas(64) T widths[kTileSteps * kLanes<T>];
    if (plan_->exchange != nullptr && plan_->exchange->has_band) {
      band_widths(*plan_, tile, widths);
      orders.band_widths = widths;
    }
    if (HWY_LIKELY(trace_ == nullptr)) return portfolio_.follow(orders);
    for (std::size_t row = 0; row < tile.steps; ++row) {
      portfolio_.step(orders, row);
      trace_[tile.first_step + row] = {0 - first_lane(portfolio_.sold(0)),
                                       powers[(row + 1) * kLanes<T>],
                                       first_lane(portfolio_.gains())};
    }
  }

  /// `Holding` is a function of d-. A few rows are prepared before any is read.
  template <typename Holding>
  HWY_INLINE void apply_formula(const Tile<T>& tile, Vec<T>* sold) const {
    constexpr std::size_t kRows = 16;
    const T* slope = plan_->slope + tile.first_step;
    const T* offset = plan_->offset + tile.first_step;
    for (std::size_t first = 0; first < tile.steps; first += kRows) {
      const std::size_t end = std::min(first + kRows, tile.steps);
      Holding held[kRows];
      for (std::size_t row = first; row < end; ++row)
        held[row - first].prepare(mul_add(tile.level(row), splat(slope[row]), splat(offset[row])));
      for (std::size_t row = first; row < end; ++row) sold[row] = held[row - first].value();
    }
  }

  PooledPolicy<T> policy_;
  Portfolio<T> portfolio_;
  Vec<T> first_power_;
  const HedgePlan<T>* plan_;
  HedgeStep* trace_;
  Columns out_{};
};

template <typename T>
void staged_hedge(const HedgePlan<T>& plan, Batch batch, Columns out, HedgeStep* trace) {
  run_paths(plan.generation, StagedHedge<T>(plan, trace), batch, out);
}

template void staged_hedge(const HedgePlan<float>&, Batch, Columns, HedgeStep*);
template void staged_hedge(const HedgePlan<double>&, Batch, Columns, HedgeStep*);

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
