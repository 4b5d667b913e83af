#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "engine/statistics/bytes.hpp"

namespace firmwatt {

/// Counts values in bins that are at most 2^-10 of their value wide, for magnitudes from 2^-64 to
/// 2^32. Smaller values share one bin around zero, and larger ones fall in the outermost bins.
class Sketch {
 public:
  static constexpr double kSmallest = 0x1p-64;
  static constexpr double kLargest = 0x1p32;

  /// An occupied bin, with the number of values in it and in all bins below it.
  struct Bin {
    double low;
    double high;
    std::uint64_t count;
    std::uint64_t cumulative;
    /// The variance of `cumulative`, over what it would be if the values were independent.
    double design_effect = 1;
  };

  /// The bins are numbered from 0 upwards.
  static std::uint64_t number_of(double value);
  static std::pair<double, double> edges_of(std::uint64_t number);

  void add(std::span<const double> values);
  void add(std::span<const double> values, std::span<const std::uint64_t> counts);
  /// Keeps only the occupied bins, which makes all but add() quick. The search for them is short
  /// because it knows that `count` values were added, none of a magnitude above `largest`.
  void pack(std::uint64_t count, double largest);
  void merge(const Sketch& other);
  /// In ascending order, cut to the least and greatest value added.
  [[nodiscard]] std::vector<Bin> bins(double least, double greatest) const;

  /// Sums of half of some sketches, for every split of them by a Walsh function: split s has sketch
  /// g in its first half if s & g has an even number of bits. The fast Walsh-Hadamard transform
  /// makes them all for the cost of a few.
  class Halves {
   public:
    /// The sketches are as many as a power of 2, and `whole` is their sum.
    Halves(const Sketch& whole, std::span<const Sketch> sketches);
    [[nodiscard]] Sketch half(std::size_t split, bool is_first) const;

   private:
    std::vector<std::int64_t> sides_;
    /// For each split and then each bin, the first half's count less the second's.
    std::vector<std::int64_t> contrasts_;
  };

  void write(ByteWriter& out) const;
  static Sketch read(ByteReader& in, std::uint64_t count);

 private:
  /// `side` counts bins from the one around zero, downwards for negative values.
  struct Entry {
    std::int64_t side;
    std::uint64_t count;
  };
  struct Free {
    void operator()(std::uint64_t* table) const;
  };
  /// A count for every bin. It is mapped afresh, so that the many bins never touched take no
  /// memory and need no clearing, which calloc does not promise.
  using Table = std::unique_ptr<std::uint64_t[], Free>;

  static std::vector<Table>& spare_tables();
  static std::vector<Entry> merged(std::span<const Entry> a, std::span<const Entry> b);
  /// The table's count of the bin around zero.
  std::uint64_t* table_centre();
  /// The table's entries within `reach` bins of zero, until `count` values are found.
  [[nodiscard]] std::vector<Entry> table_entries(std::uint64_t count, std::int64_t reach) const;
  /// All entries. They are put together in `storage` unless the sketch is packed.
  std::span<const Entry> entries(std::vector<Entry>& storage) const;

  Table table_;  ///< What was added since the last pack(); null if nothing was.
  std::vector<Entry> packed_;
};

}  // namespace firmwatt
