// The figures whose errors come from batches of paths: all those of a sequence, and those of a bin.
#pragma once

#include "engine/statistics/batch_means.hpp"
#include "engine/statistics/reliability.hpp"
#include "engine/studies/figures.hpp"

namespace firmwatt {

/// An estimate, with what a difference from another case needs: see BatchMeans::deviations.
struct BatchedEstimate {
  Estimate estimate;
  std::vector<double> deviations{};
  std::optional<Doubt> doubt{};
};

/// Some paths of a run, in batches. The tallies must outlive it.
class BatchedPaths {
 public:
  /// All the paths of a sequence.
  BatchedPaths(std::span<const Tally> tallies, const Sequence& sequence)
      : BatchedPaths(tallies, BatchMeans(tallies[0].count(), sequence)) {}
  /// The paths of each bin of one of the design's binnings. An empty bin has none.
  static std::vector<std::optional<BatchedPaths>> of_bins(std::span<const Tally> tallies,
                                                          const SampleDesign& design,
                                                          std::size_t binning);

  [[nodiscard]] std::uint64_t count() const { return batches_.ends().back(); }
  /// Only a sequence has covers, and none has a moment beyond the mean.
  [[nodiscard]] BatchedEstimate estimate(const Estimator& estimator, double reliability) const;
  /// For each count of steps from 1, the share of a sequence that survives so many.
  [[nodiscard]] std::vector<BatchedEstimate> curve(const Estimator& estimator) const;

 private:
  BatchedPaths(std::span<const Tally> tallies, BatchMeans batches)
      : tallies_(tallies), batches_(std::move(batches)) {}
  /// For each batch: the sum of its losses, and how many of its paths have one.
  [[nodiscard]] std::array<std::vector<double>, 2> losses(const Estimator& estimator) const;
  [[nodiscard]] BatchedEstimate cover(const Estimator& estimator, double reliability) const;
  /// `totals` are the sums over each batch that the estimate rises or falls with.
  [[nodiscard]] BatchedEstimate judged(Estimate estimate, const Estimator& estimator,
                                       std::span<const double> totals) const;

  std::span<const Tally> tallies_;
  BatchMeans batches_;
  std::optional<std::size_t> bin_;      ///< As BinnedSums numbers it. Empty for all paths.
  std::vector<std::uint32_t> members_;  ///< The paths of a sequence's bin.
};

}  // namespace firmwatt
