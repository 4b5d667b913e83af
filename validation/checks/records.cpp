// What a record leaves uncertain: paths that draw their own parameters, and total intervals.
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numbers>
#include <vector>

#include "validation/checks/experiment.hpp"
#include "validation/reference/plain_equipment.hpp"

namespace firmwatt::validation {
namespace {

/// The mean and the variance of ln(P(T) / P(0)).
using LogMoments = std::array<double, 2>;
using Scores = std::array<double, 5>;

double drawn_positive(double value, double deviation, double score) {
  return value * std::exp(score * deviation / value);
}

/// `given` takes a normal score for each of so many parameters. The trapezoidal rule mixes over
/// them, and with steps of 1 it is good to 1e-5.
Finding mixed_moments(const Context& context, const Parameters& p, std::size_t parameters,
                      const std::function<LogMoments(const Scores&)>& given) {
  constexpr std::size_t kPoints = 11;
  std::array<double, 2> expected{};
  const auto cells = static_cast<std::size_t>(std::llround(std::pow(kPoints, parameters)));
  for (std::size_t cell = 0; cell < cells; ++cell) {
    Scores scores{};
    double weight = 1;
    for (std::size_t i = 0, rest = cell; i < parameters; ++i, rest /= kPoints) {
      scores[i] = static_cast<double>(rest % kPoints) - (kPoints - 1) / 2.0;
      weight *= std::exp(-scores[i] * scores[i] / 2) / std::sqrt(2 * std::numbers::pi);
    }
    const auto [mean, variance] = given(scores);
    expected = {expected[0] + weight * mean, expected[1] + weight * (variance + mean * mean)};
  }
  const std::vector<double> power = context.subject.paths(p, context.one_thread());
  std::array<Sample, 2> samples;
  for (std::size_t path = 0; path < p.paths; ++path) {
    const double move = std::log(power[path * (p.steps + 1) + p.steps] / p.p0);
    samples[0].add(move);
    samples[1].add(move * move);
  }
  Finding worst = skipped("no moments");
  for (std::size_t i = 0; i < samples.size(); ++i)
    worst.keep_worst(samples[i].mean(), expected[i], context.z(2) * samples[i].std_error());
  return worst;
}

std::vector<Finding> examine_uncertain(const Context& context) {
  Parameters gbm = context.fixed_scenario(5, 60'000);
  gbm.horizon = 2;
  gbm.uncertain_sigma = 0.09;
  Parameters reverting = gbm;
  gbm.uncertain_mu = 0.08;
  const double hours = gbm.horizon;
  const auto diffusion = [&](const Scores& z) -> LogMoments {
    const double variance = std::pow(drawn_positive(gbm.sigma, gbm.uncertain_sigma, z[0]), 2);
    return {(gbm.mu + z[1] * gbm.uncertain_mu - variance / 2) * hours, variance * hours};
  };

  reverting.process = Process::kMeanReverting;
  reverting.reversion = 0.4;
  reverting.uncertain_reversion = 0.25;
  reverting.long_run_power = 15;
  reverting.uncertain_long_run_power = 4;
  const auto reversion = [&](const Scores& z) -> LogMoments {
    const double rate = drawn_positive(0.4, 0.25, z[1]);
    return {std::log(drawn_positive(15, 4, z[2]) / gbm.p0) * (1 - std::exp(-rate * hours)),
            diffusion(z)[1] * (1 - std::exp(-2 * rate * hours)) / (2 * rate * hours)};
  };

  Parameters jumping = gbm;
  // The widest draws of such jumps could overflow f32.
  jumping.precision = Precision::kF64;
  jumping.process = Process::kJump;
  jumping.jump_rate = 1.5;
  jumping.uncertain_jump_rate = 0.6;
  jumping.jump_mean = -0.15;
  jumping.uncertain_jump_mean = 0.15;
  jumping.jump_std = 0.25;
  jumping.uncertain_jump_std = 0.08;
  const auto jumps = [&](const Scores& z) -> LogMoments {
    const double count = drawn_positive(1.5, 0.6, z[2]) * hours;
    const double mean = -0.15 + 0.15 * z[3];
    const double variance = std::pow(drawn_positive(0.25, 0.08, z[4]), 2);
    const LogMoments smooth = diffusion(z);
    return {smooth[0] + count * (mean + 1 - std::exp(mean + variance / 2)),
            smooth[1] + count * (mean * mean + variance)};
  };
  return {mixed_moments(context, gbm, 2, diffusion),
          mixed_moments(context, reverting, 3, reversion),
          mixed_moments(context, jumping, 5, jumps)};
}

/// With no drift, the mean error is what was set aside less the mean deficit. The controller keeps
/// to the first fit, so a refit shifts that by its change in the deficit.
std::vector<Finding> examine_refits(const Context& context) {
  constexpr double kStudentOfFour = 2.776445;
  constexpr std::array kRefits{0.24, 0.27, 0.34, 0.37};
  Parameters p = context.fixed_scenario(20, 40'000);
  p.mu = 0;
  p.refits = kRefits.size();
  p.refit_names = {"sigma"};
  p.refit_values = {p.sigma};
  const auto deficit = [&](double sigma) {
    return expected_deficit(p.demand, p.p0, sigma * sigma * p.horizon);
  };
  double squares = 0;
  for (const double sigma : kRefits) {
    p.refit_values.push_back(sigma);
    squares += std::pow(deficit(sigma) - deficit(p.sigma), 2) / kRefits.size();
  }
  const Estimate mean = context.subject.hedge(p, context.execution).error.mean;
  const double own = reported(mean.ci95[1]) - reported(mean.value);
  const double total =
      reported(mean.total_ci95 ? (*mean.total_ci95)[1] : std::nullopt) - reported(mean.value);
  // Each refit has at least 4,096 paths, on which its shift varies by less than its own size.
  const double margin = kStudentOfFour * std::sqrt(squares);
  return {{std::sqrt(total * total - own * own), margin, context.z() * margin / std::sqrt(4096)}};
}

}  // namespace

std::vector<Experiment> record_experiments() {
  return {{{"uncertain.gbm", "uncertain.reversion", "uncertain.jump"}, examine_uncertain},
          {{"refits.margin"}, examine_refits}};
}

}  // namespace firmwatt::validation
