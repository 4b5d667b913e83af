#include <algorithm>
#include <array>

#include "engine/parameters/settings.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/sampling/controls.hpp"
#include "engine/sampling/groups.hpp"
#include "engine/scheduling/target.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/studies/battery.hpp"
#include "engine/studies/plan.hpp"
#include "engine/studies/reserve_tables.hpp"
#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

/// The kernel, bound to its tables and its battery.
template <typename T>
class ReserveKernel {
 public:
  ReserveKernel(const Parameters& p, kernels::Target target)
      : tables_(p), kernel_(kernels::kernel_set<T>(target).reserve) {
    if (tracks_battery(p)) battery_ = battery_plan<T>(p);
  }

  void operator()(kernels::Batch batch, kernels::Columns out, kernels::ReserveStep* trace) const {
    kernels::ReservePlan<T> plan = tables_.plan();
    if (battery_) plan.battery = &*battery_;
    kernel_(plan, batch, out, trace);
  }

 private:
  ReserveTables<T> tables_;
  std::optional<kernels::BatteryPlan<T>> battery_;
  decltype(kernels::KernelSet<T>::reserve) kernel_;
};

template <typename T>
Simulation reserve_simulation(const Parameters& p, kernels::Target target) {
  const bool battery = tracks_battery(p);
  const auto evaluate = [kernel = std::make_shared<const ReserveKernel<T>>(p, target), battery,
                         steps = p.steps](kernels::Batch batch, kernels::Columns out,
                                          void* /*scratch*/) {
    (*kernel)(batch, out, nullptr);
    if (battery) complete_battery_columns(steps, batch.count, out);
  };
  Simulation simulation{
      battery ? battery_tallies() : std::vector<TallySpec>(kernels::kReserveColumns), 0, evaluate};
  add_reserve_controls(p, simulation);
  return in_groups(std::move(simulation), p.sampler);
}

/// Adds the battery's columns before the last one.
void add_battery_to_trace(const Parameters& p, std::span<const kernels::ReserveStep> steps,
                          Trace& trace) {
  trace.columns.insert(trace.columns.end() - 1,
                       {"battery_output", p.battery_energy ? "stored_energy" : "drawn_energy"});
  for (std::uint64_t step = 0; step <= p.steps; ++step) {
    const double output = step < p.steps ? steps[step].output[0] : steps.back().output[1];
    double energy = step == 0 ? 0 : steps[step - 1].drawn * reserve_scale(p, kernels::kDrawnEnergy);
    if (p.battery_energy)
      energy = std::clamp(p.initial_charge * *p.battery_energy - energy, 0.0, *p.battery_energy);
    trace.rows[step].insert(trace.rows[step].end() - 1, {output * p.demand, energy});
  }
}

ReserveResult::FirstInterval first_interval(const Parameters& p) {
  const long double power = static_cast<long double>(p.p0) / p.demand;
  std::uint64_t length = std::min(p.interval_steps, p.steps);
  if (length == 0) {
    while (length < p.steps &&
           interval_law(p, length + 1).expected_mismatch(power) <= mismatch_tolerance(p))
      ++length;
    length = std::max<std::uint64_t>(length, 1);
  }
  const IntervalLaw law = interval_law(p, length);
  return {length, time_at(p, length),
          static_cast<double>(law.battery_power(power) * p.demand / p.block_power),
          static_cast<double>(law.expected_mismatch(power) * p.demand * p.demand)};
}

