#include "engine/sampling/steering/twins.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "engine/parameters/settings.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "kernels/random/splitmix.hpp"

namespace firmwatt {
namespace {

constexpr double kLargestLogRatio = kernels::kWeightOctaves * std::numbers::ln2;

std::unique_ptr<StepLaw> checked_law(const Parameters& p) {
  if (const auto reason = why_no_twins(p)) throw InputError(phrase("--importance: ") + *reason);
  return std::make_unique<StepLaw>(p);
}

}  // namespace

std::optional<std::string> why_no_twins(const Parameters& p) {
  constexpr std::uint64_t kMostSteps = 100'000;
  if (p.process == Process::kBootstrap || p.process == Process::kSite) {
    return phrase("it steers GBM, mean reversion and jumps, but not --process {}; run more --paths",
                  process_name(p.process));
  }
  if (has_plants(p)) return phrase("it steers one plant, and not several; run more --paths");
  if (has_uncertainty(p))
    return phrase("it steers known parameters, and not those of --uncertain; run more --paths");
  if (p.steps > kMostSteps)
    return fmt::format("{} steps are too many to steer; give at most {}", p.steps, kMostSteps);
  return std::nullopt;
}

Twins::Twins(const Parameters& p, kernels::Target target, TailFigure figure, TailAim aim)
    : target_(target),
      figure_(std::move(figure)),
      law_(checked_law(p)),
      best_(best_steering(*law_, target, figure_, aim)) {}

// A path's weight is its true likelihood over the mean of those under the steerings, so it is small
// if any of them knows that way to the tail: the balance heuristic (Veach and Guibas, 1995). Other
// paths keep their own steering's weight, which is as unbiased and costs nothing.
void Twins::weigh_as_mixed(const Steering& steering, kernels::Batch batch, const double* values,
                           double* weights) const {
  for (std::size_t first = 0; first < batch.count; first += kernels::kMaxLanes) {
    std::vector<std::size_t> promising;
    for (std::size_t at = first; at < std::min(first + kernels::kMaxLanes, batch.count); ++at) {
      if (-values[at] > best_.promising) promising.push_back(batch.first + at);
    }
    if (promising.empty()) continue;
    for (std::size_t i = 0;
         const Steering::Path& path : steering.replay(target_, batch.seed, promising)) {
      double sum = 0;
      for (const Steering& member : best_.steerings)
        sum += std::exp(std::min(member.log_likelihood_ratio(path.levels), kLargestLogRatio));
      weights[promising[i++] - batch.first] =
          static_cast<double>(best_.steerings.size()) / std::max(sum, std::exp(-kLargestLogRatio));
    }
  }
}

void Twins::operator()(kernels::Batch batch, double* values, double* weights) const {
  const std::uint64_t seed = kernels::twin_seed(batch.seed);
  const std::size_t each = best_.candidates * best_.steerings.size();
  if (each == 1)
    return figure_.run_steered(best_.steerings[0], {seed, batch.first, batch.count}, values,
                               weights);
  std::vector<double> all_values(batch.count * each);
  std::vector<double> all_weights(all_values.size());
  kernels::Batch own{seed, batch.first * best_.candidates, batch.count * best_.candidates};
  std::vector<double> own_values(own.count);
  std::vector<double> own_weights(kernels::padded(own.count));
  for (std::size_t member = 0; const Steering& steering : best_.steerings) {
    figure_.run_steered(steering, own, own_values.data(), own_weights.data());
    if (best_.steerings.size() > 1)
      weigh_as_mixed(steering, own, own_values.data(), own_weights.data());
    for (std::size_t i = 0, at = member++; i < own.count; ++i, at += best_.steerings.size()) {
      all_values[at] = own_values[i];
      all_weights[at] = own_weights[i];
    }
    own.seed = kernels::split_mix(own.seed);
  }
  // Dividing the chosen one's weight by its chance of being chosen keeps it unbiased. A heavy one
  // near the tail is nearly sure to be chosen, and its weight is then spread over them all.
  const double usual = std::max(best_.chance, 1e-100);
  const auto score = [&](std::size_t at) {
    return -all_values[at] > best_.promising ? std::max(all_weights[at] / usual, 1.0) : 0.02;
  };
  for (std::size_t path = 0; path < batch.count; ++path) {
    std::size_t at = path * each;
    const std::size_t last = at + each - 1;
    double total = 0;
    for (std::size_t other = at; other <= last; ++other) total += score(other);
    const std::uint64_t word =
        kernels::split_mix(seed + (batch.first + path) * kernels::kGoldenGamma);
    for (double left = total * static_cast<double>(word >> 11) * 0x1p-53;
         at < last && left >= score(at); ++at)
      left -= score(at);
    values[path] = all_values[at];
    weights[path] = all_weights[at] * total / (static_cast<double>(each) * score(at));
  }
}

}  // namespace firmwatt
