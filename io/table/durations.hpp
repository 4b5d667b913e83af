#pragma once

#include <string>
#include <vector>

#include "io/table/grid.hpp"

namespace firmwatt {

struct DurationTable {
  std::vector<double> hours;
  std::vector<double> probabilities;
  std::vector<std::string> warnings;
};

/// Reads the table that --durations names, with the columns hours and probability. Throws
/// InputError if it cannot be used.
DurationTable read_durations(const std::string& path, const TableOptions& options);

}  // namespace firmwatt
