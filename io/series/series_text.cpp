#include <fmt/format.h>

#include <algorithm>

#include "firmwatt/errors.hpp"
#include "io/series/layout/titles.hpp"
#include "io/series/series.hpp"
#include "io/series/time/dates.hpp"
#include "io/series/time/months.hpp"
#include "io/series/time/stamp.hpp"
#include "io/series/time/zone.hpp"
#include "io/table/cells.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {
namespace {

std::string describe_column(const SeriesColumn& column, std::size_t rows) {
  const auto unit = parse_power_unit(column.unit);
  std::string text = fmt::format("Column {}", quote_cell(column.title, 120));
  if (column.unit.empty()) text += " has no unit in the file (--unit gives one)";
  if (!column.unit.empty()) text += " is in " + (unit ? unit->name : quote_cell(column.unit));
  if (unit && unit->energy) text += " per step";
  if (rows > column.written.numeric)
    text += ", with " + count_of(rows - column.written.numeric, "missing value");
  return text + ".";
}

std::optional<double> clock_of_date(const Series& series, const Stamp& stamp, bool end_of_day) {
  const auto [year, month, day] = stamp.date.fields;
  if (stamp.date.form != WrittenDate::kYearFirst || month > 12 || day > 31) return std::nullopt;
  const date::month_day in_year = date::month(month) / date::day(day);
  date::year_month_day today = date::year(year) / in_year;
  if (series.time_kind == TimeKind::kYearless || year == 0) {
    // The first such date that is not before the series, unless the series never gets there.
    const date::year_month_day first(day_of_clock(series.clock(0)));
    const date::year_month_day last(day_of_clock(series.clock(series.times.size() - 1)));
    today = first.year() / in_year;
    if (today < first && (first.year() + date::years(1)) / in_year <= last) today += date::years(1);
  }
  if (!today.ok()) return std::nullopt;
  const double clock =
      day_number(today) * kSecondsPerDay + stamp.seconds.value_or(end_of_day ? kSecondsPerDay : 0);
  if (!stamp.offset || series.time_kind != TimeKind::kZoned) return clock;
  const double time = clock - *stamp.offset;
  const auto row = static_cast<std::size_t>(
      std::lower_bound(series.times.begin(), series.times.end() - 1, time) - series.times.begin());
  return time + (series.clock(row) - series.times[row]);
}

}  // namespace

std::vector<std::string> describe_series(const Series& series) {
  const std::string& zone = series.zone.name;
  std::vector<std::string> lines{
      fmt::format("{}; {}{}; step {}.",
                  series.header_line > 0 ? fmt::format("Header on line {}", series.header_line)
                                         : "No header line",
                  series.time_column.empty() ? "no time column"
                                             : "time from " + quote_cell(series.time_column),
                  zone.empty() ? "" : " in " + zone, format_step(series.step_seconds)),
      fmt::format("{} rows {}{}.", series.rows, period_text(series),
                  series.gaps == 0
                      ? ""
                      : ", with " + count_of(series.gaps, "gap") +
                            (series.gaps == 1 ? " or uneven step" : " or uneven steps"))};
  for (const SeriesColumn& column : series.columns)
    lines.push_back(describe_column(column, series.rows));
  lines.insert(lines.end(), series.notes.begin(), series.notes.end());
  return lines;
}

double parse_series_time(const Series& series, std::string_view text, std::string_view flag,
                         bool end_of_day) {
  std::optional<double> clock;
  if (series.time_kind == TimeKind::kElapsed) {
    const std::string_view number =
        trim_cell(text.substr(0, text.size() - (text.ends_with('h') ? 1 : 0)));
    const auto hours = parse_cell_number(number, DecimalMark::kPoint);
    const auto stamp = parse_stamp(text);
    if (stamp && stamp->date.form == WrittenDate::kNone) clock = stamp->seconds;
    if (hours) clock = *hours * kSecondsPerHour;
  } else {
    auto stamp = parse_stamp(text);
    if (series.time_kind == TimeKind::kYearless &&
        (!stamp || stamp->date.form != WrittenDate::kYearFirst)) {
      stamp = parse_stamp(fmt::format("2000-{}", text));
    }
    if (stamp) clock = clock_of_date(series, *stamp, end_of_day);
  }
  if (clock) return *clock;
  throw InputError(fmt::format(
      "{} is {}; give {}, since {} runs {}", flag, quote_cell(text),
      series.time_kind == TimeKind::kElapsed
          ? "a number of hours"
          : (series.time_kind == TimeKind::kYearless ? "MM-DD or 'MM-DD hh:mm'"
                                                     : "YYYY-MM-DD or 'YYYY-MM-DD hh:mm'"),
      series.path, period_text(series)));
}

std::string format_series_time(const Series& series, std::size_t row) {
  if (series.time_kind == TimeKind::kElapsed)
    return fmt::format("{:.10g} h", series.times[row] / kSecondsPerHour);
  const double clock = std::round(series.clock(row) * 1000) / 1000;
  const date::year_month_day day(day_of_clock(clock));
  const auto ms =
      std::llround((clock - std::floor(clock / kSecondsPerDay) * kSecondsPerDay) * 1000);
  std::string text = series.time_kind == TimeKind::kYearless
                         ? ""
                         : fmt::format("{:04}-", static_cast<int>(day.year()));
  text += fmt::format("{:02}-{:02}T{:02}:{:02}:{:02}", static_cast<unsigned>(day.month()),
                      static_cast<unsigned>(day.day()), ms / 3'600'000, ms / 60'000 % 60,
                      ms / 1000 % 60);
  if (ms % 1000 != 0) text += fmt::format(".{:03}", ms % 1000);
  if (series.time_kind != TimeKind::kZoned) return text;
  if (series.clock_offsets.empty()) return text + "Z";
  return text + offset_text(series.clock_offsets[row]);
}

std::string period_text(const Series& series) {
  return fmt::format("from {} to {}", format_series_time(series, 0),
                     format_series_time(series, series.times.size() - 1));
}

std::string format_step(double seconds) {
  if (seconds == kSecondsPerMonth) return "1 month";
  if (std::fmod(seconds, kSecondsPerHour) == 0)
    return fmt::format("{:g} h", seconds / kSecondsPerHour);
  if (std::fmod(seconds, 60) == 0) return fmt::format("{:g} min", seconds / 60);
  return fmt::format("{:g} s", seconds);
}

}  // namespace firmwatt
