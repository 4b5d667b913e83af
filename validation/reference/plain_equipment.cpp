#include "validation/reference/plain_equipment.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "validation/reference/gaussian.hpp"

namespace firmwatt::validation {

double expected_deficit(double demand, double mean, double log_variance) {
  const double width = std::sqrt(log_variance);
  const double score = std::log(demand / mean) / width + width / 2;
  return demand * gaussian_cdf(score) - mean * gaussian_cdf(score - width);
}

namespace {

/// By the table's latest row, and by a search through its powers.
double units_in_table(const Parameters& p, const std::vector<double>& table, double hours,
                      double power) {
  const std::vector<double>& powers = p.holding_powers;
  std::size_t row = 0;
  while (row + 1 < p.holding_hours.size() && p.holding_hours[row + 1] <= hours) ++row;
  const double* units = &table[row * powers.size()];
  if (power <= powers[0]) return units[0];
  for (std::size_t i = 1; i < powers.size(); ++i) {
    if (power > powers[i]) continue;
    const double share = std::log(power / powers[i - 1]) / std::log(powers[i] / powers[i - 1]);
    return (1 - share) * units[i - 1] + share * units[i];
  }
  return units[powers.size() - 1];
}

}  // namespace

PlainHedgePath plain_hedge_path(const Parameters& p, std::span<const double> power) {
  const double sigma = p.policy_sigma.value_or(p.sigma);
  const double dt = p.horizon / static_cast<double>(p.steps);
  PlainHedgePath path;
  double units = expected_deficit(p.demand, p.p0, sigma * sigma * p.horizon) / p.p0;
  double battery = 0;
  for (std::size_t k = 0; k < p.steps; ++k) {
    const double width = sigma * std::sqrt(dt * static_cast<double>(p.steps - k));
    const double score = std::log(p.demand / power[k]) / width - width / 2;
    double target = p.policy == Policy::kStatic ? 0 : -gaussian_cdf(score);
    if (p.policy == Policy::kTable)
      target = units_in_table(p, p.holding_units, dt * static_cast<double>(k), power[k]);
    if (!p.holding_widths.empty() && k > 0) {
      const double band =
          units_in_table(p, p.holding_widths, dt * static_cast<double>(k), power[k]);
      target = std::clamp(units, target - band, target + band);
    }
    if (p.policy == Policy::kWhalleyWilmott && k > 0) {
      const double gamma =
          std::exp(-score * score / 2) / (std::sqrt(2 * std::numbers::pi) * power[k] * width);
      const double band =
          std::cbrt(3 * p.exchange_loss * gamma * gamma * power[k] / (2 * p.risk_aversion));
      target = std::clamp(units, target - band, target + band);
    }
    if (k > 0 && std::abs(target - units) <= p.band) continue;
    const double loss = k == 0 ? 0 : p.exchange_loss;
    const double given_up = (units - target) * power[k];
    double bought = given_up - loss * std::abs(given_up);
    if (p.whole_blocks) bought = std::round(bought / p.block_power) * p.block_power;
    const double paid = bought / (bought > 0 ? 1 - loss : 1 + loss);
    units -= paid / power[k];
    battery += bought;
    path.lost_power += paid - bought;
    path.rebalances += k > 0 && bought != 0 ? 1 : 0;
  }
  path.error = units * power.back() + battery - std::max(p.demand - power.back(), 0.0);
  return path;
}

PlainBatteryPath plain_battery_path(const Parameters& p, std::span<const double> power) {
  const double hours = p.horizon / static_cast<double>(2 * p.steps);
  const double most = p.battery_power.value_or(0);
  const double capacity = p.battery_energy.value_or(0);
  PlainBatteryPath path;
  double stored = p.initial_charge * capacity;
  double setpoint = 0;
  for (std::size_t k = 0; k < p.steps; ++k) {
    if (k % p.interval_steps == 0) {
      const double x = p.policy_mu.value_or(p.mu) * 2 * hours *
                       static_cast<double>(std::min(p.interval_steps, p.steps - k));
      setpoint = std::max(p.demand - power[k] * (x == 0 ? 1 : std::expm1(x) / x), 0.0);
    }
    for (const double generation : {power[k], power[k + 1]}) {
      const double gap = p.demand - generation;
      const double wanted = p.surplus == Surplus::kAbsorb ? std::min(setpoint, gap) : setpoint;
      const double available = stored * p.discharge_efficiency / hours;
      const double out = std::max(std::min({wanted, most, available}), 0.0);
      const double in = std::max(
          std::min({-wanted, most, (capacity - stored) / p.charge_efficiency / hours}), 0.0);
      stored += (in * p.charge_efficiency - out / p.discharge_efficiency) * hours;
      const double lacking = std::max(std::min(gap, setpoint) - out, 0.0);
      path.ran_out = path.ran_out || available < std::min(wanted, most);
      path.discharged += out * hours;
      path.charged += in * hours;
      path.unserved += std::max(gap - out + in, 0.0) * hours;
      path.spilled += std::max(out - in - gap, 0.0) * hours;
      path.unserved_by_battery += lacking * hours;
      path.hours_lost_by_battery += lacking > 0 ? hours : 0;
      path.hours_survived += path.hours_lost_by_battery == 0 ? hours : 0;
    }
  }
  path.drawn = p.initial_charge * capacity - stored;
  return path;
}

}  // namespace firmwatt::validation
