#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "engine/statistics/binned_sums.hpp"
#include "engine/statistics/exact_sum.hpp"
#include "engine/statistics/group_sums.hpp"
#include "engine/statistics/histogram.hpp"
#include "engine/statistics/sketch.hpp"
#include "engine/statistics/weighted_sketch.hpp"

namespace firmwatt {

inline constexpr std::size_t kMaxMoment = 8;

/// What to keep of one per-path figure.
struct TallySpec {
  /// 2, 4 or 8. The standard error of a moment needs the moment of twice its order.
  std::size_t moments = 2;
  bool quantiles = false;
  /// Values below this count as events.
  double event_below = -std::numeric_limits<double>::infinity();
  std::size_t group = 1;   ///< That of the sample design.
  bool histogram = false;  ///< In place of `quantiles`, for small whole numbers.
  /// For a column that has figures by bin: the value that a path with no loss has.
  std::optional<double> usual{};
  /// Whether the next column holds a weight for each value. Such values are independent.
  bool weighted = false;

  /// Whether tallies of the two keep the same statistics.
  [[nodiscard]] bool is_like(const TallySpec& other) const {
    return moments == other.moments && quantiles == other.quantiles && group == other.group &&
           histogram == other.histogram && weighted == other.weighted;
  }
};

struct Extreme {
  double value;
  std::uint64_t path;
};

struct Moments {
  long double mean = 0;
  std::array<long double, kMaxMoment + 1> central{};  ///< By order, divided by the count.
};

/// Streaming statistics of one figure. The same blocks give the same bits, in whatever order they
/// are added and merged.
class Tally {
 public:
  /// Powers are summed about `centre`. A typical value there keeps them from cancelling.
  Tally(const TallySpec& spec, double centre);

  void add_block(std::span<const double> values, std::uint64_t first_path);
  /// Adds what the design calls for beyond that: the values of a sequence, or the sums by bin.
  void add_by_design(std::span<const double> values, std::span<const double> keys,
                     std::uint64_t first_path, const SampleDesign& design);
  void add_weights(std::span<const double> values, std::span<const double> weights) {
    weighted_.add(values, weights);
  }
  /// Whether some paths lack what add_by_design adds. Files never hold values, and those of 0.2.0
  /// hold no sums by bin.
  [[nodiscard]] bool lacks(const SampleDesign& design) const;
  /// Takes it from a tally of the same paths, or of the first of them.
  void take_by_design(Tally&& again);
  /// Makes the tally small, and quick to merge and to read. Blocks can still be added.
  void pack();
  /// Throws InputError unless both keep the same statistics about the same centre.
  void merge(const Tally& other);

  /// Takes out the sketch, or an empty one. Tallies without theirs are quick to merge.
  Sketch take_sketch();
  /// Gives a tally of half of a run's paths its sketch again. Its estimates then have their values,
  /// but not their intervals.
  void make_half_sample(Sketch sketch);
  [[nodiscard]] bool is_half_sample() const { return is_half_sample_; }
  [[nodiscard]] const std::optional<Sketch>& sketch() const { return sketch_; }

  /// Moves the sums to another centre. Unless it is the same, that rounds them.
  void recentre(double centre);

  void write(ByteWriter& out) const;
  static Tally read(ByteReader& in, std::uint64_t count);
  /// Brings the tallies of a run's columns, as an earlier release stored them, to today's form.
  static void upgrade(std::vector<Tally>& columns);

  [[nodiscard]] const TallySpec& spec() const { return spec_; }
  [[nodiscard]] double centre() const { return centre_; }
  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] std::uint64_t events() const { return events_; }
  /// How many independent groups the paths make.
  [[nodiscard]] std::uint64_t units() const { return (count_ + spec_.group - 1) / spec_.group; }
  /// Empty if the paths are independent.
  [[nodiscard]] const std::optional<GroupSums>& groups() const { return groups_; }
  /// Among equal values, the first path is kept.
  [[nodiscard]] Extreme min() const { return min_; }
  [[nodiscard]] Extreme max() const { return max_; }
  /// Throws InputError if a value or a sum overflowed.
  [[nodiscard]] Moments moments() const;
  /// Of the sketch or of the histogram.
  [[nodiscard]] std::vector<Sketch::Bin> bins() const;
  [[nodiscard]] std::vector<WeightedSketch::Bin> weighted_bins() const {
    return weighted_.bins(min_.value, max_.value);
  }
  /// Every path's value, in a sequence.
  [[nodiscard]] std::span<const double> values() const;
  [[nodiscard]] const BinnedSums& binned() const { return binned_; }

 private:
  [[nodiscard]] Moments compute_moments() const;
  void keep_extremes(Extreme low, Extreme high);

  TallySpec spec_;
  double centre_;
  std::uint64_t count_ = 0;
  std::uint64_t events_ = 0;
  Extreme min_{std::numeric_limits<double>::infinity(), 0};
  Extreme max_{-std::numeric_limits<double>::infinity(), 0};
  std::vector<ExactSum> power_sums_;
  std::optional<Sketch> sketch_;
  std::optional<GroupSums> groups_;
  Histogram histogram_;
  BinnedSums binned_;
  WeightedSketch weighted_;
  /// A sequence's blocks of values, by their first paths. Merged tallies share them, and values()
  /// joins them into one.
  mutable std::map<std::uint64_t, std::shared_ptr<const std::vector<double>>> values_;
  bool is_half_sample_ = false;
  /// Every estimate and check of a figure asks for these, so a tally is read by one thread at a
  /// time.
  mutable std::optional<Moments> moments_;
};

}  // namespace firmwatt
