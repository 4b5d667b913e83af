// An outage with generators that can fail, under any rule of dispatch.
#include "kernels/evaluators/equipment.hpp"

#include <algorithm>
#include <cassert>

#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/evaluators/equipment.cpp"
#include <hwy/foreach_target.h>

#include "kernels/evaluators/outage-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// The generators of one vector of paths. Each has one uniform draw, and has failed once the chance
/// of that has passed its draw. So no step needs a draw of its own.
template <typename T>
class Fleet {
 public:
  HWY_INLINE void start(const EquipmentPlan<T>& plan, OutageEvents events, std::uint64_t first_path,
                        std::size_t steps) {
    failing_ = 0;
    if (plan.failed_by == nullptr) return;
    for (std::size_t unit = 0; unit < plan.generators; ++unit) {
      alignas(64) T lanes[kLanes<T>];
      for (std::size_t lane = 0; lane < kLanes<T>; ++lane)
        lanes[lane] = static_cast<T>(events.uniform(first_path + lane, unit));
      // Each lane's draws are kept in rising order, so the steps can pass over the last ones.
      Vec<T> draw = load(lanes);
      for (std::size_t rank = 0; rank < unit; ++rank) {
        const Vec<T> other = draws_[rank];
        draws_[rank] = min(other, draw);
        draw = max(other, draw);
      }
      draws_[unit] = draw;
    }
    const Vec<T> chance = splat(plan.failed_by[steps - 1]);
    while (failing_ < plan.generators && !none<T>(draws_[failing_] < chance)) ++failing_;
  }

  /// What those that work can give in this step.
  [[nodiscard]] HWY_INLINE Vec<T> power(const EquipmentPlan<T>& plan, std::size_t step) const {
    Vec<T> working = splat(static_cast<T>(plan.generators));
    for (std::size_t rank = 0; rank < failing_; ++rank)
      working = add_where<T>(draws_[rank] < splat(plan.failed_by[step]), splat<T>(-1), working);
    return working * splat(plan.power);
  }

 private:
  Vec<T> draws_[kMostGenerators]{};
  std::size_t failing_ = 0;  ///< The most that fail on any of the paths.
};

template <typename T, DispatchRule kRule>
class EquipmentEvaluator {
 public:
  HWY_INLINE EquipmentEvaluator(const OutagePlan<T>& plan, const EquipmentPlan<T>& equipment,
                                Batch batch, OutageStep* trace)
      : plan_(plan),
        equipment_(equipment),
        events_(batch.seed),
        next_path_(batch.first),
        trace_(trace) {}

  HWY_INLINE void start(Columns out) {
    out_ = out;
    const std::uint64_t path = next_path_;
    next_path_ += kLanes<T>;
    const std::size_t repeats = equipment_.repeats;
    place_ = repeats <= kMaxLanes ? path : path / repeats * kMaxLanes;
    battery_ = {plan_.stocks != nullptr ? load(plan_.stocks + place_) : splat(plan_.stock)};
    needed_ = {};
    burnt_ = cycling_ = splat<T>(0);
    longest_ = plan_.generation.steps;
    lengths_ = splat(static_cast<T>(longest_));
    if (!equipment_.ended.empty()) {
      alignas(64) T lanes[kLanes<T>];
      for (std::size_t lane = 0; lane < kLanes<T>; ++lane)
        lanes[lane] = static_cast<T>(events_.steps(path + lane, equipment_.ended));
      lengths_ = load(lanes);
      longest_ = static_cast<std::size_t>(*std::max_element(lanes, lanes + kLanes<T>));
    }
    fleet_.start(equipment_, events_, path, longest_);
  }

  HWY_NOINLINE void consume(const Tile<T>& tile) {
    if (tile.first_step < longest_) serve(tile, std::min(tile.steps, longest_ - tile.first_step));
    if (tile.first_step + tile.steps < plan_.generation.steps) return;
    store_widened<T>(min(battery_.survived, lengths_), out_.data + kStepsLasted * out_.stride);
    store_widened<T>(burnt_, out_.data + kFuelBurnt * out_.stride);
    battery_.survived = if_else(battery_.survived < lengths_, battery_.survived,
                                splat(static_cast<T>(plan_.generation.steps)));
    store_outage(plan_, battery_, needed_, out_);
  }

