#pragma once

#include <vector>

#include "io/series/series.hpp"

namespace firmwatt {

/// Puts columns that were read from different blocks of one file on all the times that any of them
/// has. Throws InputError if their steps or clocks differ.
Series join_blocks(std::vector<Series> parts);

}  // namespace firmwatt
