#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/statistics/exact_sum.hpp"
#include "engine/statistics/sketch.hpp"

namespace firmwatt {

/// The square of a count in a group of `members`, as if the group had `size`.
inline std::uint64_t full_square(std::uint64_t count, std::size_t members, std::size_t size) {
  return members == size ? count * count : (count * count * size + members / 2) / members;
}

/// What standard errors need when the paths within a group depend on each other, and only the
/// groups are independent: second moments of the groups' totals. A run's last group may be short.
class GroupSums {
 public:
  static constexpr std::size_t kMaxSize = 256;

  /// `order`, which is 1, 2 or 4, is the highest power whose totals are kept.
  GroupSums(std::size_t size, std::size_t order, bool quantiles);

  void add_block(std::span<const double> values, double centre, double event_below);
  /// The arguments are those of Sketch::pack.
  void pack(std::uint64_t count, double largest);
  /// The design effects of quantiles are then not known.
  void drop_ranks() { rank_squares_.reset(); }
  void merge(const GroupSums& other);
  /// Adds `shift` to the centre about which the powers are taken.
  void shift_centre(long double shift);

  void write(ByteWriter& out) const;
  /// Fills empty sums with those of `count` paths.
  void read(ByteReader& in, std::uint64_t count);

  /// The sum over groups of the squared total of a polynomial in (value - centre). Its
  /// coefficients start with the constant.
  [[nodiscard]] long double squared_totals(std::span<const long double> polynomial) const;
  /// The variance of the number of events, over what it would be with independent paths.
  [[nodiscard]] double event_design_effect(std::uint64_t events, std::uint64_t count) const;
  /// Sets the same ratio in each bin of the values' own sketch.
  void set_design_effects(std::span<Sketch::Bin> bins) const;
  /// The same ratio, from the sum over groups of their squared counts of events.
  [[nodiscard]] double design_effect(long double squares, std::uint64_t events,
                                     std::uint64_t count) const;
  [[nodiscard]] const std::optional<Sketch>& rank_squares() const { return rank_squares_; }

 private:
  std::size_t size_;
  std::size_t order_;
  /// Of the totals of powers a and b, for each a from 0 to the order and b from 0 to a.
  std::vector<ExactSum> products_;
  /// Of each group's number of events, scaled up in a short group to what a full one would give.
  std::uint64_t event_squares_ = 0;
  /// The r-th lowest value of a group counts 2r - 1 times, so the count up to any threshold is that
  /// same sum of squares, for the event of being below the threshold.
  std::optional<Sketch> rank_squares_;
};

}  // namespace firmwatt
