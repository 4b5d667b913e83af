// The reserve's decisions, one by one, and its totals.
#include <algorithm>
#include <cmath>

#include "validation/checks/experiment.hpp"
#include "validation/reference/plain_reserve.hpp"

namespace firmwatt::validation {
namespace {

constexpr std::uint64_t kTracedSteps = 80'000;
constexpr double kFewestIntervals = 2000;
/// Past this σ√Δ, an interval's mismatch is too skewed for a tolerance in standard errors.
constexpr double kWidestInterval = 0.4;

/// A decision of the engine, and the trapezoid means of what followed it.
struct TracedInterval {
  std::size_t start;
  std::size_t steps;
  double power;
  double battery;
  double predicted;
  double generation = 0;
  double mean = 0;
  double square = 0;
  double unserved = 0;
};

Parameters traced_sample(const Context& context, std::uint64_t variation) {
  return context.sample(std::min<std::uint64_t>(kTracedSteps / context.scenario.steps, 4000),
                        variation);
}

std::vector<TracedInterval> trace_intervals(const Context& context, const Parameters& p) {
  std::vector<TracedInterval> intervals;
  for (std::uint64_t path = 0; path < p.paths; ++path) {
    const Trace trace = context.subject.trace_reserve(p, path, context.execution);
    const std::vector<double> power = trace_column(trace, "generation");
    const std::vector<double> left = trace_column(trace, "steps_left");
    const std::vector<double> blocks = trace_column(trace, "battery_blocks");
    const std::vector<double> predicted = trace_column(trace, "expected_mismatch");
    for (std::size_t start = 0; start < p.steps; start += intervals.back().steps) {
      const double length =
          std::fmin(std::fmax(left[start], 1), static_cast<double>(p.steps - start));
      TracedInterval one{start, static_cast<std::size_t>(length), power[start],
                         blocks[start] * p.block_power, predicted[start]};
      for (std::size_t k = 0; k <= one.steps; ++k) {
        const double weight = (k == 0 || k == one.steps ? 0.5 : 1) / length;
        const double mismatch = power[start + k] + one.battery - p.demand;
        one.generation += weight * power[start + k];
        one.mean += weight * mismatch;
        one.square += weight * mismatch * mismatch;
        one.unserved += weight * std::max(-mismatch, 0.0);
      }
      intervals.push_back(one);
    }
  }
  return intervals;
}

/// The length that the rule gives an interval from `power`, with `left` steps to the horizon.
std::size_t rule_length(const Parameters& p, const PlainReserve& plain, double power,
                        std::size_t left) {
  if (p.interval_steps > 0) return std::min<std::size_t>(p.interval_steps, left);
  const double allowed = p.tolerance * std::pow(p.base_power.value_or(p.demand), 2);
  std::size_t length = 0;
  while (length < left && plain.mismatch(power, length + 1) <= allowed) ++length;
  return std::max<std::size_t>(length, 1);
}

std::vector<Finding> examine_decisions(const Context& context) {
  const Parameters p = traced_sample(context, 0);
  std::vector<TracedInterval> intervals = trace_intervals(context, p);
  // A start well below the demand puts the battery to work in any scenario.
  Parameters needy = traced_sample(context, 1);
  needy.p0 = p.demand / 2;
  for (const TracedInterval& one : trace_intervals(context, needy)) intervals.push_back(one);

  const PlainReserve plain(p);
  const double slack = context.rounding();
  const bool random = context.is_random();
  Finding battery;
  Finding prediction;
  Finding wrong_lengths;
  // Each term has mean 0 given the past, so the terms are uncorrelated.
  Sample excess_mismatch;
  Sample best_shift;
  for (const TracedInterval& one : intervals) {
    const double right_battery = plain.battery(one.power, one.steps);
    const double j = plain.mismatch(one.power, one.steps);
    battery.keep_worst(one.battery, right_battery, slack * p.demand);
    prediction.keep_worst(one.predicted, j, slack * (j + std::pow(one.power + p.demand, 2)));
    const std::size_t left = p.steps - one.start;
    if (one.steps < rule_length(p, plain, one.power * (1 + slack), left) ||
        one.steps > rule_length(p, plain, one.power * (1 - slack), left))
      ++wrong_lengths.observed;

    const double width = context.step_width() * std::sqrt(one.steps);
    if (!random || width > kWidestInterval || one.power * width < 100 * slack * p.demand) continue;
    const double expected = plain.trapezoid_mismatch(one.power, one.steps);
    excess_mismatch.add(one.square / expected - 1);
    // The mismatch is a parabola in K, lowest where the mean of ν is 0.
    if (right_battery > 0)
      best_shift.add((plain.trapezoid_mean(one.power, one.steps) - one.mean) / std::sqrt(expected));
  }
  const auto centred = [&](const Sample& terms) {
    if (!random) return skipped(kNotRandom);
    if (terms.count() < kFewestIntervals) return skipped("too few short intervals were traced");
    const double z = context.z();
    // The second term allows for the skewness of a square.
    return Finding{terms.mean(), 0,
                   terms.std_error() * (z + 2 * z * z / std::sqrt(terms.count())) + slack};
  };
  return {battery, prediction, wrong_lengths, centred(best_shift), centred(excess_mismatch)};
}

/// The study's figures against plain sums along the same paths.
std::vector<Finding> examine_totals(const Context& context) {
  const Parameters p = traced_sample(context, 0);
  const std::vector<TracedInterval> intervals = trace_intervals(context, p);
  const ReserveResult engine = context.subject.reserve(p, context.one_thread());
  const auto n = static_cast<double>(p.paths);
  const auto integral = [&](double TracedInterval::*figure) {
    long double sum = 0;
    for (const TracedInterval& one : intervals) sum += one.*figure * static_cast<double>(one.steps);
    return static_cast<double>(sum / p.steps) * p.horizon / n;
  };
  const double slack = 10 * context.rounding();
  const double generated = integral(&TracedInterval::generation);
  const double demanded = p.demand * p.horizon;
  const double energy_slack = slack * (generated + demanded);
  const Finding balance{generated + reported(engine.battery_energy.value) +
                            reported(engine.unserved_energy.value) -
                            reported(engine.spilled_energy.value),
                        demanded, energy_slack};
  Finding totals{reported(engine.intervals.value), static_cast<double>(intervals.size()) / n,
                 0.5 / n};
  totals.keep_worst(reported(engine.battery_energy.value), integral(&TracedInterval::battery),
                    energy_slack);
  totals.keep_worst(reported(engine.unserved_energy.value), integral(&TracedInterval::unserved),
                    energy_slack);
  const auto compare_mismatch = [&](const Estimate& estimate, double TracedInterval::*figure) {
    const double mean = integral(figure) / p.horizon;
    totals.keep_worst(reported(estimate.value), mean, slack * (mean + p.demand * p.demand));
  };
  compare_mismatch(engine.mean_squared_mismatch, &TracedInterval::square);
  compare_mismatch(engine.predicted_mismatch, &TracedInterval::predicted);
  return {balance, totals};
}

/// The study itself, with all its paths, cut off at the end of its first interval.
std::vector<Finding> examine_first_interval(const Context& context) {
  if (!context.is_random()) return {skipped(kNotRandom)};
  Parameters p = context.scenario;
  const PlainReserve plain(p);
  const std::size_t steps = rule_length(p, plain, p.p0, p.steps);
  if (context.step_width() * std::sqrt(steps) > kWidestInterval)
    return {skipped("the first interval is too long for its mismatch to be sampled well")};
  p.horizon *= static_cast<double>(steps) / static_cast<double>(p.steps);
  p.steps = p.interval_steps = steps;
  const Estimate engine = context.subject.reserve(p, context.execution).mean_squared_mismatch;
  const double expected = plain.trapezoid_mismatch(p.p0, steps);
  return {{reported(engine.value), expected,
           context.z() * reported(engine.std_error) +
               context.path_rounding() * (expected + std::sqrt(expected) * p.p0)}};
}

}  // namespace

std::vector<Experiment> reserve_experiments() {
  return {{{"reserve.battery", "reserve.prediction", "reserve.longest_intervals",
            "reserve.minimiser", "reserve.mismatch"},
           examine_decisions},
          {{"reserve.first_interval"}, examine_first_interval},
          {{"reserve.energy_balance", "reserve.totals"}, examine_totals}};
}

}  // namespace firmwatt::validation
