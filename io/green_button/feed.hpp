// Green Button is the XML in which North American utilities export meter data: an Atom feed of the
// resources of ESPI (NAESB REQ.21). A UsagePoint is a meter, and has a MeterReading for each
// quantity that it measures. That has a ReadingType, and IntervalBlocks with the values. Only the
// links of their entries say which belongs to which.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/containers/byte_stream.hpp"
#include "io/green_button/local_time.hpp"

namespace firmwatt {

/// ESPI's ReadingType, in its codes. 0 stands for one that is not given.
struct ReadingType {
  std::int64_t commodity = 0;
  std::int64_t unit = 0;
  std::int64_t power_of_ten = 0;
  std::int64_t flow_direction = 0;
  std::int64_t accumulation = 0;
  std::int64_t interval_seconds = 0;
};

struct IntervalReading {
  std::int64_t start = 0;    ///< Seconds since 1970 in UTC.
  std::int64_t seconds = 0;  ///< 0 if the feed does not say.
  double value = 0;          ///< Before the power of ten. NaN if it is missing.
};

/// An IntervalBlock, with what its links lead to.
struct IntervalBlock {
  std::vector<IntervalReading> readings;
  ReadingType type{};
  std::size_t meter = 0;     ///< Counts the feed's UsagePoints.
  std::int64_t service = 0;  ///< The meter's ServiceCategory, where 0 is electricity.
};

struct GreenButtonFeed {
  std::vector<IntervalBlock> blocks;
  std::vector<std::string> meter_titles;
  std::optional<FeedZone> zone;  ///< Absent unless the feed gives just one.
};

/// Throws NoTable if the XML is something else, and InputError if the feed is damaged.
GreenButtonFeed read_green_button(ByteStream bytes);

}  // namespace firmwatt
