// Estimates of the low tail of a figure from weighted paths. The chance of a value below x is the
// mean, over all paths, of the weight of those below x (Glynn, "Importance sampling for Monte
// Carlo estimation of quantiles", 1996).
#pragma once

#include <optional>
#include <vector>

#include "engine/statistics/reliability.hpp"
#include "engine/statistics/tally.hpp"

namespace firmwatt {

class WeightedTail {
 public:
  /// The lowest `share` of the true law, from a tally with weights.
  WeightedTail(const Tally& tally, double share);

  [[nodiscard]] Estimate quantile() const;
  /// The mean over the tail.
  [[nodiscard]] Estimate mean() const;
  /// How many values of equal weight the tail is worth, by Kish's rule.
  [[nodiscard]] double effective_size() const { return share_ * share_ / square_; }
  /// How many plain paths would give the quantile as small an error as one of these.
  [[nodiscard]] double gain() const;
  [[nodiscard]] std::optional<Doubt> doubt() const;

 private:
  /// The bin in which the weights reach `share`, or else the last; and the part of it that it
  /// takes.
  [[nodiscard]] std::pair<std::size_t, double> reach(double share) const;
  /// The standard errors on each side of a 95% interval.
  [[nodiscard]] double margin() const;

  std::vector<WeightedSketch::Bin> bins_;  ///< Their weights are divided by the count.
  double count_;
  double share_;
  double total_ = 0;
  double square_ = 0;  ///< The sum of the squared weights in the tail.
};

}  // namespace firmwatt
