#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/series/layout/titles.hpp"
#include "io/series/time/interval_ends.hpp"
#include "io/series/time/months.hpp"
#include "io/series/time/time_reader.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

using TimePart = TimeSource::Part;

// A spreadsheet's days from 1970 to 2099.
bool is_serial_day(double number) { return number > kSerialOf1970 && number < 73051; }

struct StampColumn {
  TimePart part;
  bool has_date = false;
  bool clock_varies = false;
  bool varies = false;
  bool daily = false;  ///< Each of several rows has a new date.
};

std::optional<StampColumn> as_stamp_column(const Layout& layout, std::size_t column) {
  StampColumn found{{column}};
  std::optional<Stamp> last;
  std::size_t count = 0;
  std::size_t offset_changes = 0;
  std::size_t date_changes = 0;
  for (const GridRow* row : layout.sample) {
    const auto stamp = parse_stamp(row->cell(column));
    if (!stamp) continue;
    ++count;
    // Spreadsheets put a time alone on their day zero.
    const bool day_zero = std::ranges::any_of(
        stamp->date.fields, [](int year) { return year == 1899 || year == 1900; });
    found.has_date = found.has_date || (stamp->date.form != WrittenDate::kNone && !day_zero);
    if (last) {
      found.clock_varies =
          found.clock_varies || stamp->seconds.value_or(0) != last->seconds.value_or(0);
      found.varies = found.varies || found.clock_varies || stamp->date != last->date;
      date_changes += stamp->date != last->date ? 1 : 0;
      offset_changes += stamp->offset != last->offset ? 1 : 0;
    }
    last = stamp;
  }
  if (count == 0 ||
      (layout.columns[column].kind != CellKind::kStamp && count < layout.sample.size())) {
    return std::nullopt;
  }
  found.daily = date_changes >= 4 && date_changes + 1 == layout.sample.size();
  // The end of a range moves with each row, and an offset twice a year.
  found.part.dash_starts_range = offset_changes > 0 && 2 * offset_changes + 1 >= count;
  return found;
}

std::vector<double> sample_numbers(const Layout& layout, std::size_t column) {
  std::vector<double> numbers;
  for (const GridRow* row : layout.sample) {
    if (const auto number = time_number(row->cell(column))) numbers.push_back(*number);
  }
  return numbers;
}

std::optional<TimeSource::Role> calendar_role(const std::string& title) {
  constexpr std::array<std::pair<std::string_view, TimeSource::Role>, 8> kNames = {{
      {"year|yr|yyyy|yy|jahr|année|annee|año|ano|anno|jaar", TimeSource::kYear},
      {"month|mo|mon|mm|monat|mois|mes|mese|maand", TimeSource::kMonth},
      {"day|dy|dd|dayofmonth|tag|jour|día|dia|giorno|dag", TimeSource::kDay},
      {"doy|dayofyear|julianday|jday", TimeSource::kDayOfYear},
      {"hour|hours|hr|hh|h|he|hourending|hourbeginning|hourofday|stunde|heure|hora|ora|uur|time|"
       "hhmm|uhrzeit",
       TimeSource::kHour},
      {"minute|minutes|min|mi|mn|minuto|minuut", TimeSource::kMinute},
      {"second|seconds|sec|ss|sekunde", TimeSource::kSecond},
      {"period|interval|settlementperiod|tradingperiod|periodid|periode|periodo|slot|halfhour|"
       "quarterhour",
       TimeSource::kPeriod},
  }};
  std::string name;
  for (const std::string& word : title_words(title.substr(0, title.find_first_of("([")))) {
    if (!is_listed(word,
                   "utc|local|lst|delivery|operating|opr|the|end|ending|start|starting|beginning"))
      name += word;
  }
  for (const auto& [names, role] : kNames) {
    if (is_listed(name, names)) return role;
  }
  return std::nullopt;
}

