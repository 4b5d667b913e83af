#include "engine/sampling/steering/twins.hpp"

#include <vector>

#include "engine/parameters/settings.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "kernels/random/splitmix.hpp"

namespace firmwatt {
namespace {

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
    : figure_(std::move(figure)),
      law_(checked_law(p)),
      best_(best_steering(*law_, target, figure_, aim)) {}

void Twins::operator()(kernels::Batch batch, double* values, double* weights) const {
  const std::uint64_t seed = kernels::twin_seed(batch.seed);
  const std::size_t each = best_.candidates;
  if (each == 1)
    return figure_.run_steered(best_.steering, {seed, batch.first, batch.count}, values, weights);
  std::vector<double> all_values(batch.count * each);
  std::vector<double> all_weights(kernels::padded(all_values.size()));
  figure_.run_steered(best_.steering, {seed, batch.first * each, all_values.size()},
                      all_values.data(), all_weights.data());
  // Dividing the chosen one's weight by its chance of being chosen keeps it unbiased.
  const auto score = [&](std::size_t at) { return -all_values[at] > best_.promising ? 1 : 0.02; };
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
