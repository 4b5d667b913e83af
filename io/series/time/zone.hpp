// Time zones, by their offset from UTC or by their name in the system's database.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace date {
class time_zone;
}

namespace firmwatt {

/// Times are seconds since 1970 in UTC, and an offset is the seconds that the zone is ahead of UTC.
class TimeZone {
 public:
  /// For a name such as "Europe/Berlin", for "UTC", or for an offset such as "-07:00" or "UTC+1".
  static std::optional<TimeZone> find(std::string_view text);
  /// The same for the value of a flag. Throws InputError if it names no zone.
  static TimeZone of_flag(std::string_view text, std::string_view flag);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] bool is_utc() const { return name_ == "UTC"; }
  [[nodiscard]] bool is_fixed_offset() const { return rules_ == nullptr; }
  [[nodiscard]] std::int32_t offset_at(double time) const;
  /// The offset without summer time, in the year around this time.
  [[nodiscard]] std::int32_t standard_offset(double time) const;
  /// The standard offset for a typical year, which has no date to look it up by.
  [[nodiscard]] std::int32_t typical_offset() const;

  struct Change {
    double time;
    std::int32_t before;
    std::int32_t after;
  };
  /// The changes of the clocks between two times, in their order.
  [[nodiscard]] std::vector<Change> changes(double from, double to) const;

 private:
  TimeZone(std::string name, std::int32_t offset, const date::time_zone* rules);

  std::string name_;
  std::int32_t offset_;
  const date::time_zone* rules_;
};

/// Such as "-07:00".
std::string offset_text(std::int32_t offset);

}  // namespace firmwatt
