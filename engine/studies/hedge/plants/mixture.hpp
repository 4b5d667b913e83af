// Where plants move against each other, as sun and wind can, one factor cannot tell whether their
// sum ends short. Their law is then split into parts: narrower laws of the same kind, which lie
// along the contrast between the plants and together have the same means and covariance.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/studies/hedge/plants/basket.hpp"

namespace firmwatt {

class Mixture {
 public:
  /// It has one part, the whole, if one factor is enough.
  explicit Mixture(const Basket& whole);

  [[nodiscard]] const std::vector<double>& chances() const { return chances_; }
  /// For each part and then each plant: its mean there over its whole mean, once the spreads have
  /// shrunk to this share of the basket's.
  [[nodiscard]] std::vector<double> means(double spread_share) const;
  /// At the start. All parts have the same spreads.
  [[nodiscard]] Basket part(std::size_t index) const;

 private:
  Basket narrowed_;
  std::vector<double> contrast_;   ///< Each plant's loading on it.
  std::vector<double> scores_{0};  ///< Of the parts' centres along it.
  std::vector<double> chances_{1};
};

}  // namespace firmwatt
