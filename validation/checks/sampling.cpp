// The samplers, the control variates and the tilt, with their error bars.
#include <array>
#include <cmath>

#include "validation/checks/experiment.hpp"
#include "validation/reference/hedge_law.hpp"

namespace firmwatt::validation {
namespace {

constexpr std::uint64_t kSamplingRuns = 300;

/// How often an estimate's 95% interval held the truth, over independent seeds.
class Coverage {
 public:
  void add(const Estimate& estimate, double truth) {
    ++runs_;
    if (covers(estimate, truth)) ++covered_;
  }
  [[nodiscard]] Finding finding(const Context& context, std::size_t comparisons) const {
    return {covered_ / runs_, 0.95,
            context.count_tolerance(runs_ * 0.95 * 0.05, comparisons) / runs_};
  }

 private:
  double runs_ = 0;
  double covered_ = 0;
};

Parameters one_step(const Context& context, std::uint64_t paths) {
  Parameters p = context.fixed_scenario(1, paths);
  p.horizon = 1;
  p.reliability = 0.9;
  return p;
}

/// On a hedge of one step, whose error has a known law, and which correlates paths the most.
Finding group_coverage(const Context& context, Parameters p) {
  // A long step has a tail so heavy that runs this short would cover too little.
  p.horizon = 0.01;
  const ErrorMoments exact = hedge_error_moments(p);
  const std::array truths{exact.mean, one_step_error_cdf(p, 0), one_step_buffer(p)};
  std::array<Coverage, truths.size()> coverages;
  for (std::uint64_t run = 0; run < kSamplingRuns; ++run) {
    p.seed = context.sample(p.paths, run).seed;
    const HedgeResult result = context.subject.hedge(p, context.one_thread());
    const std::array estimates{result.error.mean, result.shortfall_probability, result.buffer};
    for (std::size_t i = 0; i < truths.size(); ++i) coverages[i].add(estimates[i], truths[i]);
  }
  Finding worst;
  for (const Coverage& coverage : coverages)
    worst.keep_worst(coverage.finding(context, truths.size()));
  return worst;
}

template <Sampler kSampler>
std::vector<Finding> examine_sampler(const Context& context) {
  // Two tiles, and knots that do not divide the steps.
  Parameters p = context.fixed_scenario(131, 1 << 16);
  const ErrorMoments exact = hedge_error_moments(p);
  p.sampler = kSampler;
  const HedgeResult::Error error = context.subject.hedge(p, context.execution).error;
  Finding law;
  law.keep_worst(reported(error.mean.value), exact.mean,
                 context.z(2) * reported(error.mean.std_error));
  law.keep_worst(reported(error.std.value), exact.std,
                 context.z(2) * reported(error.std.std_error));
  Parameters brief = one_step(context, kSampler == Sampler::kSobol ? 8192 : 2048);
  brief.sampler = kSampler;
  return {law, group_coverage(context, brief)};
}

std::vector<Finding> examine_controls(const Context& context) {
  Parameters brief = one_step(context, 2048);
  brief.control_variates = true;
  // Far above the demand the battery rests, and the squared mismatch is E[(P - D)²].
  Parameters p = context.fixed_scenario(4, 1 << 14);
  p.p0 = 10 * p.demand;
  p.horizon = 1;
  p.control_variates = true;
  double expected = 0;
  for (std::uint64_t step = 0; step <= p.steps; ++step) {
    const double time = static_cast<double>(step) / static_cast<double>(p.steps);
    const double mean = p.p0 * std::exp(p.mu * time);
    expected +=
        (step % p.steps == 0 ? 0.5 : 1) / static_cast<double>(p.steps) *
        (mean * mean * std::exp(p.sigma * p.sigma * time) + p.demand * (p.demand - 2 * mean));
  }
  const Estimate mismatch = context.subject.reserve(p, context.execution).mean_squared_mismatch;
  return {{reported(mismatch.value), expected, context.z() * reported(mismatch.std_error)},
          group_coverage(context, brief)};
}

std::vector<Finding> examine_importance(const Context& context) {
  // With many steps there is no closed form, so the shortfall is one that plain paths can reach.
  Parameters p = context.fixed_scenario(20, 1 << 18);
  p.shortfall_above = 4;
  const Estimate plain =
      context.subject.hedge(p, context.execution).shortfall_above.value_or(Estimate());
  p.importance = true;
  p.paths = 1 << 14;
  p.seed = context.sample(p.paths, 1).seed;
  const Estimate tilted =
      context.subject.hedge(p, context.execution).shortfall_above.value_or(Estimate());

  Parameters rare = one_step(context, 2048);
  rare.importance = true;
  rare.shortfall_above = 35;
  const double truth = one_step_error_cdf(rare, -*rare.shortfall_above);
  Coverage coverage;
  for (std::uint64_t run = 0; run < kSamplingRuns; ++run) {
    rare.seed = context.sample(rare.paths, run).seed;
    coverage.add(
        context.subject.hedge(rare, context.one_thread()).shortfall_above.value_or(Estimate()),
        truth);
  }
  return {{reported(tilted.value), reported(plain.value),
           context.z() * std::hypot(reported(tilted.std_error), reported(plain.std_error))},
          coverage.finding(context, 1)};
}

/// A quantile from weighted paths against one from plain paths, at a reliability that both can
/// reach.
std::vector<Finding> examine_far_tails(const Context& context) {
  const auto agreement = [&](const Estimate& weighted, const Estimate& plain) {
    return Finding{
        reported(weighted.value), reported(plain.value),
        context.z() * std::hypot(reported(weighted.std_error), reported(plain.std_error))};
  };
  Parameters plain = context.fixed_scenario(12, 1 << 20);
  plain.process = Process::kJump;
  plain.exchange_loss = 0.01;
  plain.size_for_reliability = true;
  Parameters weighted = plain;
  weighted.importance = true;
  weighted.paths = 1 << 14;
  const HedgeResult steered = context.subject.hedge(weighted, context.execution);
  const HedgeResult hedged = context.subject.hedge(plain, context.execution);
  const auto energy = [&](const Parameters& p) {
    const ReserveResult result = context.subject.reserve(p, context.execution);
    return result.battery ? result.battery->energy_needed : Estimate();
  };
  plain.paths /= 4;

  // In one step, the chance of ending beyond any buffer has a closed form.
  Parameters rare = one_step(context, 1 << 14);
  rare.importance = true;
  rare.reliability = 1 - 1e-8;
  const Estimate buffer = context.subject.hedge(rare, context.execution).buffer;
  const auto log_chance = [&](double beyond) {
    return std::log(one_step_error_cdf(rare, -reported(buffer.value) - beyond));
  };
  return {agreement(steered.committed_power, hedged.committed_power),
          agreement(steered.committed_tail_mean, hedged.committed_tail_mean),
          agreement(energy(weighted), energy(plain)),
          {log_chance(0), std::log(1e-8),
           log_chance(0) - log_chance(context.z() * reported(buffer.std_error))}};
}

}  // namespace

std::vector<Experiment> sampling_experiments() {
  return {{{"sampling.antithetic.law", "sampling.antithetic.intervals"},
           examine_sampler<Sampler::kAntithetic>},
          {{"sampling.sobol.law", "sampling.sobol.intervals"}, examine_sampler<Sampler::kSobol>},
          {{"sampling.controls.mismatch", "sampling.controls.intervals"}, examine_controls},
          {{"sampling.importance.plain", "sampling.importance.intervals"}, examine_importance},
          {{"sampling.weighted.quantile", "sampling.weighted.tail_mean", "sampling.weighted.energy",
            "sampling.weighted.far"},
           examine_far_tails}};
}

}  // namespace firmwatt::validation
