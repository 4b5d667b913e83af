#pragma once

#include <cstdint>
#include <vector>

#include "engine/statistics/bytes.hpp"
#include "engine/statistics/design.hpp"

namespace firmwatt {

/// One column's losses in each bin of a design with groups. A *loss* is how far a value lies from
/// the usual one. The groups are dealt into piles in turn, so the piles of a bin are independent,
/// and serve as its batches.
class BinnedSums {
 public:
  static constexpr std::size_t kPiles = 24;
  /// Losses are summed as whole multiples of this, so that the order of the blocks cannot matter.
  static constexpr double kLossUnit = 0x1p-32;

  struct Pile {
    std::uint64_t paths = 0;
    std::uint64_t trials = 0;  ///< Runs of consecutive paths with one key.
    std::uint64_t events = 0;  ///< Paths with a loss.
    __uint128_t loss = 0;
  };

  void add_block(std::span<const double> values, double usual, std::span<const double> keys,
                 std::uint64_t first_path, const SampleDesign& design);
  void merge(const BinnedSums& other);

  [[nodiscard]] std::uint64_t paths() const { return paths_; }
  /// The bins of all the binnings are numbered in one row.
  [[nodiscard]] std::span<const Pile> piles(std::size_t bin) const;

  void write(ByteWriter& out) const;
  static BinnedSums read(ByteReader& in, std::uint64_t count);

 private:
  std::uint64_t paths_ = 0;
  std::vector<Pile> piles_;
};

}  // namespace firmwatt