// A time of day may be written as 13.5 or 13.30 hours, as 1330, or as 0.5625 days.
TimePart hour_part(std::size_t column, const std::vector<double>& numbers) {
  const auto all = [&](auto test) { return std::ranges::all_of(numbers, test); };
  if (std::ranges::max(numbers) > 25) return {column, TimeSource::kHourMinute};
  if (all([](double hours) { return std::fmod(hours, 0.25) == 0; }) &&
      !all([](double hours) { return hours < 1; }))
    return {column, TimeSource::kHour};
  if (std::ranges::max(numbers) <= 1 && std::ranges::max(numbers) > 0)
    return {column, TimeSource::kHour, 24};
  const bool has_minutes = all([](double hours) {
    return std::fmod(hours, 1) < 0.595 && std::abs(std::remainder(hours, 0.01)) < 1e-9;
  });
  return has_minutes ? TimePart{column, TimeSource::kHourMinute, 100}
                     : TimePart{column, TimeSource::kHour};
}

bool mostly_runs_one_way(const std::vector<double>& numbers) {
  std::size_t rises = 0;
  std::size_t falls = 0;
  for (std::size_t i = 1; i < numbers.size(); ++i) {
    rises += numbers[i] > numbers[i - 1] ? 1 : 0;
    falls += numbers[i] < numbers[i - 1] ? 1 : 0;
  }
  return 10 * std::min(rises, falls) < std::max(rises, falls);
}

// The columns that are titled Year, Month, Hour and so on, each role once.
TimeSource calendar_parts(const Layout& layout, const std::vector<std::size_t>& columns) {
  TimeSource source;
  for (const std::size_t column : columns) {
    auto role = calendar_role(layout.columns[column].title);
    if (!role) continue;
    const std::vector<double> numbers = sample_numbers(layout, column);
    if (numbers.empty() &&
        (role != TimeSource::kMonth || month_of_name(layout.sample[0]->cell(column)) == 0)) {
      continue;
    }
    if (role == TimeSource::kMonth && source.has(*role)) role = TimeSource::kMinute;
    // A column "Min" is a minute only behind the hour, and "Interval" may be the step's length.
    if (role == TimeSource::kMinute && !source.has(TimeSource::kHour)) continue;
    if (role == TimeSource::kSecond && !source.has(TimeSource::kMinute)) continue;
    if (role == TimeSource::kPeriod && std::ranges::min(numbers) == std::ranges::max(numbers))
      continue;
    if (source.has(*role) || (role == TimeSource::kHour && source.has(TimeSource::kHourMinute)))
      continue;
    source.parts.push_back(role == TimeSource::kHour ? hour_part(column, numbers)
                                                     : TimePart{column, *role});
  }
  if (source.has(TimeSource::kMinute)) {
    std::erase_if(source.parts, [](auto& part) { return part.role == TimeSource::kPeriod; });
  }
  return source;
}

// A column of plain numbers that its title, or the user, calls a time.
std::optional<TimePart> as_number_time(const Layout& layout, std::size_t column, bool named) {
  const LayoutColumn& about = layout.columns[column];
  const std::vector<double> numbers = sample_numbers(layout, column);
  if (about.kind != CellKind::kNumber || numbers.size() < 2) return std::nullopt;
  const auto [low, high] = std::ranges::minmax(numbers);
  if (low == high && title_has_word(about.title, "date|datum") && is_serial_day(low))
    return TimePart{column, TimeSource::kSerial, kSecondsPerDay};
  if (low == high) return std::nullopt;
  const std::vector<std::string> words =
      title_words(fmt::format("{}", fmt::join(about.parts, " ")));
  const bool is_time = named || title_has_word(about.title, kTimeWords);
  if (is_time || (words.empty() ? column == 0 : words.back() == "at")) {
    for (const double scale : {1.0, 1e-3, 1e-6, 1e-9}) {
      if (low * scale > 3e8 && high * scale < 4.2e9)
        return TimePart{column, TimeSource::kEpoch, scale};
    }
  }
  if (!named && !mostly_runs_one_way(numbers)) return std::nullopt;
  // "Operating time (h)" is a measurement, so every word must speak of the time axis.
  std::optional<double> unit;
  for (const std::string& word : words) {
    if (const auto seconds = seconds_in_unit(word)) {
      unit = seconds;
    } else if (!named && !is_listed(word, kTimeWords) &&
               !is_listed(word, "in|of|year|since|local|end|ending|beginning")) {
      return std::nullopt;
    }
  }
  const bool is_first = std::all_of(
      layout.columns.begin(), layout.columns.begin() + static_cast<std::ptrdiff_t>(column),
      [](const LayoutColumn& left) { return left.kind == CellKind::kMissing; });
  if (unit && (named || is_first || words.size() > 1))
    return TimePart{column, TimeSource::kElapsed, *unit};
  if (is_time && is_serial_day(low) && is_serial_day(high))
    return TimePart{column, TimeSource::kSerial, kSecondsPerDay};
  return std::nullopt;
}

