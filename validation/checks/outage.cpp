// The outage study against plain bookkeeping, and its traces against the balance of energy.
#include <algorithm>
#include <cmath>
#include <span>

#include "validation/checks/experiment.hpp"
#include "validation/reference/plain_outage.hpp"
#include "validation/reference/plain_site.hpp"

namespace firmwatt::validation {
namespace {

constexpr double kOutageBookkeeping = 1e-9;

Parameters equipped_site(const Context& context) {
  Parameters p = context.fixed_scenario(1, 1);
  p.demand = 0;
  p.duration = 140;
  p.reliability = 0.8;
  p.scale = 0.45;
  p.battery_power = 0.9;
  p.battery_energy = 9;
  p.charge_efficiency = 0.85;
  p.discharge_efficiency = 0.9;
  p.initial_charge = 0.7;
  p.generator_power = 0.4;
  p.fuel = 6;
  p.fuel_slope = 0.3;
  p.fuel_intercept = 0.05;
  return p;
}

std::vector<Finding> replay_findings(const Context& context, Parameters p) {
  constexpr std::size_t kRows = 4500;
  p.process = Process::kReplay;
  p.record_step = 1;
  std::vector<double> net_loads;
  PlainSite site(p.seed, 0);
  while (net_loads.size() < kRows) {
    const auto [sun, wind, load] = site.next();
    p.record_generation.push_back(sun + wind);
    p.record_load.push_back(load);
    net_loads.push_back(load - p.scale * (sun + wind));
  }
  const auto steps = static_cast<std::size_t>(p.duration);
  std::vector<PlainOutage> plain;
  while (plain.size() + steps <= kRows)
    plain.push_back(plain_outage(p, std::span(net_loads).subspan(plain.size(), steps), 1));
  const auto mean = [&](auto figure) {
    Sample sample;
    for (const PlainOutage& one : plain) sample.add(std::invoke(figure, one));
    return sample.mean();
  };
  const auto enough = [&](double PlainOutage::*figure) {
    std::ranges::sort(plain, {}, figure);
    return plain[(4 * plain.size() + 4) / 5 - 1].*figure;
  };
  const OutageResult result = context.subject.outage(p, context.one_thread());
  Finding survival{reported(result.survival_hours.mean.value), mean(&PlainOutage::survival_hours),
                   kOutageBookkeeping};
  survival.keep_worst(reported(result.unserved_energy.value), mean(&PlainOutage::unserved_energy),
                      kOutageBookkeeping);
  for (const SurvivalPoint& point : result.survival) {
    survival.keep_worst(reported(point.estimate.value), mean([&](const PlainOutage& one) {
                          return one.survival_hours >= point.hours;
                        }),
                        kOutageBookkeeping);
  }
  Finding sizes{reported(result.energy_needed.value), enough(&PlainOutage::energy_needed),
                kOutageBookkeeping};
  sizes.keep_worst(reported(result.power_needed.value), enough(&PlainOutage::power_needed),
                   kOutageBookkeeping);
  sizes.keep_worst(reported(result.whole_record_energy_needed),
                   plain_outage(p, net_loads, 1).energy_needed, kOutageBookkeeping);
  if (!result.recommended && !result.best_supported)
    return {survival, sizes, skipped("the record supports no recommendation")};
  // The recommended battery must carry the share of outages that it is for, or more.
  const auto [share, size] = result.recommended
                                 ? SupportedBattery{p.reliability, *result.recommended}
                                 : *result.best_supported;
  p.battery_energy = size.battery_energy;
  p.battery_power = size.battery_power;
  Sample lasts;
  for (std::size_t start = 0; start < plain.size(); ++start) {
    const auto window = std::span(net_loads).subspan(start, steps);
    lasts.add(plain_outage(p, window, 1).survival_hours == p.duration ? 1 : 0);
  }
  return {survival, sizes, {std::min(lasts.mean(), share), share, kOutageBookkeeping}};
}

/// Without a generator the engine takes another loop, which passes over outages that surely last.
std::vector<Finding> examine_replay(const Context& context) {
  Parameters p = equipped_site(context);
  std::vector<Finding> worst = replay_findings(context, p);
  p.generator_power = p.fuel = std::nullopt;
  p.fuel_slope = p.fuel_intercept = 0;
  p.battery_power = 1.4;
  p.duration = 20;
  const std::vector<Finding> other = replay_findings(context, p);
  for (std::size_t i = 0; i < worst.size(); ++i) worst[i].keep_worst(other[i]);
  return worst;
}

/// In each step the supplies equal the load, and the store and the tank change by what was taken.
std::vector<Finding> examine_balance(const Context& context) {
  Parameters p = equipped_site(context);
  p.process = Process::kSite;
  p.site_model = plain_site_model(2, true);
  const double tolerance = 1000 * context.rounding();
  Finding worst = skipped("no outage was traced");
  for (std::uint64_t path = 0; path < 256; path += 32) {
    const Trace trace = context.subject.trace_outage(p, path, context.one_thread());
    const auto column = [&](const char* name) { return trace_column(trace, name); };
    const std::vector<double> generation = column("generation");
    const std::vector<double> load = column("load");
    const std::vector<double> generator = column("generator_output");
    const std::vector<double> battery = column("battery_output");
    const std::vector<double> spilled = column("spilled");
    const std::vector<double> lost = column("lost_load");
    const std::vector<double> stored = column("stored_energy");
    const std::vector<double> fuel = column("fuel");
    std::vector<double> net_loads;
    for (std::size_t k = 0; k + 1 < trace.rows.size(); ++k) {
      net_loads.push_back(load[k] - generation[k]);
      worst.keep_worst(generation[k] + generator[k] + battery[k] + lost[k] - spilled[k], load[k],
                       tolerance);
      const double drawn =
          battery[k] > 0 ? battery[k] / p.discharge_efficiency : battery[k] * p.charge_efficiency;
      worst.keep_worst(stored[k] - stored[k + 1], drawn, tolerance);
      const double burnt = generator[k] > 0 ? p.fuel_slope * generator[k] + p.fuel_intercept : 0;
      worst.keep_worst(fuel[k] - fuel[k + 1], burnt, tolerance);
    }
    worst.keep_worst(column("energy_needed").back(), plain_outage(p, net_loads, 1).energy_needed,
                     10 * tolerance);
  }
  return {worst};
}

}  // namespace

std::vector<Experiment> outage_experiments() {
  return {{{"outage.replay.survival", "outage.replay.sizes", "outage.replay.recommended"},
           examine_replay},
          {{"outage.energy_balance"}, examine_balance}};
}

}  // namespace firmwatt::validation
