#pragma once

#include <string>

#include "io/series/series.hpp"

namespace firmwatt {

/// Replaces a counter's readings by their increases since the row before, if that is at most
/// `longest_step` earlier. `flag` is the value of --cumulative; without it, other columns are left
/// alone, and one that may or may not be a counter throws InputError.
void difference_if_counter(Series& series, SeriesColumn& column, const std::string& flag,
                           double longest_step);

/// Moves each increase back to the row at which it began.
void backdate_counter(Series& series, SeriesColumn& column);

}  // namespace firmwatt