 private:
  HWY_INLINE void serve(const Tile<T>& tile, std::size_t steps) {
    const OutagePlan<T> plan = plan_;
    const EquipmentPlan<T> equipment = equipment_;
    OutageStep* const trace = trace_;
    const std::size_t first_step = tile.first_step;
    // A record's values begin with the first step, and a model's with the point before it.
    const T* record = plan.generation.record;
    const std::size_t stride = record != nullptr ? equipment.copies_of_row() : kLanes<T>;
    const T* net_loads =
        record != nullptr ? record + place_ + first_step * stride : tile.powers + stride;
    const Vec<T> zero = splat<T>(0);
    NeededBattery<T> needed = needed_;
    SiteBattery<T> battery = battery_;
    Vec<T> burnt = burnt_;
    Vec<T> cycling = cycling_;
    Vec<T> steps_left = lengths_ - splat(static_cast<T>(first_step));
    Vec<T> net_load = zero;
    Vec<T> output = zero;
    const auto wanted_at = [&](std::size_t row) FIRMWATT_INLINE_LAMBDA {
      // After its end, an outage has no load.
      net_load = if_else_zero(zero < steps_left, load(net_loads + row * stride));
      steps_left = steps_left - splat<T>(1);
      Vec<T> most = fleet_.power(equipment, first_step + row);
      // Without a tank, no step waits for the fuel of the last.
      if (equipment.has_tank) {
        const Vec<T> spare = splat(equipment.spare_fuel) - burnt;
        most = max(min(most, spare * splat(equipment.power_per_fuel)), zero);
      }
      output = min(asked_of_generators(plan, net_load, battery.stored, cycling), most);
      burnt = add_where<T>(
          zero < output,
          mul_add(output, splat(equipment.burn_per_power), splat(equipment.idle_burn)), burnt);
      const Vec<T> rest = net_load - output;
      const Vec<T> wanted = wanted_for(plan, rest);
      needed.step(rest, wanted);
      return wanted;
    };
    battery.run(plan, first_step, steps, wanted_at,
                [&](std::size_t row, const Vec<T>& lack) FIRMWATT_INLINE_LAMBDA {
                  if (HWY_LIKELY(trace == nullptr)) return;
                  trace[first_step + row] = {first_lane(net_load), first_lane(output),
                                             first_lane(lack),     first_lane(battery.stored),
                                             first_lane(burnt),    first_lane(needed.deepest)};
                });
    needed_ = needed;
    battery_ = battery;
    burnt_ = burnt;
    cycling_ = cycling;
  }

  /// `cycling` is 1 while the generators are charging the battery, and otherwise 0.
  static HWY_INLINE Vec<T> asked_of_generators([[maybe_unused]] const OutagePlan<T>& plan,
                                               const Vec<T>& net_load,
                                               [[maybe_unused]] const Vec<T>& stored,
                                               [[maybe_unused]] Vec<T>& cycling) {
    const Vec<T> zero = splat<T>(0);
    if constexpr (kRule == DispatchRule::kGeneratorFirst) {
      return max(net_load, zero);
    } else {
      const T given_per_drawn = 1 / plan.drawn_per_given;
      const Vec<T> gap = net_load - min(stored * splat(given_per_drawn), splat(plan.power));
      // A gap that is only rounding starts no generator, and loses no load.
      const Mask<T> falls_short = splat(plan.slack * given_per_drawn / 2) < gap;
      if constexpr (kRule == DispatchRule::kBatteryFirst) {
        return if_else_zero(falls_short, gap);
      } else {
        const Vec<T> room = splat(plan.capacity) - stored;
        const Mask<T> goes_on = less_where<T>(zero < net_load, splat(plan.slack), room);
        cycling = if_else(falls_short, splat<T>(1), if_else_zero(goes_on, cycling));
        const Vec<T> intake = min(room * splat(1 / plan.charge_efficiency), splat(plan.power));
        return if_else_zero(zero < cycling, net_load + intake);
      }
    }
  }

  NeededBattery<T> needed_{};
  SiteBattery<T> battery_{};
  Fleet<T> fleet_{};
  Vec<T> burnt_{};
  Vec<T> cycling_{};
  Vec<T> lengths_{};  ///< In steps.
  std::size_t longest_ = 0;
  OutagePlan<T> plan_;
  EquipmentPlan<T> equipment_;
  OutageEvents events_;
  std::size_t place_ = 0;  ///< Of the first lane's first value in a record.
  std::uint64_t next_path_;
  OutageStep* trace_;
  Columns out_{};
};

template <typename T>
void equipped_outage(const OutagePlan<T>& plan, const EquipmentPlan<T>& equipment, Batch batch,
                     Columns out, OutageStep* trace) {
  assert(trace == nullptr || batch.count == 1);
  assert(equipment.generators <= kMostGenerators);
  using enum DispatchRule;
  const GenerationPlan<T>& paths = plan.generation;
  // The evaluator finds its own place in a record.
  const Batch walked{batch.seed, paths.record != nullptr ? 0 : batch.first, batch.count};
  switch (equipment.rule) {
    case kGeneratorFirst:
      return run_paths(paths, EquipmentEvaluator<T, kGeneratorFirst>(plan, equipment, batch, trace),
                       walked, out);
    case kBatteryFirst:
      return run_paths(paths, EquipmentEvaluator<T, kBatteryFirst>(plan, equipment, batch, trace),
                       walked, out);
    case kCycleCharging:
      return run_paths(paths, EquipmentEvaluator<T, kCycleCharging>(plan, equipment, batch, trace),
                       walked, out);
  }
}

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace firmwatt::kernels {

template <typename T>
EquipmentKernel<T> equipment_kernel([[maybe_unused]] Target target) {
  return FIRMWATT_FOR_TARGET(target, equipped_outage<T>);
}

template EquipmentKernel<float> equipment_kernel(Target);
template EquipmentKernel<double> equipment_kernel(Target);

}  // namespace firmwatt::kernels
#endif
