// The outage study against plain bookkeeping, and its traces against the balance of energy.
#include <algorithm>
#include <array>
#include <numeric>
#include <span>
#include <tuple>

#include "validation/checks/experiment.hpp"
#include "validation/reference/plain_outage.hpp"
#include "validation/reference/plain_site.hpp"

namespace firmwatt::validation {
namespace {

constexpr double kOutageBookkeeping = 1e-9;

constexpr std::array kDispatchRules{Dispatch::kGeneratorFirst, Dispatch::kBatteryFirst,
                                    Dispatch::kCycleCharging};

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

/// Gives the parameters a record of the made-up site, and returns its net loads.
std::vector<double> add_plain_record(Parameters& p) {
  p.process = Process::kReplay;
  p.record_step = 1;
  std::vector<double> net_loads;
  PlainSite site(p.seed, 0);
  while (net_loads.size() < 4500) {
    const auto [sun, wind, load] = site.next();
    p.record_generation.push_back(sun + wind);
    p.record_load.push_back(load);
    net_loads.push_back(load - p.scale * (sun + wind));
  }
  return net_loads;
}

std::vector<Finding> replay_findings(const Context& context, Parameters p) {
  const std::vector<double> net_loads = add_plain_record(p);
  const auto steps = static_cast<std::size_t>(p.duration);
  std::vector<PlainOutage> plain;
  while (plain.size() + steps <= net_loads.size())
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
  if (p.generator_power) {
    survival.keep_worst(reported(result.fuel_used.value_or(Estimate()).value),
                        mean(&PlainOutage::fuel_used), kOutageBookkeeping);
  }
  for (const SurvivalPoint& point : result.survival) {
    survival.keep_worst(reported(point.estimate.value), mean([&](const PlainOutage& one) {
                          return one.survival_hours >= point.hours;
                        }),
                        kOutageBookkeeping);
  }
  Finding sizes = skipped("no formula gives the sizes under this rule");
  if (p.dispatch == Dispatch::kGeneratorFirst) {
    sizes.keep_worst(reported(result.energy_needed.value), enough(&PlainOutage::energy_needed),
                     kOutageBookkeeping);
    sizes.keep_worst(reported(result.power_needed.value), enough(&PlainOutage::power_needed),
                     kOutageBookkeeping);
    sizes.keep_worst(reported(result.whole_record_energy_needed),
                     plain_outage(p, net_loads, 1).energy_needed, kOutageBookkeeping);
  }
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

/// Two generators and a minimum charge, under each rule.
std::vector<Finding> examine_dispatch(const Context& context) {
  Parameters p = equipped_site(context);
  p.duration = 30;
  p.generators = 2;
  p.minimum_charge = 0.2;
  std::vector worst(2, skipped("the record supports no recommendation"));
  for (const Dispatch rule : kDispatchRules) {
    p.dispatch = rule;
    const std::vector<Finding> found = replay_findings(context, p);
    for (std::size_t i = 0; i < found.size(); ++i) {
      if (found[i].skip_reason.empty()) worst[i / 2].keep_worst(found[i]);
    }
  }
  return worst;
}

/// On a record that repeats, and on a model with a constant load and no plant.
std::vector<Finding> examine_failures(const Context& context) {
  const std::vector<double> cycle{3, 1, 4, -2, 2, 0, 3};
  Parameters p = context.fixed_scenario(1, 28'672);
  p.reliability = 0.5;
  p.duration = 12;
  p.battery_energy = 5;
  p.battery_power = 3;
  p.generator_power = 2;
  p.generators = 3;
  p.start_failure = 0.15;
  p.mttf = 20;
  Parameters replayed = p;
  replayed.demand = 4;
  replayed.process = Process::kReplay;
  replayed.record_step = 1;
  replayed.wrap = true;
  while (replayed.record_generation.size() < 16 * cycle.size())
    for (const double net_load : cycle) replayed.record_generation.push_back(4 - net_load);
  p.process = Process::kSite;
  p.site_model = plain_site_model(2, true);
  p.scale = p.load_scale = 0;
  p.demand = 3;
  const auto paths = static_cast<double>(p.paths);
  std::vector worst(2, skipped("no outage was run"));
  const auto compare = [&](Finding& finding, const Estimate& share, double exact) {
    finding.keep_worst(reported(share.value), exact,
                       context.count_tolerance(paths * exact * (1 - exact), 72) / paths);
  };
  for (const Dispatch rule : kDispatchRules) {
    for (const auto& [site, net_loads] : {std::pair{&replayed, cycle}, {&p, {p.demand}}}) {
      site->dispatch = rule;
      const std::vector<double> exact = survival_by_chain(*site, net_loads);
      const OutageResult result = context.subject.outage(*site, context.one_thread());
      for (std::size_t hour = 0; hour < exact.size(); ++hour)
        compare(worst[0], result.survival.at(hour).estimate, exact[hour]);
      if (rule != Dispatch::kGeneratorFirst) continue;
      Parameters mixed = *site;
      mixed.duration_hours = {2.5, 12};
      mixed.duration_probabilities = {0.3, 0.7};
      compare(worst[1], context.subject.outage(mixed, context.one_thread()).survival_probability,
              0.3 * exact[2] + 0.7 * exact[11]);
    }
  }
  return worst;
}

/// The second pass is two passes less one.
std::vector<Finding> examine_off_grid(const Context& context) {
  Parameters p = equipped_site(context);
  p.off_grid = true;
  p.initial_charge = 1;
  p.minimum_charge = 0.2;
  p.fuel.reset();
  p.dispatch = Dispatch::kCycleCharging;
  std::vector<double> net_loads = add_plain_record(p);
  const double per_year = 8760 / static_cast<double>(net_loads.size());
  const PlainOutage first = plain_outage(p, net_loads, 1);
  const std::vector<double> once = net_loads;
  net_loads.insert(net_loads.end(), once.begin(), once.end());
  const PlainOutage both = plain_outage(p, net_loads, 1);
  const OutageResult result = context.subject.outage(p, context.one_thread());
  Finding worst = skipped("no figure was compared");
  for (const auto& [figure, plain, factor] :
       {std::tuple{&result.unserved_share, &PlainOutage::unserved_energy,
                   1 / std::accumulate(p.record_load.begin(), p.record_load.end(), 0.0)},
        {&result.loss_of_load_hours, &PlainOutage::hours_lost, per_year},
        {&result.fuel_used, &PlainOutage::fuel_used, per_year}}) {
    const double expected = (both.*plain - first.*plain) * factor;
    worst.keep_worst(reported(figure->value_or(Estimate()).value), expected,
                     kOutageBookkeeping * (1 + expected));
  }
  return {worst};
}

/// In each step the supplies equal the load, and the store and the tank change by what was taken.
Finding balance_finding(const Context& context, Parameters p) {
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
    if (p.mttf) continue;
    worst.keep_worst(column("energy_needed").back(), plain_outage(p, net_loads, 1).energy_needed,
                     10 * tolerance);
  }
  return worst;
}

/// With one perfect generator, and then with two that fail, under each rule.
std::vector<Finding> examine_balance(const Context& context) {
  Parameters p = equipped_site(context);
  std::vector findings{balance_finding(context, p)};
  p.generators = 2;
  p.mttf = 100;
  p.fuel = 20;
  p.minimum_charge = 0.2;
  for (const Dispatch rule : kDispatchRules) {
    p.dispatch = rule;
    findings.push_back(balance_finding(context, p));
  }
  return findings;
}

}  // namespace

std::vector<Experiment> outage_experiments() {
  return {{{"outage.replay.survival", "outage.replay.sizes", "outage.replay.recommended"},
           examine_replay},
          {{"outage.dispatch.figures", "outage.dispatch.recommended"}, examine_dispatch},
          {{"outage.failures.markov_chain", "outage.failures.random_durations"}, examine_failures},
          {{"outage.off_grid"}, examine_off_grid},
          {{"outage.energy_balance", "outage.energy_balance.generator_first",
            "outage.energy_balance.battery_first", "outage.energy_balance.cycle_charging"},
           examine_balance}};
}

}  // namespace firmwatt::validation
