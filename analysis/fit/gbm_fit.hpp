// Maximum-likelihood drift and volatility of a geometric Brownian motion, per hour.
#pragma once

#include <cstddef>
#include <functional>
#include <queue>
#include <span>
#include <utility>
#include <vector>

#include "analysis/measured/readings.hpp"
#include "analysis/measured/sample.hpp"

namespace firmwatt {

struct Gbm {
  double mu = 0;
  double sigma = 0;
};

struct GbmFit {
  /// With the standard errors that hold if the series is a GBM.
  Estimate mu;
  Estimate sigma;
  /// The same values, with standard errors that allow for heavy tails and dependence.
  Estimate robust_mu;
  Estimate robust_sigma;
  std::size_t returns = 0;
};

/// Needs at least 2 log-returns.
GbmFit fit_gbm(std::span<const double> returns, double step_hours);

/// With the variance divided by the count less 1.
Gbm unbiased_gbm(std::span<const double> returns, double step_hours);

/// The fit to all rows up to some row, kept up to date as that row advances.
class GrowingGbmFit {
 public:
  GrowingGbmFit(const Readings& readings, Floor floor) : readings_(readings), floor_(floor) {}

  /// Takes in the rows up to and including `row`, and no later one.
  void advance_to(std::size_t row);

  [[nodiscard]] double floor() const { return floor_.threshold(greatest_); }
  [[nodiscard]] std::size_t returns() const { return moments_.count; }
  [[nodiscard]] Gbm gbm() const;

 private:
  /// A return's lower reading, which the rising floor may overtake, and the return.
  using Held = std::pair<double, double>;

  const Readings& readings_;
  Floor floor_;
  std::size_t next_row_ = 0;
  double greatest_ = 0;
  RunningMoments moments_;
  std::priority_queue<Held, std::vector<Held>, std::greater<>> held_;
};

}  // namespace firmwatt
