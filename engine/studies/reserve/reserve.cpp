// The reserve: a battery that makes up the gap to a sustained demand, set anew for each interval.
#include "engine/studies/reserve/reserve.hpp"

#include <algorithm>
#include <memory>

#include "engine/parameters/precision.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/plants.hpp"
#include "engine/runs/campaign.hpp"
#include "engine/studies/far_tail.hpp"
#include "engine/studies/path_plan.hpp"
#include "engine/studies/reserve/first_points.hpp"
#include "engine/studies/reserve/reserve_tables.hpp"
#include "firmwatt/firmwatt.hpp"
#include "kernels/kernels.hpp"

namespace firmwatt {
namespace {

template <typename T>
Simulation reserve_simulation(const Parameters& p, kernels::Target target,
                              std::span<const double> measured) {
  if (!measured.empty() && has_real_battery(p)) {
    throw InputError(
        phrase("measured power is replayed with an ideal battery; for one with limits, run reserve "
               "--process bootstrap on the series"));
  }
  const bool battery = tracks_battery(p);
  const auto evaluate = [battery, steps = p.steps,
                         tables = std::make_shared<const ReserveTables<T>>(p, measured),
                         kernel = kernels::kernel_set<T>(target).reserve](
                            kernels::Batch batch, kernels::Columns out, void* /*scratch*/) {
    kernel(tables->plan(), batch, out, nullptr);
    if (battery) complete_battery_columns(steps, batch.count, out);
  };
  return {battery ? battery_tallies() : std::vector<TallySpec>(kernels::kReserveColumns), 0,
          evaluate};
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

void complete_reserve(const Parameters& p, std::span<const Tally> tallies, IntervalChecks& checks,
                      ReserveResult& result) {
  result.first_interval = first_interval(p);
  if (result.first_interval.steps == p.steps)
    result.predicted_mismatch.exact = result.first_interval.expected_mismatch;
  const Extreme worst = tallies[kernels::kSquaredMismatch].max();
  result.worst_path = worst.path;
  result.worst_mismatch = worst.value * ReserveScales(p).squared_mismatch;
  apply_reserve_controls(p, tallies, result);
  const double grid_hours =
      first_point_hours(p, checks.law(), *result.intervals.value, *result.unmet_intervals.value);
  checks.marks.mark(result.loss_of_load_hours, "loss_of_load_hours",
                    doubt_of_first_points(grid_hours, *result.loss_of_load_hours.value));
  if (result.battery) estimate_survival(p, tallies, checks, *result.battery);
  if (p.importance)
    result.importance = importance_figures(p, tallies[kEnergyTwins], result.warnings);
}

/// A shortfall is the hedge's alone, and so is the importance sampling that aims at one.
Parameters settle_reserve(Parameters p) {
  if (p.shortfall_above) p.importance = false;
  p.shortfall_above.reset();
  return p;
}

Plan plan_reserve(const Parameters& given, kernels::Target target) {
  const Parameters p = pooled(given);
  Simulation simulation = in_precision(
      p.precision, [&]<typename T>(T) { return reserve_simulation<T>(p, target, {}); });
  if (p.importance) add_twin_columns(p, target, energy_tail(p, target), simulation);
  add_reserve_controls(p, simulation);
  return path_plan(p, design_of_sampler(p), std::move(simulation), reserve_figures,
                   complete_reserve);
}

double window_first_points(const Parameters& p, std::span<const double> columns) {
  return first_point_hours(p, LogLaw(p), columns[kernels::kIntervals],
                           columns[kernels::kUnmetIntervals]);
}

}  // namespace

FigureTable reserve_figures(const Parameters& p) {
  using enum Statistic;
  using enum Growth;
  using First = ReserveResult::FirstInterval;
  using Result = ReserveResult;
  const ReserveScales scale(p);
  const auto steps = static_cast<double>(p.steps);
  // A mismatch that was never seen is taken to be at most the demand, at both ends of every step.
  const std::array<double, 2> any_mismatch{0, 2 * steps};
  const First first = first_interval(p);
  // The first decision is not random, so neither is what it alone settles.
  const std::array<double, 2> any_decision{0, first.steps < p.steps ? steps : 0};
  const bool spills = !absorbs_all_surplus(p);
  const bool as_modelled =
      is_plain_gbm(p) && !p.policy_sigma && !p.policy_mu && !has_real_battery(p);
  // clang-format off
  return {
      part("first_interval", &Result::first_interval, {
          {"steps", "", "", &First::steps},
          {"hours", "", "h", &First::hours},
          {"battery_blocks", "", "", &First::battery_blocks},
          {"expected_mismatch", "", "kW²", &First::expected_mismatch}}),
      {"mean_squared_mismatch", "mean squared mismatch", "kW²", &Result::mean_squared_mismatch,
       {kMean, kernels::kSquaredMismatch, scale.squared_mismatch, spills ? kSquared : kNone,
        any_mismatch}},
      {"predicted_mismatch",
       as_modelled ? "the same by closed form J" : "the controller's forecast J", "kW²",
       &Result::predicted_mismatch,
       {kMean, kernels::kPredictedMismatch, 2 * scale.squared_mismatch, kSquared, any_decision}},
      preferring(Preference::kNeither, {"intervals", "intervals", "", &Result::intervals,
       {kMean, kernels::kIntervals, 1, kNone, {{0, p.interval_steps == 0 ? any_decision[1] : 0}},
        steps}}),
      {"unmet_intervals", "unmet intervals", "", &Result::unmet_intervals,
       {kMean, kernels::kUnmetIntervals, 1, kNone, any_decision, steps}},
      {"battery_energy", "battery energy", "kWh", &Result::battery_energy,
       {kMean, kernels::kBatteryEnergy, 2 * scale.energy, kNone,
        {{0, has_real_battery(p) ? steps : any_decision[1]}}}},
      {"unserved_energy", "unserved energy", "kWh", &Result::unserved_energy,
       {kMean, kernels::kUnservedEnergy, scale.energy, kNone, any_mismatch}},
      {"spilled_energy", "spilled energy", "kWh", &Result::spilled_energy,
       {kMean, kernels::kSpilledEnergy, scale.energy, spills ? kLinear : kNone, any_mismatch}},
      {"loss_of_load_hours", "loss of load", "h", &Result::loss_of_load_hours,
       {kMean, kernels::kLossOfLoad, scale.hours, kNone, any_mismatch, p.horizon}},
      {"worst_path", "", "", &Result::worst_path},
      {"worst_mismatch", "", "kW²", &Result::worst_mismatch},
      part("battery", &Result::battery, battery_figures(p, first), tracks_battery(p)),
      importance_row(&Result::importance, p.importance)};
  // clang-format on
}

StudyDescription describe_reserve() {
  return {.id = kReserve,
          .name = "reserve",
          .summary = "Size a battery reserve for a sustained demand, and measure the mismatch",
          .examples = {"firmwatt reserve --p0 15 --tolerance 0.002",
                       "firmwatt reserve --interval-steps 30 --format csv",
                       "firmwatt reserve --battery-power 10 --battery-energy 20 --surplus absorb"},
          .result_type = &typeid(ReserveResult),
          .figures = reserve_figures,
          .plan = plan_reserve,
          .main_mean = "mean_squared_mismatch",
          .headline = {"mean_squared_mismatch", "battery_energy", "unserved_energy"},
          .trace = trace_reserve,
          .replay = {reserve_simulation<double>,
                     {"unserved_energy", "battery_energy"},
                     window_first_points},
          .settle = settle_reserve};
}

ReserveResult reserve(const Parameters& parameters, const Execution& execution) {
  return std::move(run_case(kReserve, parameters, execution).as<ReserveResult>());
}

}  // namespace firmwatt
