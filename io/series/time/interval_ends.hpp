// A series goes by the start of each interval, whichever end of it the file writes down.
#pragma once

#include <string>
#include <string_view>

#include "io/series/time/time_reader.hpp"

namespace firmwatt {

/// Which end of its interval a title such as "Hour Ending" says that a time is.
StampSide side_in_title(std::string_view title);

/// The same by the titles of the source's columns, or else by a line above the header.
StampSide side_of_stamps(const Layout& layout, const TimeSource& source);

/// Whether the times mark the ends of their intervals, by `flag` (--stamps), the titles or a day
/// that ends at 24:00. Hours that count from 1 are moved back here. Call it before dates are added.
bool settle_stamps(const TimeSource& source, const std::string& flag, WrittenTimes& written,
                   Series& series);

/// Moves the times of the series, in the order of the file, back by one step, or by half
/// of one if `flag` is "middle".
void move_to_starts(Series& series, const std::string& flag);

}  // namespace firmwatt
