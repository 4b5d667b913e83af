// The hedge's battery and its tail mean, against plain arithmetic on the same paths.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numeric>
#include <vector>

#include "validation/checks/experiment.hpp"
#include "validation/reference/hedge_law.hpp"

namespace firmwatt::validation {
namespace {

/// A value for each path, from the greatest down.
struct PortfolioNeeds {
  std::vector<double> power;
  std::vector<double> energy;
  std::vector<double> committed;
};

PortfolioNeeds plain_needs(const Parameters& p, const std::vector<double>& paths, double start) {
  const double dt = p.horizon / static_cast<double>(p.steps);
  PortfolioNeeds needs;
  for (std::size_t path = 0; path < p.paths; ++path) {
    const double* power = &paths[path * (p.steps + 1)];
    double portfolio = start;
    double most = 0;
    double energy = 0;
    for (std::size_t k = 0; k < p.steps; ++k) {
      const double width = p.sigma * std::sqrt(dt * static_cast<double>(p.steps - k));
      const double units = std::max(plain_units(p, power[k], width),
                                    (portfolio - p.battery_power.value_or(HUGE_VAL)) / power[k]);
      const double battery = portfolio - units * power[k];
      most = std::max(most, battery);
      energy += std::max(battery, 0.0) * dt;
      portfolio += units * (power[k + 1] - power[k]);
    }
    needs.power.push_back(most);
    needs.energy.push_back(energy);
    needs.committed.push_back(start - portfolio + amount_due(p, power[p.steps]));
  }
  for (std::vector<double>* values : {&needs.power, &needs.energy, &needs.committed})
    std::ranges::sort(*values, std::greater());
  return needs;
}

std::vector<Finding> replay_portfolio(const Context& context) {
  constexpr std::size_t kInTail = 50;
  // The width of a bin of the engine's sketch, relative to its values.
  constexpr double kBin = 0x1p-10;
  Parameters p = context.fixed_scenario(40, 1000);
  p.reliability = 0.95;
  p.battery_use = true;
  const std::vector<double> paths = context.subject.paths(p, context.one_thread());
  std::vector<Finding> findings(3);
  for (const bool is_limited : {false, true}) {
    if (is_limited) p.battery_power = 22;
    const HedgeResult result = context.subject.hedge(p, context.one_thread());
    const PortfolioNeeds plain = plain_needs(p, paths, result.initial.portfolio);
    const HedgeResult::Battery battery = result.battery.value_or(HedgeResult::Battery());
    const double power = plain.power[kInTail - 1];
    const double energy = plain.energy[kInTail - 1];
    const double tail =
        std::accumulate(plain.committed.begin(), plain.committed.begin() + kInTail, 0.0) / kInTail;
    findings[0].keep_worst(reported(battery.power_needed.value), power, kBin * power);
    findings[1].keep_worst(reported(battery.energy_needed.value), energy, kBin * energy);
    findings[2].keep_worst(reported(result.committed_tail_mean.value), tail,
                           kBin * (tail - result.initial.portfolio));
  }
  return findings;
}

}  // namespace

std::vector<Experiment> portfolio_experiments() {
  return {{{"portfolio.battery_power", "portfolio.battery_energy", "portfolio.tail_mean"},
           replay_portfolio}};
}

}  // namespace firmwatt::validation