// Digits such as 2024031512 are a date and not an epoch time if they read as one in every row.
bool may_be_compact_date(const Layout& layout, std::size_t column, bool named) {
  const std::string& title = layout.columns[column].title;
  if (layout.columns[column].kind != CellKind::kNumber ||
      !(named || title_has_word(title, kTimeWords) || title_has_word(title, "day|yyyymmdd") ||
        (column == 0 && !layout.has_header))) {
    return false;
  }
  return has_only_digits(layout.sample[0]->cell(column));
}

TimeSource time_among(const Layout& layout, const std::vector<std::size_t>& columns, bool named) {
  std::vector<StampColumn> dates;
  std::optional<TimePart> clock;
  for (const std::size_t column : columns) {
    if (layout.columns[column].kind != CellKind::kStamp &&
        !may_be_compact_date(layout, column, named)) {
      continue;
    }
    const auto stamps = as_stamp_column(layout, column);
    if (!stamps) continue;
    if (stamps->has_date && stamps->clock_varies && (dates.empty() || !clock))
      return {{stamps->part}};
    // In a table of days, a time of day is a measurement, such as when the peak came.
    if (stamps->has_date && stamps->daily && !named) return {{stamps->part}};
    if (stamps->has_date) dates.push_back(*stamps);
    if (!stamps->has_date && stamps->clock_varies && !clock) clock = stamps->part;
  }
  std::vector<TimePart> numbers;
  for (const std::size_t column : columns) {
    if (const auto part = as_number_time(layout, column, named)) numbers.push_back(*part);
  }
  TimeSource source = calendar_parts(layout, columns);
  const auto drop = [&](TimeSource::Role first, TimeSource::Role last) {
    std::erase_if(source.parts,
                  [&](auto& part) { return part.role >= first && part.role <= last; });
  };
  const bool has_day = (source.has(TimeSource::kMonth) && source.has(TimeSource::kDay)) ||
                       source.has(TimeSource::kDayOfYear);
  const auto epoch = std::ranges::find(numbers, TimeSource::kEpoch, &TimePart::role);
  const auto serial = std::ranges::find(numbers, TimeSource::kSerial, &TimePart::role);
  if (epoch != numbers.end() && (!clock || dates.empty())) return {{*epoch}};
  if (clock) drop(TimeSource::kHour, TimeSource::kPeriod);
  if (!dates.empty()) {
    const auto varying = std::ranges::find(dates, true, &StampColumn::varies);
    drop(TimeSource::kYear, TimeSource::kDayOfYear);
    source.parts.insert(source.parts.begin(), (varying != dates.end() ? *varying : dates[0]).part);
  } else if (serial != numbers.end()) {
    // Whole days leave the time of day to other columns.
    const auto days = sample_numbers(layout, serial->column);
    const bool whole = std::ranges::all_of(days, [](double day) { return day == std::floor(day); });
    drop(TimeSource::kYear, whole ? TimeSource::kDayOfYear : TimeSource::kPeriod);
    std::erase_if(source.parts, [&](auto& part) { return part.column == serial->column; });
    source.parts.insert(source.parts.begin(), *serial);
    if (!whole) clock.reset();
  } else if (!has_day) {
    source.parts.clear();
    if (!clock && !numbers.empty()) source.parts = {numbers[0]};
  } else if (source.has(TimeSource::kMonth) && source.has(TimeSource::kDay)) {
    drop(TimeSource::kDayOfYear, TimeSource::kDayOfYear);
  } else {
    drop(TimeSource::kMonth, TimeSource::kDay);
  }
  if (clock) source.parts.push_back(*clock);
  return source;
}

