// The time zone of a Green Button feed, which ESPI calls its LocalTimeParameters.
#pragma once

#include <cstdint>

namespace firmwatt {

struct FeedZone {
  static constexpr std::uint32_t kNoRule = 0xFFFF'FFFF;

  std::int32_t standard_offset = 0;  ///< Seconds ahead of UTC.
  std::int32_t summer_shift = 0;     ///< What daylight saving adds to that.
  /// When daylight saving starts and ends in each year, as the bits of ESPI's DstRuleType.
  std::uint32_t start_rule = kNoRule;
  std::uint32_t end_rule = kNoRule;

  /// What the local clock is ahead of UTC, at a time in seconds since 1970.
  [[nodiscard]] std::int32_t offset_at(std::int64_t time) const;

  bool operator==(const FeedZone&) const = default;
};

}  // namespace firmwatt
