// Estimates from values whose neighbours depend on each other, as overlapping windows of one record
// do. Their errors come from how long *batches* of the values differ: the method of batch means.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/statistics/binned_sums.hpp"
#include "firmwatt/results.hpp"

namespace firmwatt {

/// Of a sum over batches.
struct Spread {
  double std_error = 0;
  double student = 0;  ///< The standard errors on each side of a 95% interval.
  [[nodiscard]] double margin() const { return student * std_error; }
};

/// From how far each batch moves the sum: the wider of two spreads, that of the batches and that of
/// pairs of them, which shows weather that outlasts one batch.
Spread spread_of(std::span<const double> deviations);

class BatchMeans {
 public:
  /// Fewer than this give too rough an error bar.
  static constexpr std::size_t kFewest = 4;

  BatchMeans() = default;
  /// Batches of consecutive values. `places` are their ascending places in the sequence.
  BatchMeans(std::span<const std::uint32_t> places, Sequence sequence);
  /// The same for all of so many values.
  BatchMeans(std::size_t count, Sequence sequence);
  /// A batch for each pile that has paths.
  explicit BatchMeans(std::span<const BinnedSums::Pile> piles);

  [[nodiscard]] std::size_t count() const { return ends_.size(); }
  /// How many trials of a rare event the values make.
  [[nodiscard]] double trials() const { return trials_; }
  /// Where each batch ends among the values.
  [[nodiscard]] const std::vector<std::size_t>& ends() const { return ends_; }

  /// The sum of value_of(i) over the values i of each batch.
  template <typename ValueOf>
  [[nodiscard]] std::vector<double> totals(ValueOf value_of) const {
    std::vector<double> sums;
    std::size_t i = 0;
    for (const std::size_t end : ends_) {
      decltype(value_of(i)) sum = 0;
      for (; i < end; ++i) sum += value_of(i);
      sums.push_back(static_cast<double>(sum));
    }
    return sums;
  }

  /// How many independent values would tell as much about an event, from its count in each batch.
  [[nodiscard]] double worth(std::span<const double> events) const;
  [[nodiscard]] Estimate share(std::span<const double> events) const;
  /// The mean of a loss from 0 to `most`. `events` counts the values that are not 0.
  [[nodiscard]] Estimate mean_loss(std::span<const double> sums, std::span<const double> events,
                                   double most) const;

  struct Quantile {
    Estimate estimate;
    std::vector<double> beyond;  ///< How many values of each batch pass it.
    double worth = 0;            ///< For that event.
    std::size_t upper_rank = 0;  ///< From 1: that of the interval's upper end, or 0 if it has none.
  };
  /// The least of the values that is not passed by a share `reliability` of them.
  [[nodiscard]] Quantile quantile(std::span<const double> values, double reliability) const;

  /// How far each batch moves an estimate that follows these sums, on the scale at which spread_of
  /// gives back the estimate's own error. Two cases' deviations then subtract, so a difference has
  /// its error by the rule of the figure. Empty without an error.
  [[nodiscard]] std::vector<double> deviations(std::span<const double> sums,
                                               std::optional<double> std_error) const;

 private:
  [[nodiscard]] std::size_t size_of(std::size_t batch) const {
    return ends_[batch] - (batch == 0 ? 0 : ends_[batch - 1]);
  }
  [[nodiscard]] double mean_of(std::span<const double> sums) const;
  /// Each batch's sum, less what the mean of all values would give it.
  [[nodiscard]] std::vector<double> residuals(std::span<const double> sums) const;
  /// Of the mean.
  [[nodiscard]] Spread spread(std::span<const double> sums) const;

  std::vector<std::size_t> ends_;
  double trials_ = 0;
  bool has_every_season_ = false;
  bool may_lack_a_cause_ = false;
};

}  // namespace firmwatt
