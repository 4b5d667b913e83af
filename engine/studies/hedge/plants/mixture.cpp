#include "engine/studies/hedge/plants/mixture.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/processes/basis.hpp"
#include "kernels/plans.hpp"

namespace firmwatt {
namespace {

/// The direction in which the plants differ most from their sum.
struct Contrast {
  Basis::Vector axis;
  /// Of the edge of the shortfall along that axis, in normal scores. At 0 one factor is exact.
  double curvature = 0;
};

/// The leading principal component of the plants' deviations from their weighted mean, by the power
/// method.
Contrast widest_contrast(const Basket& basket, std::vector<double> weights) {
  const std::size_t factors = basket.spreads[0].size();
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  Basis::Vector common(factors);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    weights[i] /= total;
    for (std::size_t k = 0; k < factors; ++k) common[k] += weights[i] * basket.spreads[i][k];
  }
  std::vector<Basis::Vector> deviations = basket.spreads;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    for (std::size_t k = 0; k < factors; ++k)
      deviations[i][k] = (deviations[i][k] - common[k]) * std::sqrt(weights[i]);
  }
  Basis::Vector axis = std::ranges::max(deviations, {}, [](const Basis::Vector& deviation) {
    return Basis::dot(deviation, deviation);
  });
  double variance = 0;
  for (int round = 0; round < 40; ++round) {
    Basis::Vector next(factors);
    for (const Basis::Vector& deviation : deviations) {
      const double along = Basis::dot(deviation, axis);
      for (std::size_t k = 0; k < factors; ++k) next[k] += along * deviation[k];
    }
    variance = std::sqrt(Basis::dot(next, next));
    if (!(variance > 0)) return {axis};
    for (std::size_t k = 0; k < factors; ++k) axis[k] = next[k] / variance;
  }
  return {axis, variance / std::max(std::sqrt(Basis::dot(common, common)), 1e-100)};
}

/// So many parts, whose centres are `spacing` apart, keep `width` of the contrast's spread.
struct Split {
  std::size_t parts = 1;
  double width = 1;
  double spacing = 0;
};

/// Each part costs as much as the whole, so there are only as many as came close to the
/// exact holdings in trials.
Split split_for(double curvature) {
  if (curvature > 4) return {kernels::kMostParts, 0.25, 0.45};
  return curvature > 2 ? Split{7, 0.45, 0.9} : Split{3, 0.75, 1.3};
}

}  // namespace

Mixture::Mixture(const Basket& whole) : narrowed_(whole), contrast_(whole.powers.size()) {
  constexpr double kLeastCurvature = 1.25;
  const std::vector<Basis::Vector>& spreads = whole.spreads;
  const bool opposed = std::ranges::any_of(spreads, [&](const Basis::Vector& one) {
    return std::ranges::any_of(spreads, [&](const Basis::Vector& other) {
      return Basis::dot(one, other) <
             -1e-6 * std::sqrt(Basis::dot(one, one) * Basis::dot(other, other));
    });
  });
  if (!opposed) return;
  Contrast contrast = widest_contrast(whole, whole.powers);
  if (spreads.size() == 2) {
    // Two plants are cheap, and their paths may drift to the shares at which they cancel most.
    const auto width = [&](std::size_t i) { return std::sqrt(Basis::dot(spreads[i], spreads[i])); };
    contrast.curvature =
        std::max(contrast.curvature, widest_contrast(whole, {width(1), width(0)}).curvature);
  } else if (contrast.curvature < kLeastCurvature) {
    return;
  }
  const Split split = split_for(contrast.curvature);
  scores_.clear();
  chances_.clear();
  for (std::size_t k = 0; k < split.parts; ++k) {
    const double score =
        (static_cast<double>(2 * k + 1) - static_cast<double>(split.parts)) / 2 * split.spacing;
    scores_.push_back(score);
    chances_.push_back(std::exp(-score * score / (2 * (1 - split.width * split.width))));
  }
  const double total = std::accumulate(chances_.begin(), chances_.end(), 0.0);
  double between = 0;
  for (std::size_t k = 0; k < split.parts; ++k) {
    chances_[k] /= total;
    between += chances_[k] * scores_[k] * scores_[k];
  }
  // The variance between the parts is taken out of each.
  for (std::size_t i = 0; i < spreads.size(); ++i) {
    contrast_[i] = Basis::dot(spreads[i], contrast.axis);
    for (std::size_t k = 0; k < contrast.axis.size(); ++k)
      narrowed_.spreads[i][k] -= (1 - std::sqrt(1 - between)) * contrast_[i] * contrast.axis[k];
  }
}

std::vector<double> Mixture::means(double spread_share) const {
  const std::size_t plants = contrast_.size();
  std::vector<double> found(chances_.size() * plants);
  for (std::size_t i = 0; i < plants; ++i) {
    const double loading = contrast_[i] * spread_share;
    double whole = 0;
    for (std::size_t k = 0; k < chances_.size(); ++k) {
      // Taking off the largest exponent keeps them all from overflowing.
      found[k * plants + i] = std::exp(loading * scores_[k] - std::abs(loading) * scores_.back());
      whole += chances_[k] * found[k * plants + i];
    }
    for (std::size_t k = 0; k < chances_.size(); ++k) found[k * plants + i] /= whole;
  }
  return found;
}

Basket Mixture::part(std::size_t index) const {
  Basket basket = narrowed_;
  const std::vector<double> factors = means(1);
  for (std::size_t i = 0; i < basket.powers.size(); ++i)
    basket.powers[i] *= factors[index * basket.powers.size() + i];
  return basket;
}

}  // namespace firmwatt