// Mar-24 or 2024.03 could be a day or a number, unless the rows run from month to month.
TimeSource months_among(const Layout& layout, const std::vector<std::size_t>& columns) {
  const auto runs_monthly = [&](const auto& text_of) {
    std::size_t steps = 0;
    std::optional<int> last;
    for (const GridRow* row : layout.sample) {
      const auto month = parse_month(text_of(*row));
      steps += month && last && std::abs(*month - *last) == 1 ? 1 : 0;
      last = month;
    }
    return 2 * steps >= layout.sample.size();
  };
  for (const std::size_t column : columns) {
    const LayoutColumn& about = layout.columns[column];
    if ((about.kind != CellKind::kNumber || calendar_role(about.title) ||
         title_has_word(about.title, kTimeWords)) &&
        runs_monthly([&](const GridRow& row) { return row.cell(column); })) {
      return {.parts = {{column, TimeSource::kYearAndMonth}}, .monthly = true};
    }
  }
  TimeSource source = calendar_parts(layout, columns);
  std::ranges::sort(source.parts, {}, &TimePart::role);
  source.monthly = source.parts.size() == 2 && source.has(TimeSource::kYear) &&
                   source.has(TimeSource::kMonth) && runs_monthly([&](const GridRow& row) {
                     return fmt::format("{} {}", row.cell(source.parts[0].column),
                                        row.cell(source.parts[1].column));
                   });
  return source.monthly ? source : TimeSource();
}

std::vector<std::size_t> named_time_columns(const Layout& layout, const std::string& flag) {
  if (!layout.matches(flag).empty()) return {layout.column(flag)};
  std::vector<std::size_t> columns;
  for (const std::string& name : split_trimmed(flag, ",")) {
    if (!name.empty() || columns.empty()) columns.push_back(layout.column(name));
  }
  return columns;
}

}  // namespace

bool TimeSource::has(Role role) const { return std::ranges::count(parts, role, &Part::role) > 0; }

bool TimeSource::uses(std::size_t column) const {
  return std::ranges::count(parts, column, &Part::column) > 0;
}

TimeSource find_time_source(const Layout& layout, const std::string& flag) {
  if (flag == "none") return {};
  std::vector<std::size_t> columns(std::min(layout.columns.size(), kMaxTableColumns));
  std::iota(columns.begin(), columns.end(), 0);
  // An interval goes by its start.
  std::stable_partition(columns.begin(), columns.end(), [&](std::size_t i) {
    const std::string& title = layout.columns[i].title;
    return side_in_title(title) != StampSide::kEnd ||
           (layout.columns[i].kind == CellKind::kNumber && calendar_role(title));
  });
  if (!flag.empty()) columns = named_time_columns(layout, flag);
  TimeSource source = time_among(layout, columns, !flag.empty());
  if (source.parts.empty()) source = months_among(layout, columns);
  if (!source.parts.empty() && source.parts.back().role == TimeSource::kText) {
    const std::size_t next = source.parts.back().column + 1;
    const auto is_half_day = [&](auto* row) {
      return is_listed(fold_name(row->cell(next)), "am|pm");
    };
    if (std::ranges::all_of(layout.sample, is_half_day))
      source.parts.push_back({next, TimeSource::kHalfDay});
  }
  if (!flag.empty() && source.parts.empty()) {
    throw InputError(
        phrase("{}: {} is not a time such as 2024-03-15 13:00; name another --time-column, or give "
               "--time-column none with --step",
               layout.head->where(*layout.sample[0], columns[0]),
               quote_cell(layout.sample[0]->cell(columns[0]))));
  }
  for (const TimePart& part : source.parts) {
    for (const std::string& title : layout.columns[part.column].parts) {
      const bool shifted = title.find_first_of("+-0123456789") != std::string::npos;
      source.utc = source.utc || (title_has_word(title, "utc|gmt") && !shifted);
    }
  }
  source.side = side_of_stamps(layout, source);
  return source;
}

}  // namespace firmwatt
