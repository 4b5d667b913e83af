#include "io/green_button/local_time.hpp"

#include <date/date.h>

#include <chrono>
#include <optional>

namespace firmwatt {
namespace {

/// The time on the local clock at which a rule applies in a year, or nothing if it names no day.
std::optional<std::int64_t> clock_of_dst_rule(std::uint32_t rule, date::year year) {
  const auto bits = [rule](int first, int count) { return (rule >> first) & ((1U << count) - 1); };
  const date::year_month month = year / date::month(bits(28, 4));
  const date::year_month_day dated = month / date::day(bits(20, 5));
  const date::weekday weekday(bits(17, 3));  // Monday is 1, and Sunday 7.
  // 0 is that date, 1 the first such weekday from it, 2 to 6 the first to fifth, and 7 the last.
  const unsigned choice = bits(25, 3);
  if (!month.ok() || (choice < 2 && !dated.ok())) return std::nullopt;
  date::sys_days day = month / weekday[date::last];
  if (choice < 2) day = dated;
  if (choice == 1) day += weekday - date::weekday(day);
  if (choice >= 2 && choice < 6) day = month / weekday[choice - 1];
  return date::sys_seconds(day).time_since_epoch().count() + std::int64_t{3600} * bits(12, 5) +
         bits(0, 12);
}

}  // namespace

std::int32_t FeedZone::offset_at(std::int64_t time) const {
  const std::int64_t standard = time + standard_offset;
  const date::year_month_day today(
      date::floor<date::days>(date::sys_seconds(std::chrono::seconds(standard))));
  const auto start = clock_of_dst_rule(start_rule, today.year());
  const auto end = clock_of_dst_rule(end_rule, today.year());
  if (!start || !end) return standard_offset;
  // Each rule is on the clock that it ends. South of the equator, summer spans the new year.
  const bool started = standard >= *start;
  const bool ended = standard + summer_shift >= *end;
  const bool is_summer = *start < *end ? started && !ended : started || !ended;
  return standard_offset + (is_summer ? summer_shift : 0);
}

}  // namespace firmwatt
