// The site model's paths and outages against a plain simulation with random numbers of its own.
#include <algorithm>
#include <cmath>
#include <functional>
#include <span>

#include "validation/checks/experiment.hpp"
#include "validation/reference/plain_outage.hpp"
#include "validation/reference/plain_site.hpp"

namespace firmwatt::validation {
namespace {

/// The paths run from 28 June into July, when the turbine's table changes, and past a tile's end.
constexpr std::size_t kSiteStartHour = std::size_t{178} * 24 + 3;
constexpr std::size_t kSiteSteps = 140;
using Power = std::span<const double>;
using Statistics = std::vector<std::function<double(Power)>>;

std::uint64_t site_paths(const Context& context) {
  return std::min<std::uint64_t>(context.scenario.paths, 20'000);
}

/// The mean of each statistic, over the engine's paths and over the plain ones.
Finding same_means(const Context& context, const Statistics& statistics,
                   const std::array<std::vector<double>, 2>& both) {
  Finding worst = skipped("nothing varies");
  for (const auto& statistic : statistics) {
    std::array<Sample, 2> samples;
    for (std::size_t side = 0; side < both.size(); ++side) {
      for (Power rest = both[side]; !rest.empty(); rest = rest.subspan(kSiteSteps + 1))
        samples[side].add(statistic(rest));
    }
    const double error = std::hypot(samples[0].std_error(), samples[1].std_error());
    worst.keep_worst(samples[0].mean(), samples[1].mean(),
                     context.z(statistics.size()) * error + 10 * context.rounding());
  }
  return worst;
}

std::vector<Finding> examine_site_paths(const Context& context) {
  Parameters p = context.fixed_scenario(kSiteSteps, site_paths(context));
  p.horizon = kSiteSteps;
  p.process = Process::kSite;
  p.site_model = plain_site_model(2, true);
  p.start_hour = kSiteStartHour;
  std::array<std::vector<double>, 2> both{context.subject.paths(p, context.execution)};
  for (std::uint64_t path = 0; path < p.paths; ++path) {
    PlainSite site(p.seed * p.paths + path, kSiteStartHour + 1);
    both[1].push_back(0);
    for (std::size_t step = 0; step < kSiteSteps; ++step) {
      const auto [sun, wind, load] = site.next();
      both[1].push_back(sun + wind);
    }
  }
  // At night there is only the turbine, which is often becalmed. At noon the spread of the sum
  // shows how the sun and the wind go together.
  Statistics marginal;
  Statistics between;
  for (const std::size_t step : {1, 5, 9, 21, 33, 93, 129, 140}) {
    marginal.emplace_back([=](Power power) { return power[step]; });
    for (const double threshold : {0.0, 1.0, 2.5})
      marginal.emplace_back([=](Power power) { return power[step] <= threshold; });
  }
  for (const std::size_t noon : {9, 57, 129})
    between.emplace_back([=](Power power) { return std::pow(power[noon] - 3.4, 2); });
  Statistics over_time;
  // The mean size of a move over each lag, and its mean square, which calm and rough spells raise.
  for (const std::size_t lag : {1, 2, 6, 12, 24}) {
    for (const double exponent : {1, 2}) {
      over_time.emplace_back([=](Power power) {
        double sum = 0;
        for (std::size_t step = 1; step + lag <= kSiteSteps; ++step) {
          const double move = std::abs(power[step + lag] - power[step]);
          sum += exponent == 1 ? move : move * move;
        }
        return sum / static_cast<double>(kSiteSteps - lag);
      });
    }
  }
  return {same_means(context, marginal, both), same_means(context, over_time, both),
          same_means(context, between, both)};
}

/// Outages that start at any time of the year, with a load that goes with the weather.
std::vector<Finding> examine_site_outages(const Context& context) {
  Parameters p = context.fixed_scenario(1, 4 * site_paths(context));
  p.process = Process::kSite;
  p.site_model = plain_site_model(2, true);
  p.demand = 0;
  p.duration = 30;
  p.reliability = 0.9;
  p.scale = 0.6;
  p.battery_power = 1.4;
  p.battery_energy = 7;
  const OutageResult result = context.subject.outage(p, context.execution);
  Sample hours;
  Sample survived;
  Sample covered;
  std::mt19937_64 starts(p.seed);
  for (std::uint64_t path = 0; path < site_paths(context); ++path) {
    const std::size_t hour = starts() % 8760;
    PlainSite site(starts(), hour);
    std::vector<double> net_loads(static_cast<std::size_t>(p.duration));
    for (double& net_load : net_loads) {
      const auto [sun, wind, load] = site.next();
      net_load = load - p.scale * (sun + wind);
    }
    const PlainOutage plain = plain_outage(p, net_loads, 1);
    hours.add(plain.survival_hours);
    survived.add(plain.survival_hours == p.duration ? 1 : 0);
    covered.add(plain.energy_needed <= reported(result.energy_needed.value) ? 1 : 0);
  }
  const auto tolerance = [&](const Sample& plain, double engine_error) {
    return context.z(3) * std::hypot(plain.std_error(), engine_error);
  };
  const Estimate& mean = result.survival_hours.mean;
  const Estimate& share = result.survival_probability;
  Finding worst{reported(mean.value), hours.mean(), tolerance(hours, reported(mean.std_error))};
  worst.keep_worst(reported(share.value), survived.mean(),
                   tolerance(survived, reported(share.std_error)));
  // The engine's four times as many paths share their starts, and are worth at least as much.
  worst.keep_worst(covered.mean(), p.reliability, tolerance(covered, covered.std_error()));
  return {worst};
}

}  // namespace

std::vector<Experiment> site_experiments() {
  return {{{"site.marginal_law", "site.correlation_in_time", "site.correlation_of_series"},
           examine_site_paths},
          {{"site.outages"}, examine_site_outages}};
}

}  // namespace firmwatt::validation
