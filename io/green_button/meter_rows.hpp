// A Green Button feed as a table: a row for each interval, and a column for each flow of each
// meter.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "io/green_button/feed.hpp"
#include "io/table/row_source.hpp"

namespace firmwatt {

/// A feed may hold readings of several lengths, such as hours and months, which make a table each.
struct ReadingLength {
  std::int64_t seconds = 0;
  bool is_minor = false;  ///< They are a few odd ones, or days and bills beside shorter readings.
};

/// Those of the electricity, the shortest first. Throws NoTable, which starts with `name`, for
/// none.
std::vector<ReadingLength> reading_lengths(const GreenButtonFeed& feed, const std::string& name);

/// The readings of one such length, which messages call `place`. Their times are on the feed's
/// local clock, with its offsets from UTC.
std::unique_ptr<RowSource> meter_rows(const GreenButtonFeed& feed, std::int64_t seconds,
                                      const std::string& place);

}  // namespace firmwatt
