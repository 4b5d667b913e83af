#pragma once

#include <span>
#include <vector>

#include "engine/statistics/group_sums.hpp"

namespace firmwatt {

/// Counts small whole numbers exactly, such as the steps that paths survive.
class Histogram {
 public:
  /// Consecutive values make groups of this size, of which only the last may be short.
  void add_block(std::span<const double> values, std::size_t group);
  /// `squares` is what these paths add to the sum over groups of their squared count up to here.
  void add(std::size_t number, std::uint64_t count, std::uint64_t squares);
  void merge(const Histogram& other);

  /// A bin for each number that occurs. `groups` is empty if the paths are independent.
  [[nodiscard]] std::vector<Sketch::Bin> bins(const std::optional<GroupSums>& groups) const;

  void write(ByteWriter& out) const;
  static Histogram read(ByteReader& in, std::uint64_t count);

 private:
  struct Entry {
    std::uint64_t count = 0;
    std::uint64_t squares = 0;
  };
  std::vector<Entry> entries_;  ///< For each number from 0.
};

}  // namespace firmwatt
