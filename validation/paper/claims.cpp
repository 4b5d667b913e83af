#include "validation/paper/claims.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>

#include "engine/statistics/estimates.hpp"
#include "engine/studies/reserve/closed_forms.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {
namespace {

/// A difference counts once it is this many standard errors.
constexpr double kClearErrors = 4;

bool clearly_above(const Estimate& estimate, double threshold) {
  return value_of(estimate) - threshold > kClearErrors * estimate.std_error.value_or(0);
}

bool clearly_below(const Estimate& estimate, double threshold) {
  return clearly_above(scaled(estimate, -1), -threshold);
}

std::string chance_text(const Estimate& share) { return estimate_text(scaled(share, 100)) + "%"; }

struct ReplayMean {
  Estimate mean;
  std::uint64_t paths = 0;
};

/// The mean over the replayed paths for which `figure` has a value.
ReplayMean mean_over_replays(const Measurements& m,
                             const std::function<std::optional<double>(const Replay&)>& figure) {
  std::vector<double> values;
  for (const Replay& replay : m.replays) {
    if (const auto value = figure(replay)) values.push_back(*value);
  }
  if (values.empty()) return {};
  Tally tally({}, values.front());
  tally.add_block(values, 0);
  return {estimate_mean(tally), values.size()};
}

Claim limit_claim(const Measurements& m) {
  const Estimate order = convergence_order(m.deficit_by_steps);
  const auto& [steps, fastest] = m.deficit_by_steps.back();
  return {"Theorem 1: with continuous rebalancing, the portfolio ends at the deficit",
          fmt::format("The error's standard deviation falls with the number of rebalances at order "
                      "{}, to {} kW at {}",
                      estimate_text(order), estimate_text(fastest.error.std), steps),
          clearly_above(order, 0), m.scenario.paths};
}

Claim almost_sure_claim(const Measurements& m) {
  return {"Rebalancing once a minute meets the demand on almost every path",
          fmt::format("{} of paths end short. The error's standard deviation is {} kW, and {:g}% "
                      "reliability takes a buffer of {} kW",
                      chance_text(m.hedge.shortfall_probability), estimate_text(m.hedge.error.std),
                      100 * m.scenario.reliability, estimate_text(m.hedge.buffer)),
          !clearly_above(m.hedge.shortfall_probability, 1 - m.scenario.reliability),
          m.scenario.paths};
}

Claim far_tail_claim(const Measurements& m) {
  std::vector<std::string> buffers;
  buffers.reserve(m.far_by_steps.size());
  for (const auto& [steps, result] : m.far_by_steps)
    buffers.push_back(fmt::format("{} kW with {}", estimate_text(result.buffer), steps));
  const Estimate& least = m.far_by_steps.back().result.buffer;
  return {"With fast rebalancing, the demand is met almost surely without a buffer",
          fmt::format("To fail once in a billion takes a buffer of {} rebalances. Each further "
                      "nine of reliability adds to it, as the figure hedge-buffer shows",
                      fmt::join(buffers, ", ")),
          !clearly_above(least, 0), m.scenario.paths};
}

Claim surplus_claim(const Measurements& m) {
  const auto [left, paths] = mean_over_replays(m, [&](const Replay& r) {
    return r.generation.back() < m.scenario.demand ? std::nullopt
                                                   : std::optional(std::abs(r.portfolio.back()));
  });
  return {
      "Rebalancing once a minute, the portfolio ends at 0 when generation ends above the demand",
      fmt::format("On such paths it ends {} kW from 0 on average", estimate_text(left)),
      !clearly_above(left, 0), paths};
}

Claim contract_claim(const Measurements& m) {
  const auto [held, paths] = mean_over_replays(m, [&](const Replay& r) {
    return r.generation.back() < m.scenario.demand ? std::optional(r.portfolio.back())
                                                   : std::nullopt;
  });
  return {
      "The policy solves the problem as stated: it holds the whole demand when generation ends "
      "below it",
      fmt::format("On such paths it holds {} kW of {} kW on average, the deficit. `--contract "
                  "full` hedges the whole demand, and converges at order {} in runs of {} paths",
                  estimate_text(held), m.scenario.demand,
                  estimate_text(convergence_order(m.full_by_steps)), m.scenario.paths),
      !clearly_below(held, m.scenario.demand), paths};
}

/// With its error taken as if the two were independent.
Estimate excess_over(const Estimate& one, const Estimate& other) {
  return {.value = value_of(one) - value_of(other),
          .std_error = std::hypot(one.std_error.value_or(0), other.std_error.value_or(0))};
}

Claim battery_claim(const Measurements& m) {
  const HedgeResult::Battery& battery = m.hedge.battery.value();
  // Holding no units, all that is committed is battery.
  const Estimate& alone = m.static_hedge.committed_power;
  return {"The policy needs less battery than a battery alone would",
          fmt::format("It commits {} kW against {} kW, but that is net of the generation that it "
                      "gives away. For {:g}% of paths its battery must give {} kW and {} kWh",
                      estimate_text(m.hedge.committed_power), estimate_text(alone),
                      100 * m.scenario.reliability, estimate_text(battery.power_needed),
                      estimate_text(battery.energy_needed)),
          clearly_below(excess_over(battery.power_needed, alone), 0), m.scenario.paths};
}

Claim basis_risk_claim(const Measurements& m) {
  return {"The guarantee carries over to units that do not follow the plant exactly",
          fmt::format("At a correlation of {} the committed power rises from {} to {} kW. Pooling "
                      "goes the other way: {} independent sites commit {} kW together, and {} kW "
                      "apart",
                      kLooseUnitCorrelation, estimate_text(m.hedge.committed_power),
                      estimate_text(m.loose_units.committed_power), kPooledSites,
                      estimate_text(m.pooled_sites.committed_power),
                      estimate_text(scaled(m.hedge.committed_power, kPooledSites))),
          !clearly_above(excess_over(m.loose_units.committed_power, m.hedge.committed_power), 0),
          m.scenario.paths};
}

/// Compares Theorem 1 for neighbouring deadlines, at every replayed state before the earliest.
std::vector<Claim> deadline_claims(const Measurements& m) {
  struct Count {
    std::uint64_t compared = 0;
    std::uint64_t contrary = 0;
    std::set<std::uint64_t> paths;
    void add(const Replay& replay, long double gain) {
      paths.insert(replay.path);
      ++compared;
      contrary += gain < -1e-15L ? 1 : 0;
    }
    [[nodiscard]] Claim claim(const std::string& statement, const std::string& remark = "") const {
      return {statement,
              fmt::format("The opposite in {} of {} comparisons{}", contrary, compared, remark),
              compared > 0 && contrary == 0, paths.size()};
    }
  } portfolio, blocks_above, blocks_below;
  for (const Replay& replay : m.replays) {
    for (std::size_t step = 0; replay.time[step] < kPaperHorizons[0]; ++step) {
      Holding sooner = holding_for_deadline(m.scenario, replay, step, kPaperHorizons[0]);
      for (std::size_t i = 1; i < kPaperHorizons.size(); ++i) {
        const Holding later = holding_for_deadline(m.scenario, replay, step, kPaperHorizons[i]);
        portfolio.add(replay, later.portfolio - sooner.portfolio);
        if (replay.generation[step] < m.scenario.demand) {
          blocks_below.add(replay, sooner.battery_power - later.battery_power);
        } else {
          blocks_above.add(replay, later.battery_power - sooner.battery_power);
        }
        sooner = later;
      }
    }
  }
  return {portfolio.claim("A later deadline needs a larger portfolio"),
          blocks_above.claim("A later deadline needs more battery blocks when P ≥ D"),
          blocks_below.claim("A later deadline needs fewer battery blocks when P < D",
                             ". It needs ln(D/P) > σ²τ/2, with τ the time left")};
}

/// What Proposition 1 as printed adds to a path's mean squared mismatch, over the same intervals.
double cost_of_printed_blocks(const Parameters& p, const Replay& r) {
  double printed = 0;
  double excess = 0;
  for (std::size_t step = 0; step < p.steps; ++step) {
    if (step == 0 || r.steps_left[step - 1] == 1) {
      const IntervalLaw law(p.mu, p.sigma, r.steps_left[step] * r.time[1]);
      const double drifted = r.generation[step] * std::exp(p.mu * r.time[step]);
      printed = p.demand * static_cast<double>(law.battery_power(drifted / p.demand));
    }
    for (const double power : {r.generation[step], r.generation[step + 1]}) {
      excess += std::pow(power + printed - p.demand, 2) -
                std::pow(power + r.reserve_blocks[step] * p.block_power - p.demand, 2);
    }
  }
  return excess / static_cast<double>(2 * p.steps);
}

Claim proposition_claim(const Measurements& m) {
  const auto [cost, paths] =
      mean_over_replays(m, [&](const Replay& r) { return cost_of_printed_blocks(m.scenario, r); });
  return {"Proposition 1, as printed, minimises the mismatch",
          fmt::format("Its factor e^(μt) counts the drift twice. On the same paths and intervals, "
                      "the factor adds {} kW² to the mean squared mismatch",
                      estimate_text(cost)),
          !clearly_above(cost, 0), paths};
}

double allowed_mismatch(const Parameters& p) { return p.tolerance * p.demand * p.demand; }

Claim tolerance_claim(const Measurements& m) {
  const ReserveResult& r = m.reserve;
  return {
      "Algorithm 2 keeps the mismatch within its tolerance",
      fmt::format(
          "The mean squared mismatch is {} kW² against {:g} kW², and {:.0f}% of intervals miss the "
          "tolerance. A reserve cannot absorb surplus: {} kWh is spilled and {} kWh unserved",
          estimate_text(r.mean_squared_mismatch), allowed_mismatch(m.scenario),
          100 * value_of(r.unmet_intervals) / value_of(r.intervals),
          estimate_text(r.spilled_energy), estimate_text(r.unserved_energy)),
      !clearly_above(r.mean_squared_mismatch, allowed_mismatch(m.scenario)), m.scenario.paths};
}

Claim tracking_claim(const Measurements& m) {
  const Parameters& p = m.scenario;
  const auto [gap, paths] = mean_over_replays(m, [&](const Replay& r) {
    double squares = 0;
    for (std::size_t step = 0; step < p.steps; ++step) {
      for (const double power : {r.generation[step], r.generation[step + 1]})
        squares +=
            std::pow(r.reserve_blocks[step] * p.block_power - std::max(p.demand - power, 0.0), 2);
    }
    return squares / static_cast<double>(2 * p.steps);
  });
  return {"The battery power follows the deficit closely",
          fmt::format("With Proposition 1 corrected, their mean squared difference is {} kW², "
                      "against the tolerance of {:g} kW²",
                      estimate_text(gap), allowed_mismatch(p)),
          !clearly_above(gap, allowed_mismatch(p)), paths};
}

Claim variance_claim(const Measurements& m) {
  int rivals = 0;
  int better = 0;
  double residual = 0;
  for (const auto& [demand, result] : m.allocation_by_demand) {
    residual = std::max(residual, result.optimum.kkt_residual);
    for (const Rival& rival : result.rivals) {
      if (rival.simulated.mean.exact < demand) continue;
      ++rivals;
      better +=
          clearly_below(rival.simulated.variance, value_of(result.simulated.variance)) ? 1 : 0;
    }
  }
  const bool optimal = residual < 1e-9;
  return {"Algorithm 1 gives the least variance",
          fmt::format("At {} demands, the largest KKT residual is {} 1e-9, and {} of {} feasible "
                      "rivals have a lower simulated variance",
                      m.allocation_by_demand.size(), optimal ? "below" : "above", better, rivals),
          optimal && better == 0, m.scenario.paths};
}

std::vector<Claim> critical_production_claims(const Measurements& m) {
  const auto& [demand, result] = m.allocation_by_demand.at(m.allocation_by_demand.size() / 2);
  const PortfolioFigures& output = result.simulated;
  return {
      {"In critical production, the allocation meets the demand on average",
       fmt::format("The mean output is {} kW for a demand of {} kW", estimate_text(output.mean),
                   demand),
       !clearly_below(output.mean, demand), m.scenario.paths},
      {"In critical production, the allocation meets the demand reliably",
       fmt::format("{} of draws fall below the demand of {} kW",
                   chance_text(output.shortfall_probability), demand),
       !clearly_above(output.shortfall_probability, 1 - m.scenario.reliability), m.scenario.paths}};
}

}  // namespace

std::vector<Claim> judge_claims(const Measurements& m) {
  std::vector<Claim> claims{limit_claim(m),     almost_sure_claim(m), far_tail_claim(m),
                            surplus_claim(m),   contract_claim(m),    battery_claim(m),
                            basis_risk_claim(m)};
  std::ranges::move(deadline_claims(m), std::back_inserter(claims));
  claims.insert(claims.end(),
                {proposition_claim(m), tolerance_claim(m), tracking_claim(m), variance_claim(m)});
  std::ranges::move(critical_production_claims(m), std::back_inserter(claims));
  return claims;
}

std::string claims_table(const std::vector<Claim>& claims) {
  std::string table =
      "| Claim | Measured (± one standard error) | Paths | Holds |\n|---|---|---|---|\n";
  for (const Claim& claim : claims)
    table += fmt::format("| {} | {} | {} | {} |\n", claim.statement, claim.measured, claim.paths,
                         claim.holds ? "yes" : "no");
  return table;
}

}  // namespace firmwatt
