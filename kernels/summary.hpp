// One pass over a block of a figure's values.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/processor.hpp"

namespace firmwatt::kernels {

struct BlockSummary {
  /// Of the values less the centre, from the first power up.
  std::array<double, 8> power_sums;
  double least;
  double greatest;
  std::uint64_t below;  ///< How many values lie below the threshold.
};

/// `order` is 2, 4 or 8. Every target gives the same bits. A NaN shows in the sums.
BlockSummary summarise_block(Target target, std::span<const double> values, std::size_t order,
                             double centre, double threshold);

}  // namespace firmwatt::kernels
