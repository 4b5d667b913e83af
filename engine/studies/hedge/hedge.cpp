// The hedge: a portfolio of generation and batteries that replicates the deficit at the horizon.
#include "engine/studies/hedge/hedge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/parameters/precision.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/runs/campaign.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/statistics/tail_mean.hpp"
#include "engine/statistics/weighted_tail.hpp"
#include "engine/studies/far_tail.hpp"
#include "engine/studies/hedge/hedge_tables.hpp"
#include "engine/studies/hedge/importance/hedge_tail.hpp"
#include "engine/studies/path_plan.hpp"
#include "firmwatt/firmwatt.hpp"
#include "kernels/kernels.hpp"

namespace firmwatt {
namespace {

constexpr std::array kErrorProbabilities{0.0001, 0.001, 0.01, 0.05,  0.25,  0.5,
                                         0.75,   0.95,  0.99, 0.999, 0.9999};

std::vector<std::string> quantile_names() {
  std::vector<std::string> names(kErrorProbabilities.size());
  std::ranges::transform(kErrorProbabilities, names.begin(),
                         [](double share) { return fmt::to_string(share); });
  return names;
}

std::size_t twins_column(const Parameters& p) { return shortfall_column(p) + 1; }

FigureTable hedge_figures(const Parameters& p) {
  using enum Preference;
  using enum Statistic;
  using Initial = HedgeResult::Initial;
  using Error = HedgeResult::Error;
  using Exchange = HedgeResult::Exchange;
  using Battery = HedgeResult::Battery;
  using Pooling = HedgeResult::Pooling;
  constexpr std::size_t kError = kernels::kHedgeError;
  // The columns are in units of the demand. A shortfall or a rebalance that was never seen is taken
  // to be at most that large.
  const double unit = p.demand;
  const auto rebalances = static_cast<double>(p.steps - 1);
  constexpr double kWideBand = 0.05;
  // A table may hold units however high the power goes, as a wide band does.
  Growth growth =
      p.band >= kWideBand || p.policy == Policy::kTable ? Growth::kBanded : Growth::kHedged;
  if (p.policy == Policy::kStatic && !p.whole_blocks) growth = Growth::kNone;
  const FigureTable quantile{{"probability", "", "", &Quantile::probability},
                             {"", "", "kW", &Quantile::estimate}};
  // clang-format off
  return {
      part("initial", &HedgeResult::initial, {
          {"portfolio", "", "kW", &Initial::portfolio},
          {"generation_units", "", "", &Initial::generation_units},
          {"battery_blocks", "", "", &Initial::battery_blocks},
          {"non_critical_load", "", "kW", &Initial::non_critical_load}}),
      part("error", &HedgeResult::error, {
          preferring(kHigh, {"mean", "mean", "kW", &Error::mean, {kMean, kError, unit, growth}}),
          {"std", "standard deviation", "kW", &Error::std, {kStd, kError, unit, growth}},
          preferring(kNeither, {"skewness", "skewness", "", &Error::skewness,
                                {kSkewness, kError, 1, growth}}),
          preferring(kNeither, {"excess_kurtosis", "excess kurtosis", "", &Error::excess_kurtosis,
                                {kKurtosis, kError, 1, growth}}),
          {"min", "", "kW", &Error::min},
          {"max", "", "kW", &Error::max},
          preferring(kHigh, part("quantiles", &Error::quantiles, quantile, true, quantile_names))}),
      {"shortfall_probability", "chance of shortfall", "", &HedgeResult::shortfall_probability,
       {kProbability, kError}},
      {"expected_shortfall", "mean shortfall", "kW", &HedgeResult::expected_shortfall,
       {kMean, shortfall_column(p), unit, growth, {{0, 1}}}},
      {"buffer", "buffer for {reliability}", "kW", &HedgeResult::buffer,
       {.statistic = kCover, .column = kError, .scale = unit, .twins = twins_column(p)}},
      {"committed_power", "committed power", "kW", &HedgeResult::committed_power},
      {"committed_tail_mean", "its mean over the paths beyond (CVaR)", "kW",
       &HedgeResult::committed_tail_mean},
      {"worst_path", "", "", &HedgeResult::worst_path},
      part("exchange", &HedgeResult::exchange, {
          {"rebalances", "rebalances", "", &Exchange::rebalances,
           {kMean, kernels::kRebalances, 1, Growth::kNone, {{0, rebalances}}}},
          {"lost_power", "power lost in them", "kW", &Exchange::lost_power,
           {kMean, kernels::kLostPower, unit, growth, {{0, rebalances * p.exchange_loss}}}}},
          has_real_exchange(p)),
      {"shortfall_above", "chance of over {shortfall_above} kW short", "",
       &HedgeResult::shortfall_above, {}, p.shortfall_above.has_value()},
      {"effective_sample_size", "", "", &HedgeResult::effective_sample_size, {},
       p.shortfall_above.has_value()},
      part("battery", &HedgeResult::battery, {
          {"power_needed", "battery power for {reliability}", "kW", &Battery::power_needed,
           {kCover, hedge_battery_column(p), unit}},
          {"energy_needed", "battery energy for {reliability}", "kWh", &Battery::energy_needed,
           {kCover, hedge_battery_column(p) + 1, unit * step_hours(p)}}},
          p.battery_use),
      part("plants", &HedgeResult::plants, {
          {"name", "", "", &HedgeResult::Plant::name},
          {"generation_units", "", "", &HedgeResult::Plant::generation_units},
          {"portfolio_alone", "", "kW", &HedgeResult::Plant::portfolio_alone}}),
      part("pooling", &HedgeResult::pooling, {
          {"portfolio_alone", "", "kW", &Pooling::portfolio_alone},
          {"quadrature_error", "", "kW", &Pooling::quadrature_error}}, has_plants(p)),
      importance_row(&HedgeResult::importance, aims_at_reliability(p)),
      part("buffer_curve", &HedgeResult::buffer_curve, quantile, aims_at_reliability(p),
          [] { return std::vector<std::string>(); })};
  // clang-format on
}

template <typename T>
Simulation hedge_simulation(const Parameters& p, kernels::Target target,
                            std::span<const double> measured) {
  const std::size_t last = shortfall_column(p);
  const auto evaluate = [last, tables = std::make_shared<const HedgeTables<T>>(p, measured),
                         kernel = kernels::kernel_set<T>(target).hedge](
                            kernels::Batch batch, kernels::Columns out, void* /*scratch*/) {
    kernel(tables->plan(), batch, out, nullptr);
    for (std::size_t i = 0; i < batch.count; ++i)
      out.data[last * out.stride + i] = std::max(0.0, -out.data[i]);
  };
  std::vector<TallySpec> figures(last + 1);
  figures[kernels::kHedgeError] = {
      .moments = kMaxMoment, .quantiles = true, .event_below = -kRoundingNoise<T>};
  keep_hedge_battery(p, figures);
  return {figures, 0, evaluate};
}

/// Errors this small, in units of the demand, are within ten times the rounding of f32.
constexpr double kNearNoise = 10 * kRoundingNoise<float>;

/// Where most negative errors are tiny, the threshold of a shortfall decides how many count.
std::optional<Doubt> doubt_of_threshold(std::span<const Sketch::Bin> bins,
                                        std::uint64_t shortfalls) {
  const auto below = [&](double threshold) {
    const auto end = std::ranges::upper_bound(bins, threshold, {}, &Sketch::Bin::high);
    return end == bins.begin() ? 0 : std::prev(end)->cumulative;
  };
  if (shortfalls == 0 || 2 * below(-kNearNoise) >= below(-kRoundingNoise<double>))
    return std::nullopt;
  return Doubt{
      fmt::format("most shortfalls are below {:g} of the demand, near rounding noise, so the "
                  "precision decides how many count",
                  kNearNoise),
      0, phrase("give --shortfall-above the least shortfall that matters")};
}

/// Unlike the buffer, the committed power falls below the starting portfolio where errors are
/// mostly gains. `bins` are those of the plain errors.
void estimate_committed(const Parameters& p, std::span<const Tally> tallies,
                        std::span<const Sketch::Bin> bins, IntervalChecks& checks,
                        HedgeResult& result) {
  const double uncovered = std::min(uncovered_share(p.reliability), 1 - 0x1p-52);
  const auto in_kw = [&](const Estimate& error) {
    return scaled(error, -p.demand, result.initial.portfolio);
  };
  Estimate& committed = result.committed_power;
  Estimate& tail = result.committed_tail_mean;
  if (aims_at_reliability(p)) {
    const WeightedTail twins(tallies[twins_column(p)], uncovered);
    checks.weighted(committed = in_kw(twins.quantile()), "committed_power", twins);
    checks.weighted(tail = in_kw(twins.mean()), "committed_tail_mean", twins);
    checks.marks.mark(result.buffer, "buffer", doubt_of_steering(p));
    checks.marks.mark(committed, "committed_power", doubt_of_steering(p));
    checks.marks.mark(tail, "committed_tail_mean", doubt_of_steering(p));
  } else {
    committed = in_kw(estimate_quantile(bins, uncovered));
    checks.cover(committed, "committed_power", /*has_twins=*/true);
    checks.tail_mean(tail = in_kw(estimate_tail_mean(bins, uncovered)), "committed_tail_mean");
  }
  if (!has_random_paths(p)) tail = committed = certain(committed.value);
}

void complete_hedge(const Parameters& p, std::span<const Tally> tallies, IntervalChecks& checks,
                    HedgeResult& result) {
  const Holding held = initial_holding(p);
  result.initial = {static_cast<double>(held.portfolio * p.demand),
                    static_cast<double>(held.generation_units),
                    static_cast<double>(held.battery_power * p.demand / p.block_power),
                    static_cast<double>((1 - held.generation_units) * p.p0)};
  if (p.whole_blocks) result.initial.battery_blocks = std::round(result.initial.battery_blocks);
  // A half-sample needs only values, and this closed form would take most of its time.
  if (has_exact_mean_error(p) && !tallies[0].is_half_sample())
    result.error.mean.exact = static_cast<double>(mean_hedge_error(p) * p.demand);

  const Tally& errors = tallies[kernels::kHedgeError];
  result.error.min = errors.min().value * p.demand;
  result.error.max = errors.max().value * p.demand;
  result.worst_path = errors.min().path;
  const std::vector<Sketch::Bin> bins = errors.bins();
  for (const double probability : kErrorProbabilities) {
    Estimate quantile = scaled(estimate_quantile(bins, probability), p.demand);
    checks.quantile(quantile, fmt::format("error_quantiles_{}", probability), probability);
    result.error.quantiles.push_back({probability, quantile});
  }
  estimate_committed(p, tallies, bins, checks, result);
  if (aims_at_reliability(p)) {
    result.importance = importance_figures(p, tallies[twins_column(p)], result.warnings);
    result.buffer_curve = buffer_curve(p, errors, tallies[twins_column(p)]);
  }
  if (result.battery) settle_battery_at_limit(p, tallies[hedge_battery_column(p)], result);
  if (has_plants(p)) describe_pool(p, result);
  apply_hedge_controls(p, tallies, result);
  checks.marks.mark(result.shortfall_probability, "shortfall_probability",
                    doubt_of_threshold(bins, errors.events()));
  summarise_rare_shortfall(p, tallies.subspan(twins_column(p)), checks, result);
}

/// A program may describe the reserve's battery in the parameters that it gives the hedge too.
Parameters settle_hedge(Parameters p) {
  if (!p.battery_use) p.battery_power.reset();
  return p;
}

Plan plan_hedge(const Parameters& given, kernels::Target target) {
  const Parameters p = hedged_plants(given);
  Simulation simulation =
      in_precision(p.precision, [&]<typename T>(T) { return hedge_simulation<T>(p, target, {}); });
  if (aims_at_reliability(p)) add_twin_columns(p, target, hedge_tail(p, target), simulation);
  add_rare_shortfall(p, target, simulation);
  add_hedge_controls(p, simulation);
  return path_plan(p, design_of_sampler(p), std::move(simulation), hedge_figures, complete_hedge);
}

}  // namespace

std::size_t shortfall_column(const Parameters& p) {
  return hedge_battery_column(p) + (p.battery_use ? 2 : 0);
}

StudyDescription describe_hedge() {
  return {.id = kHedge,
          .name = "hedge",
          .summary = "Replicate the deficit at a future time, and measure the error",
          .examples = {"firmwatt hedge --sigma 0.4 --paths 1e7",
                       "firmwatt hedge --reliability 0.9999 --output hedge.json",
                       "firmwatt hedge --trace 17",
                       "firmwatt hedge --process jump --whole-blocks --exchange-loss 0.01"},
          .result_type = &typeid(HedgeResult),
          .figures = hedge_figures,
          .plan = plan_hedge,
          .main_mean = "error_mean",
          .headline = {"error_std", "buffer", "shortfall_probability"},
          .trace = trace_hedge,
          .replay = {hedge_simulation<double>, {"expected_shortfall", "breach_probability"}},
          .was_resampled = has_guided_twins,
          .compared = {"committed_power", "error_std"},
          .settle = settle_hedge};
}

HedgeResult hedge(const Parameters& parameters, const Execution& execution) {
  return std::move(run_case(kHedge, parameters, execution).as<HedgeResult>());
}

}  // namespace firmwatt
