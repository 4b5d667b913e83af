// Estimates from a sample in time order. Neighbours in measured data are seldom independent, so
// each interval is the wider of two: one from the values, and one from the means of long batches.
// These are not the batches of engine/statistics/batch_means.hpp, whose other number and rule would
// change the errors that releases have given.
#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "engine/statistics/reliability.hpp"
#include "firmwatt/results.hpp"

namespace firmwatt {

/// A mean and a sum of squared deviations, kept by Welford's method.
struct RunningMoments {
  std::size_t count = 0;
  double mean = 0;
  double squares = 0;

  void add(double value) {
    const double gap = value - mean;
    mean += gap / static_cast<double>(++count);
    squares += gap * (value - mean);
  }
  void remove(double value);
  /// Divided by the count less 1.
  [[nodiscard]] double variance() const;
};

RunningMoments moments_of(std::span<const double> values);
/// The same but for rounding, without a division for each value.
RunningMoments two_pass_moments(std::span<const double> values);

Estimate sample_mean(std::span<const double> values);
/// For values that cannot be negative. If all are 0, the interval has no upper end.
Estimate sample_positive_mean(std::span<const double> values);
Estimate sample_std(std::span<const double> values);
/// For values that are 0 or 1.
Estimate sample_share(std::span<const double> values);
/// The interval comes from order statistics, and takes the values as independent.
Estimate sample_quantile(std::span<const double> values, double probability);
/// The same for the least amount that makes up for a value below 0 in a share `reliability`.
Estimate sample_cover(std::span<const double> values, double reliability);

/// The doubt of `estimate`, a mean or a spread of `values`, by the rule that simulated paths
/// follow. `noun` names one value, such as "window".
std::optional<Doubt> doubt_of_sample(const Estimate& estimate, std::span<const double> values,
                                     Order order, std::string_view noun);

/// The value of rank ⌈probability · count⌉. Reorders `values`.
double order_statistic(std::span<double> values, double probability);

/// The 95% interval of an estimate that is normal, or whose logarithm is.
Estimate normal_estimate(double value, double std_error);
Estimate lognormal_estimate(double value, double relative_error);

/// Of `count` values, under the normal law with their own mean and variance.
double normal_log_likelihood(double variance, std::size_t count);
double standard_normal_quantile(double probability);

/// The 2.5% and 97.5% points of the chi-squared law.
std::array<double, 2> chi_squared_range(std::size_t degrees);

}  // namespace firmwatt
