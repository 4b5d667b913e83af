#include "engine/sampling/steering/drift_tilt.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace firmwatt {
namespace {

using Cubic = std::array<double, 4>;

/// Legendre's polynomials at the middle of a step, scaled to a mean square of 1. Few steps take
/// few of them.
Cubic legendre_terms(double step, std::size_t steps) {
  const double t = (2 * step + 1) / static_cast<double>(steps) - 1;
  Cubic terms{1, std::sqrt(3.0) * t, std::sqrt(1.25) * (3 * t * t - 1),
              std::sqrt(1.75) * t * (5 * t * t - 3)};
  std::fill(terms.begin() + std::min<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(steps + 2) / 2, 4),
            terms.end(), 0);
  return terms;
}

/// The outcomes' chances times exp(λ · move), for the λ that gives them this mean move.
std::vector<double> masses_with_mean(const StepLaw& law, double mean) {
  const auto [least, most] = std::ranges::minmax(law.moves);
  std::vector<double> masses(law.moves.size());
  double lambda = 0;
  // Newton's method. Its steps are limited, since jumps make the mean grow very fast.
  for (int round = 0; round < 60; ++round) {
    std::array<double, 3> sums{};
    for (std::size_t i = 0; i < masses.size(); ++i) {
      const double move = law.moves[i];
      masses[i] = law.chances[i] * std::exp(lambda * (move - (lambda > 0 ? most : least)));
      sums = {sums[0] + masses[i], sums[1] + masses[i] * move, sums[2] + masses[i] * move * move};
    }
    const double reached = sums[1] / sums[0];
    const double variance = sums[2] / sums[0] - reached * reached;
    if (std::abs(mean - reached) < 1e-4 * std::sqrt(variance)) break;
    const double limit = 10 / (most - least);
    lambda += std::clamp((mean - reached) / variance, -limit, limit);
  }
  return masses;
}

Steering with_mean_moves(const StepLaw& law, const Cubic& cubic) {
  constexpr std::size_t kMostStages = 32;
  Steering steering(law);
  const std::size_t steps = law.steps();
  const std::size_t each = (steps + kMostStages - 1) / kMostStages;
  for (std::size_t first = 0; first < steps; first += each) {
    const std::size_t count = std::min(each, steps - first);
    const Cubic terms = legendre_terms(static_cast<double>(2 * first + count - 1) / 2, steps);
    const double mean = std::inner_product(terms.begin(), terms.end(), cubic.begin(), 0.0);
    steering.add_stage(first, count, {}, masses_with_mean(law, mean));
  }
  return steering;
}

}  // namespace

Steering drift_to_demand(const StepLaw& law) {
  const double spread = law.spread(law.steps());
  const double gap = -law.plan.trend[law.steps()];
  const double beyond = std::clamp(std::abs(gap) - spread, 0.0, 6 * spread);
  const auto steps = static_cast<double>(law.steps());
  // What a move in every step adds up to by the end.
  const double decay = law.plan.decay;
  const double sum = decay < 1 ? (1 - std::pow(decay, steps)) / (1 - decay) : steps;
  const double usual =
      std::inner_product(law.moves.begin(), law.moves.end(), law.chances.begin(), 0.0);
  return with_mean_moves(law, {usual + std::copysign(beyond, gap) / sum});
}

Steering fit_drift(const StepLaw& law, kernels::Target target, const Steering& used,
                   std::uint64_t seed, std::span<const std::size_t> paths) {
  const std::size_t steps = law.steps();
  std::vector<std::pair<double, Cubic>> seen;
  for (const std::size_t& path : paths) {
    const auto [weight, levels] = used.replay(target, seed, {&path, 1}).front();
    Cubic& sums = seen.emplace_back(weight * weight, Cubic{}).second;
    for (std::size_t step = 0; step < steps; ++step) {
      const Cubic terms = legendre_terms(static_cast<double>(step), steps);
      for (std::size_t j = 0; j < sums.size(); ++j)
        sums[j] += terms[j] * (levels[step + 1] - law.drifted(step, levels[step]));
    }
  }

  // One heavy weight must not decide the fit, so the squares are truncated (Ionides, 2008).
  double total = 0;
  for (const auto& [weight, moments] : seen) total += weight;
  const double heaviest = total / std::sqrt(static_cast<double>(seen.size()));
  total = 0;
  Cubic mean{};
  for (const auto& [weight, moments] : seen) {
    total += std::min(weight, heaviest);
    for (std::size_t j = 0; j < mean.size(); ++j)
      mean[j] += std::min(weight, heaviest) * moments[j];
  }
  for (double& part : mean) part /= total * static_cast<double>(steps);
  return with_mean_moves(law, mean);
}

}  // namespace firmwatt
