// The generation against the lognormal law.
#include <algorithm>
#include <array>
#include <cmath>

#include "validation/checks/experiment.hpp"
#include "validation/reference/gaussian.hpp"

namespace firmwatt::validation {
namespace {

constexpr std::uint64_t kPathValues = 4'000'000;
/// The law is examined at the horizon divided by each of these.
constexpr std::array<std::uint64_t, 4> kHorizonDivisors{32, 8, 2, 1};

/// Each path, rebuilt from its own normal draws, must be the engine's.
std::vector<Finding> replay_paths(const Context& context) {
  const Parameters p =
      context.sample(std::min<std::uint64_t>(2100, kPathValues / 2 / context.scenario.steps));
  const std::vector<double> power = context.subject.paths(p, context.one_thread());
  const std::vector<double> draws = context.subject.normals(p, p.steps, context.execution.isa);
  const double drift = (p.mu - p.sigma * p.sigma / 2) * p.horizon / static_cast<double>(p.steps);
  const double step_width = context.step_width();
  const double tolerance = 4 * context.path_rounding();
  Finding worst{0, 0, tolerance};
  for (std::size_t path = 0; path < p.paths; ++path) {
    long double log_growth = 0;
    for (std::size_t k = 0; k < p.steps; ++k) {
      log_growth += drift + step_width * draws[path * p.steps + k];
      const double engine = std::log(power[path * (p.steps + 1) + k + 1] / p.p0);
      worst.keep_worst(static_cast<double>(engine - log_growth), 0, tolerance);
    }
  }
  return {worst};
}

/// Kolmogorov's distance from the standard normal law.
double distance_from_normal(std::vector<double> scores) {
  if (!std::ranges::all_of(scores, [](double score) { return std::isfinite(score); })) return 1;
  std::ranges::sort(scores);
  const auto n = static_cast<double>(scores.size());
  double distance = 0;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    const double gap = gaussian_cdf(scores[i]) - static_cast<double>(i) / n;
    distance = std::max({distance, gap, 1 / n - gap});
  }
  return distance;
}

Finding volatility(const Context& context, const Parameters& p, const std::vector<double>& power) {
  Sample returns;
  for (std::size_t start = 0; start < power.size(); start += p.steps + 1) {
    for (std::size_t k = start; k < start + p.steps; ++k)
      returns.add(std::log(power[k + 1] / power[k]));
  }
  return {p.sigma * std::sqrt(returns.variance()) / context.step_width(), p.sigma,
          p.sigma * (context.z() / std::sqrt(2 * returns.count()) + context.rounding())};
}

std::vector<Finding> examine_law(const Context& context) {
  if (!context.is_random()) return {4, skipped(kNotRandom)};
  const Parameters p =
      context.sample(std::min(kPathValues / (context.scenario.steps + 1), std::uint64_t{200'000}));
  const std::vector<double> power = context.subject.paths(p, context.execution);
  const auto n = static_cast<double>(p.paths);
  const std::size_t times = kHorizonDivisors.size();
  // The Dvoretzky-Kiefer-Wolfowitz bound.
  const double farthest = std::sqrt(
      std::log(2 * static_cast<double>(times) / context.false_alarms_per_check) / (2 * n));
  Finding drift;
  Finding law;
  Finding moments = skipped("the generation's tail is too heavy for sample moments");
  for (const std::uint64_t divisor : kHorizonDivisors) {
    const std::size_t step = std::max<std::size_t>(p.steps / divisor, 1);
    const double time = p.horizon * static_cast<double>(step) / static_cast<double>(p.steps);
    const double width = p.sigma * std::sqrt(time);
    const double centre = p.mu * time - width * width / 2;
    Sample logs;
    std::array<Sample, 2> powers;
    std::vector<double> scores;
    for (std::size_t path = 0; path < p.paths; ++path) {
      const double growth = power[path * (p.steps + 1) + step] / p.p0;
      logs.add(std::log(growth));
      scores.push_back((std::log(growth) - centre) / width);
      powers[0].add(growth);
      powers[1].add(growth * growth);
    }
    drift.keep_worst(logs.mean(), centre,
                     context.z(times) * width / std::sqrt(n) + context.path_rounding());
    law.keep_worst(distance_from_normal(std::move(scores)), 0, farthest);
    for (int order = 1; order <= 2 && order * width <= 1; ++order) {
      const double log_variance = order * order * width * width;
      const double moment = std::exp(order * centre + log_variance / 2);
      const double error = std::sqrt(std::expm1(log_variance) / n);
      moments.keep_worst(powers[order - 1].mean(), moment,
                         moment * (context.z(2 * times) * error + context.path_rounding()));
    }
  }
  return {drift, volatility(context, p, power), law, moments};
}

}  // namespace

std::vector<Experiment> path_experiments() {
  return {{{"paths.replay"}, replay_paths},
          {{"paths.drift", "paths.volatility", "paths.lognormal", "paths.moments"}, examine_law}};
}

}  // namespace firmwatt::validation
