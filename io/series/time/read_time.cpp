#include <fmt/format.h>

#include <cmath>

#include "firmwatt/errors.hpp"
#include "io/series/time/dates.hpp"
#include "io/series/time/months.hpp"
#include "io/series/time/time_reader.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

// Some 3000 years, well inside what the calendar can print.
constexpr double kMostTimeSeconds = 1e11;
constexpr double kSerialOf1904 = 1462;

struct RowTime {
  WrittenDate date;
  double seconds = 0;
  std::optional<std::int32_t> offset;
  std::optional<double> period;
  bool has_clock = false;
  bool is_range = false;
};

/// The stamp that parsing would give, for a date or a time that a frame holds as seconds.
std::optional<Stamp> held_stamp(const GridRow& row, std::size_t column) {
  if (row.frame == nullptr) return std::nullopt;
  const std::optional<double> clock = row.held_number(column);
  if (!clock || std::abs(*clock) > kMostTimeSeconds) return std::nullopt;
  const FrameColumn& held = (*row.frame)[column];
  if (held.kind == FrameColumn::kNumber) return std::nullopt;
  const date::year_month_day day(day_of_clock(*clock));
  Stamp stamp;
  stamp.date = {{static_cast<std::uint16_t>(int{day.year()}),
                 static_cast<std::uint16_t>(unsigned{day.month()}),
                 static_cast<std::uint16_t>(unsigned{day.day()})},
                WrittenDate::kYearFirst};
  if (held.kind == FrameColumn::kDateAndTime)
    stamp.seconds = *clock - day_number(day) * kSecondsPerDay;
  if (!held.offsets.empty())
    stamp.offset = static_cast<std::int32_t>(held.offsets[row.line - kFirstFrameLine]);
  return stamp;
}

bool add_text_part(const TimeSource& source, const TimeSource::Part& part, const GridRow& row,
                   const WrittenTimes& times, RowTime& time) {
  const bool is_first = &part == source.parts.data();
  const bool alone = source.parts.size() == 1 || source.parts[1].role == TimeSource::kHalfDay;
  // A date, or a merged cell that holds it, may stand only in the first row of its day.
  if (is_first && !times.dates.empty()) time.date = times.dates.back().date;
  const std::string_view cell = row.cell(part.column);
  std::optional<Stamp> stamp = held_stamp(row, part.column);
  if (is_first && !alone && !stamp && cell.empty()) return !times.dates.empty();
  if (!stamp) stamp = parse_stamp(cell, part.dash_starts_range);
  if (!stamp) return false;
  if (is_first && stamp->date.form != WrittenDate::kNone) time.date = stamp->date;
  if (is_first && !alone) return stamp->date.form != WrittenDate::kNone;
  time.seconds += stamp->seconds.value_or(0);
  time.offset = stamp->offset;
  time.is_range = stamp->is_range;
  time.has_clock = stamp->seconds.has_value();
  return is_first || time.has_clock;
}

bool add_number_part(const TimeSource::Part& part, const GridRow& row, RowTime& time) {
  const std::string_view cell = row.cell(part.column);
  if (part.role == TimeSource::kHalfDay) {
    const std::string half = fold_name(cell);
    time.seconds =
        std::fmod(time.seconds, kSecondsPerDay / 2) + (half == "pm" ? kSecondsPerDay / 2 : 0);
    return is_listed(half, "am|pm");
  }
  if (part.role == TimeSource::kYearAndMonth) {
    const int months = parse_month(cell).value_or(0);
    time.date = {
        {static_cast<std::uint16_t>(months / 12), static_cast<std::uint16_t>(months % 12 + 1)},
        WrittenDate::kYearFirst};
    return months > 0;
  }
  auto number = row.held_number(part.column);
  if (!number) number = time_number(cell);
  if (!number && part.role == TimeSource::kMonth) number = month_of_name(cell);
  if (!number || std::abs(*number * part.scale) > kMostTimeSeconds) return false;
  const double value = *number * part.scale;
  const auto set_date = [&](std::size_t field, double whole, double most) {
    if (whole < 1 || whole > most || whole != std::floor(whole)) return false;
    time.date.form = WrittenDate::kYearFirst;
    time.date.fields.at(field) = static_cast<std::uint16_t>(whole);
    return true;
  };
  const auto add_clock = [&](double seconds, double most) {
    time.seconds += seconds;
    time.has_clock = true;
    return value >= 0 && value <= most;
  };
  switch (part.role) {
    case TimeSource::kYear:
      return set_date(0, value + (value < 100 ? century_of(value) : 0), 9999);
    case TimeSource::kMonth:
      return set_date(1, value, 12);
    case TimeSource::kDay:
      return set_date(2, value, 31);
    case TimeSource::kDayOfYear:
      time.seconds += (value - 1) * kSecondsPerDay;
      return value >= 1 && value < 367 && set_date(1, 1, 1) && set_date(2, 1, 1);
    case TimeSource::kHour:
      return add_clock(std::round(value * kSecondsPerHour), 25);
    case TimeSource::kHourMinute:
      return add_clock(std::round(60 * (value - 40 * std::floor(value / 100))), 2400) &&
             std::fmod(value, 100) < 60;
    case TimeSource::kMinute:
      return add_clock(60 * value, 60);
    case TimeSource::kSecond:
      return add_clock(value, 60);
    case TimeSource::kPeriod:
      time.period = value;
      return add_clock(0, kSecondsPerDay);
    case TimeSource::kSerial:
      time.seconds += std::round(value - kSerialOf1970 * kSecondsPerDay);
      return true;
    default:
      time.seconds += value;
      return true;
  }
}

}  // namespace

std::optional<double> time_number(std::string_view cell) {
  if (cell.find(',') != std::string_view::npos) {
    if (const auto number = parse_cell_number(cell, DecimalMark::kComma)) return number;
  }
  return parse_cell_number(cell, DecimalMark::kPoint);
}

bool read_time(const TimeSource& source, const Grid& head, const GridRow& row,
               WrittenTimes& times) {
  RowTime time;
  for (const TimeSource::Part& part : source.parts) {
    if (!(part.role == TimeSource::kText ? add_text_part(source, part, row, times, time)
                                         : add_number_part(part, row, time))) {
      return false;
    }
  }
  if (head.days_from_1904 && source.has(TimeSource::kSerial))
    time.seconds += kSerialOf1904 * kSecondsPerDay;
  if (source.monthly) time.date.fields[2] = 1;
  if (!times.seconds.empty()) {
    if (times.dates.empty() && time.date.form != WrittenDate::kNone) return false;
    if (time.offset.has_value() == times.offsets.empty()) {
      if (!row.has_number()) return false;
      throw InputError(fmt::format(
          "{}: {} has {} offset from UTC, unlike the time on line {}; write all times alike",
          head.where(row), quote_cell(row.cell(source.parts.back().column)),
          time.offset ? "an" : "no", times.lines[0]));
    }
  }
  if (time.date != (times.dates.empty() ? WrittenDate() : times.dates.back().date)) {
    times.dates.push_back({times.seconds.size(), time.date});
  }
  times.seconds.push_back(time.seconds);
  times.lines.push_back(static_cast<std::uint32_t>(row.line));
  if (time.offset) times.offsets.push_back(*time.offset);
  if (time.period) times.periods.push_back(*time.period);
  times.has_clock = times.has_clock || time.has_clock;
  times.has_ranges = times.has_ranges || time.is_range;
  return true;
}

}  // namespace firmwatt
