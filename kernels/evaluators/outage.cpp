// An outage: generation, a battery and perhaps a fuelled generator carry a load with no grid.

#include <cassert>

#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/evaluators/outage.cpp"
#include <hwy/foreach_target.h>

#include "kernels/evaluators/outage-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// kRowByRow has the plan's `wanted`, and the other two work that out in each step.
enum class OutageLoop : std::uint8_t { kPlain, kGenerator, kRowByRow };

template <typename T, OutageLoop kLoop>
class OutageEvaluator {
 public:
  HWY_INLINE OutageEvaluator(const OutagePlan<T>& plan, Batch batch, OutageStep* trace)
      : plan_(plan), next_path_(batch.first), trace_(trace) {}

  HWY_INLINE void start(Columns out) {
    out_ = out;
    path_ = next_path_;
    next_path_ += kLanes<T>;
    battery_ = {plan_.stocks != nullptr ? load(plan_.stocks + path_) : splat(plan_.stock)};
    needed_ = {};
    fuel_ = splat<T>(1);
  }

  HWY_NOINLINE void consume(const Tile<T>& tile) {
    const bool is_last = tile.first_step + tile.steps == plan_.generation.steps;
    if constexpr (kLoop == OutageLoop::kRowByRow) {
      size_on_record(tile);
      if (is_last) serve_on_record();
    } else {
      size_and_serve(tile);
    }
    if (is_last) store_outage(plan_, battery_, needed_, out_);
  }

 private:
  HWY_INLINE void size_and_serve(const Tile<T>& tile) {
    constexpr bool kHasGenerator = kLoop == OutageLoop::kGenerator;
    const OutagePlan<T> plan = plan_;
    [[maybe_unused]] const FuelPlan<T> generator = kHasGenerator ? *plan.generator : FuelPlan<T>{};
    OutageStep* const trace = trace_;
    // A record's values begin with the first step, and a model's with the point before it.
    const bool is_record = plan.generation.record != nullptr;
    const std::size_t stride = is_record ? 1 : kLanes<T>;
    const T* net_loads = tile.powers + (is_record ? 0 : stride);
    NeededBattery<T> needed = needed_;
    SiteBattery<T> battery = battery_;
    Vec<T> fuel = fuel_;
    Vec<T> net_load = splat<T>(0);
    Vec<T> rest = net_load;
    const auto wanted_at = [&](std::size_t row) FIRMWATT_INLINE_LAMBDA {
      rest = net_load = load(net_loads + row * stride);
      if constexpr (kHasGenerator) rest = rest - generate(generator, net_load, fuel);
      const Vec<T> wanted = wanted_for(plan, rest);
      needed.step(rest, wanted);
      return wanted;
    };
    battery.run(plan, tile.first_step, tile.steps, wanted_at,
                [&](std::size_t row, const Vec<T>& lack) FIRMWATT_INLINE_LAMBDA {
                  if (HWY_LIKELY(trace == nullptr)) return;
                  trace[tile.first_step + row] = {first_lane(net_load), first_lane(net_load - rest),
                                                  first_lane(lack),     first_lane(battery.stored),
                                                  first_lane(fuel),     first_lane(needed.deepest)};
                });
    needed_ = needed;
    battery_ = battery;
    fuel_ = fuel;
  }

  HWY_INLINE void size_on_record(const Tile<T>& tile) {
    const T* net_loads = tile.powers;
    const T* wanted = plan_.wanted + path_ + tile.first_step;
    NeededBattery<T> needed = needed_;
    for (std::size_t row = 0, steps = tile.steps; row < steps; ++row)
      needed.step(load(net_loads + row), load(wanted + row));
    needed_ = needed;
  }

  /// A battery that is larger than the needed one survives, so most vectors need no second pass.
  /// The margin is far above rounding, so that skipping it changes no bit.
  HWY_INLINE void serve_on_record() {
    const OutagePlan<T> plan = plan_;
    const std::size_t steps = plan.generation.steps;
    const Vec<T> excess = max(needed_.deepest * splat(static_cast<T>(1 + 1e-6)) - battery_.stored,
                              needed_.largest_rest - splat(plan.power));
    if (none<T>(splat<T>(0) < excess)) {
      battery_.survived = splat(static_cast<T>(steps));
      return;
    }
    const T* wanted = plan.wanted + path_;
    SiteBattery<T> battery = battery_;
    battery.run(
        plan, 0, steps, [&](std::size_t row) FIRMWATT_INLINE_LAMBDA { return load(wanted + row); },
        [](std::size_t, const Vec<T>&) FIRMWATT_INLINE_LAMBDA {});
    battery_ = battery;
  }

  /// The generator's output, for which it burns some of the fuel.
  static HWY_INLINE Vec<T> generate(const FuelPlan<T>& plan, const Vec<T>& net_load, Vec<T>& fuel) {
    const Vec<T> zero = splat<T>(0);
    const Vec<T> affordable = (fuel - splat(plan.least_fuel)) * splat(plan.power_per_fuel);
    const Vec<T> output = max(min(min(net_load, splat(plan.power)), affordable), zero);
    fuel = fuel - if_else_zero(zero < output,
                               mul_add(output, splat(plan.burn_per_power), splat(plan.idle_burn)));
    return output;
  }

  NeededBattery<T> needed_{};
  SiteBattery<T> battery_{};
  Vec<T> fuel_{};
  OutagePlan<T> plan_;
  std::uint64_t path_ = 0;  ///< That of the first lane.
  std::uint64_t next_path_;
  OutageStep* trace_;
  Columns out_{};
};

template <typename T>
void outage(const OutagePlan<T>& plan, Batch batch, Columns out, OutageStep* trace) {
  assert(trace == nullptr || batch.count == 1);
  assert(plan.generation.site != nullptr || plan.generation.record != nullptr);
  using Loop = OutageLoop;
  const GenerationPlan<T>& paths = plan.generation;
  if (plan.generator != nullptr)
    return run_paths(paths, OutageEvaluator<T, Loop::kGenerator>(plan, batch, trace), batch, out);
  if constexpr (kIsDouble<T>) {
    if (plan.wanted != nullptr && trace == nullptr)
      return run_paths(paths, OutageEvaluator<T, Loop::kRowByRow>(plan, batch, trace), batch, out);
  }
  run_paths(paths, OutageEvaluator<T, Loop::kPlain>(plan, batch, trace), batch, out);
}

template void outage(const OutagePlan<float>&, Batch, Columns, OutageStep*);
template void outage(const OutagePlan<double>&, Batch, Columns, OutageStep*);

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
