#include "engine/statistics/weighted_tail.hpp"

#include <algorithm>
#include <cmath>

#include "engine/parameters/wording.hpp"
#include "engine/statistics/estimates.hpp"

namespace firmwatt {

WeightedTail::WeightedTail(const Tally& tally, double share)
    : bins_(tally.weighted_bins()), count_(static_cast<double>(tally.count())), share_(share) {
  for (WeightedSketch::Bin& bin : bins_) {
    bin.weight /= count_;
    bin.square /= count_ * count_;
    total_ += bin.weight;
  }
  const auto [last, part] = reach(share);
  for (std::size_t i = 0; i <= last; ++i) square_ += (i < last ? 1 : part) * bins_[i].square;
  // What the weights fall short of the share by is as unknown as one more path of that weight.
  square_ += std::pow(std::max(share - total_, 0.0), 2);
}

std::pair<std::size_t, double> WeightedTail::reach(double share) const {
  std::size_t last = 0;
  for (; last + 1 < bins_.size() && bins_[last].weight < share; ++last) share -= bins_[last].weight;
  return {last, std::min(share / bins_[last].weight, 1.0)};
}

double WeightedTail::margin() const {
  // The variance is a sum of squared weights, of which far fewer count than of the weights.
  constexpr double kWeightsPerFreedom = 6;
  return student_quantile(2 + effective_size() / kWeightsPerFreedom, 0.025);
}

double WeightedTail::gain() const {
  const double variance = std::max(count_ * square_ - share_ * share_, 1e-6 * share_ * share_);
  return share_ * (1 - share_) / variance;
}

// The interval holds the values whose chance is within its own error of the share (Woodruff,
// 1952). A heavy weight at the quantile is part of that error, so the interval reaches past it.
Estimate WeightedTail::quantile() const {
  const auto [last, part] = reach(share_);
  const WeightedSketch::Bin& bin = bins_[last];
  Estimate estimate{.value =
                        bin.low <= 0 && bin.high >= 0 ? 0 : std::lerp(bin.low, bin.high, part)};
  const double error = margin() * std::sqrt((1 - share_) / (share_ * gain() * count_));
  auto& [low, high] = estimate.ci95;
  if (error < 1) low = bins_[reach(share_ * (1 - error)).first].low;
  // With so few paths in the tail, a chance can be larger than a normal law of errors says.
  const double most = error < 1 ? share_ * std::exp(error) : share_ * (2 + error * error);
  if (most < total_) high = bins_[reach(most).first].high;
  if (low && high) estimate.std_error = (*high - *low) / (2 * margin());
  return estimate;
}

// As for plain paths, an error in the quantile has no effect to first order: see tail_mean.cpp.
Estimate WeightedTail::mean() const {
  const auto [last, part] = reach(share_);
  const double edge = std::lerp(bins_[last].low, bins_[last].high, part);
  double sum = 0;
  double variance = 0;
  for (std::size_t i = 0; i <= last; ++i) {
    const WeightedSketch::Bin& bin = bins_[i];
    const double width = std::min(bin.high, edge) - bin.low;
    const double depth = edge - (bin.low + width / 2);
    const double taken = i < last ? 1 : part;
    sum += taken * bin.weight * depth;
    // The second term is what the bin's width leaves open.
    variance += taken * bin.square * depth * depth + std::pow(taken * bin.weight * width, 2) / 12;
  }
  Estimate estimate{.value = edge - sum / share_};
  if (effective_size() < 2) return estimate;
  const double error = std::sqrt(std::max(variance - sum * sum / count_, 0.0)) / share_;
  estimate.std_error = error;
  estimate.ci95 = {*estimate.value - margin() * error, *estimate.value + margin() * error};
  return estimate;
}

std::optional<Doubt> WeightedTail::doubt() const {
  constexpr double kFewestWeighted = 20;
  if (effective_size() >= kFewestWeighted) return std::nullopt;
  return Doubt{"too few of the weighted paths count in the tail",
               2 * count_ * kFewestWeighted / effective_size(),
               phrase("ask for a lower --reliability")};
}

}  // namespace firmwatt
