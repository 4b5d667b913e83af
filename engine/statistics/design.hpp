// A simulation's *sample design* says how its paths depend on each other, and into which bins they
// fall. A column may also have a weight for each path: see TallySpec. The tallies keep what the
// design calls for, and the error of every figure and of every difference between cases follows
// from it.
#pragma once

#include <cstddef>
#include <optional>
#include <span>

namespace firmwatt {

/// Paths in time order whose neighbours depend on each other, as overlapping windows of one record
/// do. The lengths are in paths.
struct Sequence {
  std::size_t batch = 1;  ///< The least length of a batch, beyond which dependence is slight.
  std::size_t trial = 1;  ///< The paths within this length count as one trial of a rare event.
  /// Whether the paths go round the whole year, so that which seasons they hold is not luck.
  bool has_every_season = false;
  /// Whether random events are so common that they could hide a rare cause which the sequence
  /// happens to lack, as failures of a generator do a spell of bad weather.
  bool may_lack_a_cause = false;

  /// For windows of so many steps of a record. The weather lasts longer than short windows do.
  static Sequence of_windows(std::size_t steps, double step_hours);
};

/// One way to sort paths into bins by a key, as a tally filter does in OpenMC.
struct Binning {
  std::size_t count;
  std::size_t (*bin_of)(double key);
};

struct SampleDesign {
  /// So many consecutive paths may depend on each other, and these groups are independent. It
  /// divides the size of a block.
  std::size_t group = 1;
  std::optional<Sequence> sequence{};  ///< In place of groups.
  std::span<const Binning> binnings{};
  std::size_t key_column = 0;  ///< The column that holds each path's key for the binnings.
};

}  // namespace firmwatt
