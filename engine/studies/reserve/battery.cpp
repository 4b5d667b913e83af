// What a battery with limits adds to the reserve study.
#include <algorithm>
#include <array>
#include <cmath>

#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/studies/reserve/reserve.hpp"
#include "engine/studies/reserve/reserve_tables.hpp"
#include "firmwatt/errors.hpp"
#include "kernels/kernels.hpp"

namespace firmwatt {
namespace {

/// The survival curve divides the horizon into this many parts.
constexpr std::uint64_t kSurvivalParts = 20;
/// The parts that a path survives. A sketch counts such small integers exactly.
constexpr std::size_t kPartsSurvived = kernels::kBatteryColumns;

/// The last bin of the paths that failed. If none did, the evidence is as weak as if all had.
Sketch::Bin failed_within(std::span<const Sketch::Bin> parts_survived, std::uint64_t parts) {
  Sketch::Bin failed{0, 0, 0, 0, parts_survived.back().design_effect};
  for (const Sketch::Bin& bin : parts_survived) {
    if (bin.low < static_cast<double>(parts) - 0.5) failed = bin;
  }
  return failed;
}

bool can_lose_load(const Parameters& p) {
  return p.battery_power || p.battery_energy || p.initial_charge == 0;
}

/// What a battery needs that gives all its power from the second interval on.
double most_energy_needed(const Parameters& p, const ReserveResult::FirstInterval& first) {
  if (!p.battery_power || p.initial_charge == 0) return HUGE_VAL;
  const double power = std::min(*p.battery_power, p.demand);
  // The paths of a site's model do not start at p0.
  const double at_first =
      p.process == Process::kSite ? power : std::min(power, first.battery_blocks * p.block_power);
  return (at_first * first.hours + power * (p.horizon - first.hours)) /
         (p.discharge_efficiency * p.initial_charge);
}

}  // namespace

std::vector<TallySpec> battery_tallies() {
  std::vector<TallySpec> tallies(kPartsSurvived + 1);
  tallies[kernels::kEnergyNeeded].quantiles = true;
  tallies[kPartsSurvived].quantiles = true;
  return tallies;
}

void complete_battery_columns(std::uint64_t steps, std::size_t paths, kernels::Columns out) {
  const auto half_steps = static_cast<double>(2 * steps);
  for (std::size_t i = 0; i < paths; ++i) {
    const double survived = out.data[kernels::kSurvival * out.stride + i];
    out.data[kPartsSurvived * out.stride + i] = std::floor(survived * kSurvivalParts / half_steps);
    // As a deficit, in units of the whole horizon's demand, which keeps it in a sketch's range.
    out.data[kernels::kEnergyNeeded * out.stride + i] /= -half_steps;
  }
}

TailFigure energy_tail(const Parameters& p, kernels::Target target) {
  if (p.initial_charge == 0) {
    throw InputError(
        phrase("--importance: it sizes the battery, and none that starts empty is large enough"));
  }
  const auto run = [steps = p.steps, tables = std::make_shared<const ReserveTables<double>>(p),
                    kernel = kernels::kernel_set<double>(target).reserve](
                       const kernels::GenerationPlan<double>& generation, kernels::Batch batch,
                       double* needed) {
    kernels::ReservePlan<double> plan = tables->plan();
    plan.generation = generation;
    const std::size_t stride = kernels::padded(batch.count);
    std::vector<double> columns(kEnergyTwins * stride);
    kernel(plan, batch, {columns.data(), stride}, nullptr);
    complete_battery_columns(steps, batch.count, {columns.data(), stride});
    std::copy_n(&columns[kernels::kEnergyNeeded * stride], batch.count, needed);
  };
  // The battery would give the deficit of every step, if it were not set for whole intervals.
  const auto deficits =
      [most = p.battery_power.value_or(HUGE_VAL) / p.demand,
       scale = 1 / (static_cast<double>(p.steps) * p.discharge_efficiency * p.initial_charge)](
          std::size_t /*step*/, double level, std::span<const double> next, float* losses) {
        std::fill_n(losses, next.size(),
                    static_cast<float>(scale * std::clamp(1 - std::exp2(level), 0.0, most)));
      };
  return {run, {deficits}, Modelled::kPoorly};
}

std::vector<std::string> survival_points() {
  std::vector<std::string> names;
  while (names.size() <= kSurvivalParts) names.push_back(std::to_string(names.size()));
  return names;
}

FigureTable battery_figures(const Parameters& p, const ReserveResult::FirstInterval& first) {
  using enum Statistic;
  using Battery = BatteryFigures;
  const ReserveScales scale(p);
  // An event that was never seen is taken to involve at most the demand, for the whole horizon.
  const double most = 2 * static_cast<double>(p.steps);
  const std::array<double, 2> if_it_fails{0, can_lose_load(p) ? most : 0};
  const bool can_charge =
      p.surplus == Surplus::kAbsorb && p.battery_power != 0.0 && p.battery_energy != 0.0;
  const double most_charged = can_charge ? most : 0;
  const Growth intake = absorbs_all_surplus(p) ? Growth::kLinear : Growth::kNone;
  // clang-format off
  return {
      {"loss_of_load_probability", "chance of losing load", "", &Battery::loss_of_load_probability},
      {"loss_of_load_hours", "loss of load", "h", &Battery::loss_of_load_hours,
       {kMean, kernels::kLossByBattery, scale.hours, Growth::kNone, if_it_fails}},
      {"unserved_energy", "unserved energy", "kWh", &Battery::unserved_energy,
       {kMean, kernels::kUnservedByBattery, scale.energy, Growth::kNone, if_it_fails}},
      preferring(Preference::kHigh, {"survival_hours", "time survived", "h", &Battery::survival_hours,
       {kMean, kernels::kSurvival, scale.hours, Growth::kNone, if_it_fails}}),
      preferring(Preference::kNeither, {"charged_energy", "charged", "kWh", &Battery::charged_energy,
       {kMean, kernels::kChargedEnergy, scale.energy, intake, {{0, most_charged}}}}),
      preferring(Preference::kNeither, {"drawn_energy", "net drawn from the store", "kWh",
       &Battery::drawn_energy,
       {kMean, kernels::kDrawnEnergy, scale.energy, intake, {{0 - most_charged, most}}}}),
      // No capacity helps a battery that starts empty.
      {"energy_needed", "capacity for {reliability}", "kWh", &Battery::energy_needed,
       {.statistic = kCover, .column = kernels::kEnergyNeeded, .scale = p.demand * p.horizon,
        .most = most_energy_needed(p, first), .twins = kEnergyTwins}, p.initial_charge > 0},
      preferring(Preference::kHigh, part("survival", &Battery::survival, {
          {"hours", "", "h", &SurvivalPoint::hours},
          {"", "", "", &SurvivalPoint::estimate}}, true, survival_points))};
  // clang-format on
}

void estimate_survival(const Parameters& p, std::span<const Tally> tallies, IntervalChecks& checks,
                       BatteryFigures& battery) {
  const bool can_fail = has_random_paths(p) && can_lose_load(p);
  const std::uint64_t paths = tallies[0].count();
  const auto share = [&](const char* name, std::uint64_t count, double design_effect) {
    if (!can_fail) return certain(count > 0 ? 1 : 0);
    Estimate estimate = estimate_probability(count, paths, design_effect);
    checks.probability(estimate, name);
    return estimate;
  };
  const std::vector<Sketch::Bin> survived = tallies[kPartsSurvived].bins();
  const Sketch::Bin ever = failed_within(survived, kSurvivalParts);
  battery.loss_of_load_probability =
      share("battery_loss_of_load_probability", ever.cumulative, ever.design_effect);
  battery.survival.push_back({0, certain(1)});
  for (std::uint64_t part = 1; part <= kSurvivalParts; ++part) {
    const Sketch::Bin failed = failed_within(survived, part);
    battery.survival.push_back(
        {p.horizon * static_cast<double>(part) / kSurvivalParts,
         share("battery_survival", paths - failed.cumulative, failed.design_effect)});
  }
}

}  // namespace firmwatt
