#include "validation/reference/plain_outage.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>

namespace firmwatt::validation {

namespace {

/// What is asked of the generators, when the battery can give and take so much.
double plain_request(Dispatch rule, double net_load, double can_give, double can_take,
                     bool& cycling) {
  const bool falls_short = net_load > can_give + 1e-10;
  if (net_load <= 0 || (can_take < 1e-10 && !falls_short)) cycling = false;
  if (net_load <= 0) return 0;
  if (rule == Dispatch::kGeneratorFirst) return net_load;
  if (rule == Dispatch::kBatteryFirst) return falls_short ? net_load - can_give : 0;
  if (falls_short) cycling = true;
  return cycling ? net_load + can_take : 0;
}

}  // namespace

PlainOutage plain_outage(const Parameters& p, std::span<const double> net_loads,
                         double step_hours) {
  const double capacity = p.battery_energy.value();
  const double rating = p.battery_power.value();
  const double generators = static_cast<double>(p.generators) * p.generator_power.value_or(0);
  PlainOutage outage;
  double stored = p.initial_charge * capacity;
  double discharge = 0;
  bool cycling = false;
  for (const double net_load : net_loads) {
    const double can_give = std::min(
        rating, (stored - p.minimum_charge * capacity) * p.discharge_efficiency / step_hours);
    const double can_take =
        std::min(rating, (capacity - stored) / p.charge_efficiency / step_hours);
    const double fuel = p.fuel.value_or(HUGE_VAL) - outage.fuel_used;
    double output =
        std::min(plain_request(p.dispatch, net_load, can_give, can_take, cycling), generators);
    if ((p.fuel_slope * output + p.fuel_intercept) * step_hours > fuel)
      output = p.fuel_slope > 0
                   ? std::max((fuel / step_hours - p.fuel_intercept) / p.fuel_slope, 0.0)
                   : 0;
    if (output > 0) outage.fuel_used += (p.fuel_slope * output + p.fuel_intercept) * step_hours;
    const double rest = net_load - output;
    if (rest < 0) {
      const double charged = p.charge_efficiency * std::min(rating, -rest) * step_hours;
      stored = std::min(capacity, stored + charged);
      discharge = std::max(0.0, discharge - charged);
    } else {
      const double given = std::min(rest, can_give);
      stored -= given * step_hours / p.discharge_efficiency;
      if (rest - given > 1e-9) {
        outage.unserved_energy += (rest - given) * step_hours;
        outage.hours_lost += step_hours;
      }
      discharge += rest * step_hours / p.discharge_efficiency;
      outage.power_needed = std::max(outage.power_needed, rest);
    }
    outage.energy_needed = std::max(outage.energy_needed, discharge / (1 - p.minimum_charge));
    if (outage.unserved_energy == 0) outage.survival_hours += step_hours;
  }
  return outage;
}

std::vector<double> survival_by_chain(const Parameters& p, std::span<const double> net_loads) {
  // The next row, the generators that work, the charge, and whether they are charging it.
  using State = std::tuple<std::size_t, std::uint64_t, double, bool>;
  using Chances = std::map<State, double>;
  const auto after_failures = [](const Chances& before, double each) {
    Chances after;
    for (const auto& [state, chance] : before) {
      const auto [row, working, stored, cycling] = state;
      double ways = 1;
      for (std::uint64_t failed = 0; failed <= working; ++failed) {
        after[{row, working - failed, stored, cycling}] +=
            chance * ways * std::pow(each, failed) * std::pow(1 - each, working - failed);
        ways *= static_cast<double>(working - failed) / static_cast<double>(failed + 1);
      }
    }
    return after;
  };
  const double capacity = p.battery_energy.value();
  const double rating = p.battery_power.value();
  Chances alive;
  for (std::size_t row = 0; row < net_loads.size(); ++row)
    alive[{row, p.generators, capacity, false}] = 1 / static_cast<double>(net_loads.size());
  alive = after_failures(alive, p.start_failure.value());
  std::vector<double> survival(static_cast<std::size_t>(p.duration));
  for (double& lasting : survival) {
    for (const auto& [state, chance] :
         after_failures(std::exchange(alive, {}), 1 / p.mttf.value())) {
      auto [row, working, stored, cycling] = state;
      const double can_give = std::min(rating, stored);
      const double can_take = std::min(rating, capacity - stored);
      const double rest =
          net_loads[row] -
          std::min(plain_request(p.dispatch, net_loads[row], can_give, can_take, cycling),
                   static_cast<double>(working) * p.generator_power.value());
      if (rest > can_give) continue;
      alive[{(row + 1) % net_loads.size(), working, stored - std::max(rest, -can_take), cycling}] +=
          chance;
      lasting += chance;
    }
  }
  return survival;
}

}  // namespace firmwatt::validation