ReserveResult summarise_reserve(const Parameters& p, std::span<const Tally> tallies) {
  const bool random = has_random_paths(p);
  // `most` bounds the kernel's sum on a path, for the case that every path gave the same value.
  const auto mean = [&](kernels::ReserveColumn column, double most = 0) {
    const Tally& tally = tallies[column];
    return scaled(random && most > 0 ? estimate_bounded_mean(tally, 0, most) : estimate_mean(tally),
                  reserve_scale(p, column));
  };
  const auto steps = static_cast<double>(p.steps);
  ReserveResult result;
  result.first_interval = first_interval(p);
  result.mean_squared_mismatch = mean(kernels::kSquaredMismatch);
  result.predicted_mismatch = mean(kernels::kPredictedMismatch);
  // The first decision is not random, so neither is what it alone settles.
  const double later_steps = steps - static_cast<double>(result.first_interval.steps);
  const double if_random = later_steps > 0 ? steps : 0;
  result.intervals = mean(kernels::kIntervals, p.interval_steps == 0 ? if_random : 0);
  result.unmet_intervals = mean(kernels::kUnmetIntervals, if_random);
  result.battery_energy = mean(kernels::kBatteryEnergy, if_random);
  result.unserved_energy = mean(kernels::kUnservedEnergy, 2 * steps);
  result.spilled_energy = mean(kernels::kSpilledEnergy, 2 * steps);
  result.loss_of_load_hours = mean(kernels::kLossOfLoad, 2 * steps);
  if (later_steps == 0) result.predicted_mismatch.exact = result.first_interval.expected_mismatch;
  const Extreme worst = tallies[kernels::kSquaredMismatch].max();
  result.worst_path = worst.path;
  result.worst_mismatch = worst.value * reserve_scale(p, kernels::kSquaredMismatch);
  if (tracks_battery(p)) result.battery = battery_figures(p, tallies);
  apply_reserve_controls(p, tallies, result);
  warn_of_few_nets(p, result.warnings);
  warn_of_other_processes(p, result.warnings);
  warn_of_heavy_tail(tallies[kernels::kSquaredMismatch], "the mismatch", result.warnings);
  return result;
}

}  // namespace

Plan plan_reserve(const Parameters& p, kernels::Target target) {
  return {
      in_precision(p.precision, [&]<typename T>(T) { return reserve_simulation<T>(p, target); }),
      [p](std::span<const Tally> tallies) { return summarise_reserve(p, tallies); }};
}

Trace trace_reserve(const Parameters& parameters, std::uint64_t path, const Execution& execution) {
  check_ranges(kReserve, parameters, execution);
  const Parameters& p = parameters;
  std::vector<kernels::ReserveStep> steps(p.steps);
  std::array<double, kernels::kBatteryColumns * kernels::kMaxLanes> sums{};
  in_precision(p.precision, [&]<typename T>(T) {
    ReserveKernel<T>(p, target_of(execution.isa))({p.seed, path, 1},
                                                  {sums.data(), kernels::kMaxLanes}, steps.data());
  });

  Trace trace{{"step", "time_hours", "generation", "steps_left", "battery_blocks",
               "expected_mismatch", "mismatch", "mean_squared_mismatch"},
              {}};
  double generation = p.p0;
  double mismatch = 0;
  double squares = 0;
  for (std::uint64_t step = 0; step < p.steps; ++step) {
    const kernels::ReserveStep& held = steps[step];
    const double battery = held.battery * p.demand;
    const auto output = [&](int end) {
      return tracks_battery(p) ? held.output[end] * p.demand : battery;
    };
    const double opening = generation + output(0) - p.demand;
    trace.rows.push_back({step, time_at(p, step), generation, held.steps_left,
                          battery / p.block_power, held.predicted_mismatch * p.demand * p.demand,
                          opening, squares / (2 * static_cast<double>(p.steps))});
    generation = held.power * p.demand;
    mismatch = generation + output(1) - p.demand;
    squares += opening * opening + mismatch * mismatch;
  }
  const double total = sums[kernels::kSquaredMismatch * kernels::kMaxLanes] *
                       reserve_scale(p, kernels::kSquaredMismatch);
  trace.rows.push_back({p.steps, p.horizon, generation, {}, {}, {}, mismatch, total});
  if (tracks_battery(p)) add_battery_to_trace(p, steps, trace);
  return trace;
}

}  // namespace firmwatt
