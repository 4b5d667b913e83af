#include <algorithm>
#include <array>
#include <cmath>

#include "engine/closed_forms/hedge_formulas.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/sampling/groups.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/studies/controls.hpp"
#include "engine/studies/hedge/hedge_tables.hpp"
#include "engine/studies/hedge/rare_shortfall.hpp"
#include "engine/studies/plan.hpp"
#include "engine/studies/precision.hpp"

namespace firmwatt {
namespace {

constexpr std::array kQuantileProbabilities{0.0001, 0.001, 0.01, 0.05,  0.25,  0.5,
                                            0.75,   0.95,  0.99, 0.999, 0.9999};

/// The figures are the kernel's, then this one, then those of the sampling options.
std::size_t shortfall_figure(const Parameters& p) {
  return has_real_exchange(p) ? kernels::kHedgeColumns : 1;
}

template <typename T>
Simulation hedge_simulation(const Parameters& p, kernels::Target target) {
  const std::size_t last = shortfall_figure(p);
  const auto evaluate = [last, tables = std::make_shared<const HedgeTables<T>>(p),
                         kernel = kernels::kernel_set<T>(target).hedge](
                            kernels::Batch batch, kernels::Columns out, void* /*scratch*/) {
    kernel(tables->plan(), batch, out, nullptr);
    for (std::size_t i = 0; i < batch.count; ++i)
      out.data[last * out.stride + i] = std::max(0.0, -out.data[i]);
  };
  std::vector<TallySpec> figures(last + 1);
  figures[kernels::kHedgeError] = {
      .moments = kMaxMoment, .quantiles = true, .event_below = -kRoundingNoise<T>};
  Simulation simulation{figures, 0, evaluate};
  add_rare_shortfall(p, target, simulation);
  add_hedge_controls(p, last, simulation);
  return in_groups(std::move(simulation), p.sampler);
}

HedgeResult summarise_hedge(const Parameters& p, std::span<const Tally> tallies) {
  const Tally& errors = tallies[0];
  const std::vector<Sketch::Bin> bins = errors.bins();
  const Holding held = initial_holding(p);

  HedgeResult result;
  result.initial = {static_cast<double>(held.portfolio * p.demand),
                    static_cast<double>(held.generation_units),
                    static_cast<double>(held.battery_power * p.demand / p.block_power),
                    static_cast<double>((1 - held.generation_units) * p.p0)};
  result.error = {scaled(estimate_mean(errors), p.demand),
                  scaled(estimate_std(errors), p.demand),
                  estimate_skewness(errors),
                  estimate_excess_kurtosis(errors),
                  errors.min().value * p.demand,
                  errors.max().value * p.demand,
                  {}};
  if (has_exact_mean_error(p))
    result.error.mean.exact = static_cast<double>(mean_hedge_error(p) * p.demand);
  for (const double probability : kQuantileProbabilities) {
    result.error.quantiles.push_back(
        {probability, scaled(estimate_quantile(bins, probability), p.demand)});
  }
  result.shortfall_probability = estimate_probability(errors);
  // A shortfall that was never seen is taken to be at most the demand.
  const Tally& shortfalls = tallies[shortfall_figure(p)];
  const bool random = has_random_paths(p);
  result.expected_shortfall = scaled(
      random ? estimate_bounded_mean(shortfalls, 0, 1) : estimate_mean(shortfalls), p.demand);
  result.buffer = estimate_cover(bins, p.demand, p.reliability, random);
  result.worst_path = errors.min().path;
  if (p.whole_blocks) result.initial.battery_blocks = std::round(result.initial.battery_blocks);
  if (has_real_exchange(p)) {
    result.exchange = {estimate_mean(tallies[kernels::kRebalances]),
                       scaled(estimate_mean(tallies[kernels::kLostPower]), p.demand)};
  }
  summarise_rare_shortfall(p, tallies.subspan(shortfall_figure(p) + 1), result);
  apply_hedge_controls(p, shortfall_figure(p), tallies, result);
  warn_of_few_nets(p, result.warnings);
  warn_of_other_processes(p, result.warnings);
  warn_of_heavy_tail(errors, "the error", result.warnings);
  return result;
}

}  // namespace

Plan plan_hedge(const Parameters& p, kernels::Target target) {
  return {in_precision(p.precision, [&]<typename T>(T) { return hedge_simulation<T>(p, target); }),
          [p](std::span<const Tally> tallies) { return summarise_hedge(p, tallies); }};
}

}  // namespace firmwatt
