// Real equipment against plain bookkeeping on the same paths, and cases worked on paper.
#include <algorithm>
#include <cmath>
#include <span>

#include "validation/checks/experiment.hpp"
#include "validation/reference/gaussian.hpp"
#include "validation/reference/plain_equipment.hpp"

namespace firmwatt::validation {
namespace {

constexpr double kBookkeepingError = 1e-7;

/// In f64, because in f32 a decision near its threshold can go the other way.
Parameters replay_scenario(const Context& context) {
  Parameters p = context.fixed_scenario(140, 200);
  p.precision = Precision::kF64;
  p.policy_sigma = 0.35;
  return p;
}

template <typename Plain>
auto on_each_path(const Context& context, const Parameters& p, Plain plain) {
  const std::vector<double> power = context.subject.paths(p, context.one_thread());
  std::vector<decltype(plain(p, power))> paths;
  paths.reserve(p.paths);
  for (std::size_t i = 0; i < p.paths; ++i)
    paths.push_back(plain(p, std::span(power).subspan(i * (p.steps + 1), p.steps + 1)));
  return paths;
}

template <typename Path, typename Figure>
Finding same_mean(const Estimate& engine, const std::vector<Path>& paths, Figure figure) {
  Sample sample;
  for (const Path& path : paths) sample.add(std::invoke(figure, path));
  return {reported(engine.value), sample.mean(), kBookkeepingError};
}

Finding replay_exchange(const Context& context, bool whole_blocks, double loss, double band,
                        Policy policy = Policy::kPaper, bool has_edges = false) {
  Parameters p = replay_scenario(context);
  p.policy = policy;
  if (policy == Policy::kTable) {
    p.holding_hours = {0, 1.01, 3.33};
    p.holding_powers = {15, 24, 26, 60};
    p.holding_units = {-0.8, -0.5, -0.3, 0, -0.9, -0.5, -0.4, -0.1, -1, -0.7, -0.2, 0.1};
    if (has_edges) p.holding_widths = {0.1, 0.2, 0.05, 0, 0.02, 0.3, 0.1, 0.1, 0, 0.05, 0.15, 0.01};
  }
  p.block_power = 0.7;
  p.whole_blocks = whole_blocks;
  p.exchange_loss = loss;
  p.band = band;
  const auto paths = on_each_path(context, p, plain_hedge_path);
  const HedgeResult result = context.subject.hedge(p, context.one_thread());
  const HedgeResult::Exchange exchange = result.exchange.value_or(HedgeResult::Exchange());
  Finding worst = same_mean(result.error.mean, paths, &PlainHedgePath::error);
  worst.keep_worst(same_mean(exchange.lost_power, paths, &PlainHedgePath::lost_power));
  // Otherwise the count depends on where Φ rounds to 0 or 1.
  if (whole_blocks || band > 0)
    worst.keep_worst(same_mean(exchange.rebalances, paths, &PlainHedgePath::rebalances));
  return worst;
}

std::vector<Finding> examine_exchange(const Context& context) {
  return {replay_exchange(context, true, 0, 0), replay_exchange(context, false, 0.02, 0),
          replay_exchange(context, false, 0, 0.05), replay_exchange(context, true, 0.02, 0.05)};
}

std::vector<Finding> examine_policies(const Context& context) {
  std::vector<Finding> findings;
  for (const Policy policy : {Policy::kWhalleyWilmott, Policy::kStatic, Policy::kTable}) {
    findings.push_back(replay_exchange(context, false, 0.02, 0, policy));
    findings.back().keep_worst(replay_exchange(context, true, 0.02, 0.05, policy));
  }
  findings.push_back(replay_exchange(context, false, 0, 0, Policy::kTable, true));
  findings.back().keep_worst(replay_exchange(context, true, 0.02, 0.01, Policy::kTable, true));
  // A static hedge's worst errors are those of the lowest powers, whose quantile is lognormal.
  Parameters p =
      context.fixed_scenario(1, std::min<std::uint64_t>(context.scenario.paths, 1'000'000));
  p.policy = Policy::kStatic;
  p.reliability = 0.99;
  const double score = gaussian_quantile(1 - p.reliability);
  const double lowest = p.p0 * std::exp((p.mu - p.sigma * p.sigma / 2) * p.horizon +
                                        p.sigma * std::sqrt(p.horizon) * score);
  const Estimate committed = context.subject.hedge(p, context.execution).committed_power;
  findings.push_back(
      {reported(committed.value), p.demand - lowest, context.z() * reported(committed.std_error)});
  return findings;
}

std::vector<Finding> examine_battery(const Context& context, Surplus surplus) {
  using Path = PlainBatteryPath;
  Parameters p = replay_scenario(context);
  p.p0 = 24;
  p.interval_steps = 9;
  p.reliability = 0.8;
  p.battery_power = 9;
  p.battery_energy = 12;
  p.charge_efficiency = 0.8;
  p.discharge_efficiency = 0.9;
  p.initial_charge = 0.6;
  p.surplus = surplus;
  const auto paths = on_each_path(context, p, plain_battery_path);
  const ReserveResult result = context.subject.reserve(p, context.one_thread());
  const BatteryFigures battery = result.battery.value_or(BatteryFigures());

  Finding flows = same_mean(result.battery_energy, paths, &Path::discharged);
  flows.keep_worst(same_mean(result.unserved_energy, paths, &Path::unserved));
  flows.keep_worst(same_mean(result.spilled_energy, paths, &Path::spilled));
  flows.keep_worst(same_mean(battery.charged_energy, paths, &Path::charged));
  flows.keep_worst(same_mean(battery.drawn_energy, paths, &Path::drawn));

  Finding losses = same_mean(battery.unserved_energy, paths, &Path::unserved_by_battery);
  losses.keep_worst(same_mean(battery.loss_of_load_hours, paths, &Path::hours_lost_by_battery));
  losses.keep_worst(same_mean(battery.survival_hours, paths, &Path::hours_survived));
  losses.keep_worst(same_mean(battery.loss_of_load_probability, paths,
                              [](const Path& path) { return path.unserved_by_battery > 0; }));
  for (const SurvivalPoint& point : battery.survival) {
    losses.keep_worst(same_mean(point.estimate, paths, [&](const Path& path) {
      return path.hours_survived > point.hours - kBookkeepingError;
    }));
  }

  // A little more than the capacity needed must serve, and a little less must not.
  const auto share_running_out = [&](double factor) {
    p.battery_energy = factor * reported(battery.energy_needed.value);
    const auto sized = on_each_path(context, p, plain_battery_path);
    return static_cast<double>(std::ranges::count(sized, true, &Path::ran_out)) /
           static_cast<double>(p.paths);
  };
  const double high = share_running_out(0.998);
  const double low = share_running_out(1.002);
  // The share moves by whole paths, and must step over this value between the two.
  const double crossed = 1 - p.reliability - 0.5 / static_cast<double>(p.paths);
  return {flows, losses, {(low + high) / 2, crossed, (high - low) / 2}};
}

/// 10 kWh at a discharge efficiency of 0.5 carries a deficit of 1 kW for 5 hours.
std::vector<Finding> drain_on_paper(const Context& context) {
  Parameters p = context.fixed_scenario(80, 1);
  p.p0 = 24;
  p.mu = p.sigma = 0;
  p.horizon = 8;
  p.battery_energy = 10;
  p.discharge_efficiency = 0.5;
  const ReserveResult result = context.subject.reserve(p, context.one_thread());
  const double tolerance = 1000 * context.rounding();
  Finding worst{reported(result.battery.value_or(BatteryFigures()).survival_hours.value), 5,
                tolerance};
  worst.keep_worst(reported(result.loss_of_load_hours.value), 3, tolerance);
  worst.keep_worst(reported(result.unserved_energy.value), 3, tolerance);
  return {worst};
}

/// Two units in the budget form leave one free weight, so the frontier is a parabola.
std::vector<Finding> examine_frontier(const Context& context) {
  Parameters p = context.fixed_scenario(1, context.scenario.paths);
  p.means = {25, 40};
  p.variances = {4, 16};
  p.correlation = 0.25;
  p.reliability = 0.99;
  p.size_for_reliability = true;
  p.frontier = 5;
  const auto variance = [](double w) {
    return 4 * (1 - w) * (1 - w) + 4 * w * (1 - w) + 16 * w * w;
  };
  const auto chance = [&](double w) { return gaussian_cdf(15 * w / std::sqrt(variance(w))); };
  const AllocateResult result = context.subject.allocate(p, context.execution);
  const auto paths = static_cast<double>(p.paths);
  Finding frontier{static_cast<double>(result.frontier.size()), 5, 0.5};
  for (std::size_t i = 0; i < result.frontier.size(); ++i) {
    const double weight = std::lerp(0.125, 1, static_cast<double>(i) / 4);
    frontier.keep_worst(result.frontier[i].demand, 25 + 15 * weight, 1e-9);
    frontier.keep_worst(result.frontier[i].variance, variance(weight), 1e-9);
  }
  return {{result.optimum.weights.at(1), crossing(chance, 0.99, 0.125, 1), 1e-9},
          {reported(result.simulated.shortfall_probability.value), 0.01,
           context.count_tolerance(paths * 0.01 * 0.99) / paths},
          frontier};
}

}  // namespace

std::vector<Experiment> equipment_experiments() {
  return {
      {{"exchange.whole_blocks", "exchange.loss", "exchange.band", "exchange.together"},
       examine_exchange},
      {{"policy.whalley_wilmott", "policy.static", "policy.table", "policy.table_band",
        "policy.committed_power"},
       examine_policies},
      {{"battery.spill.flows", "battery.spill.losses", "battery.spill.capacity"},
       [](const Context& context) { return examine_battery(context, Surplus::kSpill); }},
      {{"battery.absorb.flows", "battery.absorb.losses", "battery.absorb.capacity"},
       [](const Context& context) { return examine_battery(context, Surplus::kAbsorb); }},
      {{"battery.on_paper"}, drain_on_paper},
      {{"frontier.reliable_weights", "frontier.reliability", "frontier.curve"}, examine_frontier}};
}

}  // namespace firmwatt::validation
