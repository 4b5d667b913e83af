#include "engine/sampling/steering/step_law.hpp"

#include <cmath>
#include <numbers>

namespace firmwatt {
namespace {

Parameters with_plain_draws(Parameters p) {
  p.sampler = Sampler::kPlain;
  return p;
}

}  // namespace

StepLaw::StepLaw(const Parameters& p)
    : tables_(with_plain_draws(p), p.demand), plan(tables_.plan()) {
  if (plan.motion == kernels::Motion::kJumping) {
    for (std::size_t jumps = 0; plan.jumps.at_least[jumps] > 0; ++jumps) {
      kind_chances.push_back(plan.jumps.at_least[jumps] - plan.jumps.at_least[jumps + 1]);
      shifts.push_back(plan.jumps.shift[jumps]);
      widths.push_back(plan.jumps.width[jumps]);
    }
  } else {
    kind_chances = {1};
    shifts = {0};
    widths = {plan.volatility};
  }
  // Rounding scores to the middles of their bins would add to their variance (Sheppard, 1898).
  const double shrink = 1 / std::sqrt(1 + kBinWidth * kBinWidth / 12);
  const auto beyond = [](double score) { return std::erfc(score / std::numbers::sqrt2) / 2; };
  for (std::size_t kind = 0; kind < kinds(); ++kind) {
    for (std::size_t bin = 0; bin < kBins; ++bin) {
      const double middle = bin_edge(bin) + kBinWidth / 2;
      chances.push_back(kind_chances[kind] * (beyond(std::abs(middle) - kBinWidth / 2) -
                                              beyond(std::abs(middle) + kBinWidth / 2)));
      moves.push_back(shifts[kind] + widths[kind] * middle * shrink);
    }
  }
}

double StepLaw::spread(std::size_t steps) const {
  double mean = 0;
  double square = 0;
  for (std::size_t i = 0; i < moves.size(); ++i) {
    mean += chances[i] * moves[i];
    square += chances[i] * moves[i] * moves[i];
  }
  const auto count = static_cast<double>(steps);
  const double fading = 1 - plan.decay * plan.decay;
  return std::sqrt((square - mean * mean) *
                   (fading > 0 ? (1 - std::pow(plan.decay, 2 * count)) / fading : count));
}

}  // namespace firmwatt
