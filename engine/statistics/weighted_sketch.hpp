#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/statistics/bytes.hpp"

namespace firmwatt {

/// Sums the weights of values, and their squares, in the bins of a Sketch. The sums are whole
/// numbers, so the order of additions and merges cannot matter.
class WeightedSketch {
 public:
  struct Bin {
    double low;
    double high;
    double weight;
    double square;
  };

  /// Weights are above 0 and finite, and are rounded to 24 bits or more.
  void add(std::span<const double> values, std::span<const double> weights);
  void merge(const WeightedSketch& other);
  /// The occupied bins in ascending order, cut to the least and greatest value added.
  [[nodiscard]] std::vector<Bin> bins(double least, double greatest) const;

  void write(ByteWriter& out) const;
  static WeightedSketch read(ByteReader& in);

 private:
  /// The weights of one bin that lie within a factor of 256, in a unit to suit them.
  struct Entry {
    std::uint64_t key;  ///< The bin, and below it the unit.
    __uint128_t weight;
    __uint128_t square;
  };

  /// Sorts the entries, of which those before `sorted` are in order, and joins equal keys.
  void settle(std::size_t sorted);

  std::vector<Entry> entries_;
};

}  // namespace firmwatt
