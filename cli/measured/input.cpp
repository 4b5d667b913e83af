#include "cli/measured/input.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/output/messages.hpp"
#include "cli/series_flags.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

template <typename Number>
Number flag_number(const std::string& text, const std::string& name, Range range) {
  Number value{};
  assign({name, 0, &value, range, "", ""}, {&text, 1}, flag_of(name));
  return value;
}

/// "10" or "10:30", in hours.
double parse_clock_hour(const std::string& text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos) return flag_number<double>(text, "hours", {0, 24});
  return static_cast<double>(
             60 * flag_number<std::uint64_t>(text.substr(0, colon), "hours", {0, 24}) +
             flag_number<std::uint64_t>(text.substr(colon + 1), "hours", {0, 59})) /
         60;
}

Selection::Hours parse_hours_flag(const std::string& text) {
  const std::string advice = fmt::format(
      "--hours: '{}' cannot be used; give two different times of day, such as 10-15 or 9:30-16",
      text);
  const std::size_t dash = text.find('-');
  if (dash == std::string::npos) throw InputError(advice);
  Selection::Hours hours{};
  try {
    hours = {parse_clock_hour(text.substr(0, dash)), parse_clock_hour(text.substr(dash + 1))};
  } catch (const InputError&) {
    throw InputError(advice);
  }
  if (hours.from == hours.to || std::max(hours.from, hours.to) > 24) throw InputError(advice);
  return hours;
}

}  // namespace

std::vector<ExtraFlag> with_measured_flags(std::vector<ExtraFlag> own) {
  own.insert(own.end(),
             {{"from", "TIME", "Use rows from this date or time on"},
              {"to", "TIME", "Use rows before this time, or to the end of this date"},
              {"hours", "A-B", "Use these hours of each day: 10-15 is from 10:00, before 15:00"}});
  for (ExtraFlag& flag : series_flags()) {
    if (std::ranges::count(own, flag.name, &ExtraFlag::name) == 0) own.push_back(std::move(flag));
  }
  return own;
}

void echo_measured_flags(const Request& request, Json& parameters) {
  for (const ExtraFlag& flag : with_measured_flags({})) {
    if (const auto value = request.extra(flag.name)) parameters[flag.name] = *value;
  }
}

std::optional<double> real_flag(const Request& request, const std::string& name, Range range) {
  const auto text = request.extra(name);
  return text ? std::optional(flag_number<double>(*text, name, range)) : std::nullopt;
}

std::optional<std::uint64_t> count_flag(const Request& request, const std::string& name,
                                        Range range) {
  const auto text = request.extra(name);
  return text ? std::optional(flag_number<std::uint64_t>(*text, name, range)) : std::nullopt;
}

std::optional<Floor> floor_flag(const Request& request) {
  const auto text = request.extra("floor");
  if (!text) return std::nullopt;
  if (!text->ends_with('%')) return Floor{flag_number<double>(*text, "floor", {0, 1e30}), false};
  return Floor{flag_number<double>(text->substr(0, text->size() - 1), "floor", {0, 100}) / 100,
               true};
}

std::string MeasuredFile::time_of(std::size_t row) const {
  return format_series_time(
      series,
      std::ranges::lower_bound(series.times, columns[0].seconds[row]) - series.times.begin());
}

MeasuredFile read_measured(const std::string& path, const std::vector<std::string>& columns,
                           const Request& request, const std::string& column_flag) {
  Selection selection;
  if (const auto hours = request.extra("hours")) selection.hours = parse_hours_flag(*hours);
  SeriesOptions options = series_options(request);
  options.column_flag = column_flag;
  MeasuredFile file{read_series(path, columns, options), {}, {}};
  const Series& series = file.series;
  const std::size_t rows = series.times.size();
  if (const auto from = request.extra("from"))
    selection.from = parse_series_time(series, *from, "--from");
  if (const auto to = request.extra("to"))
    selection.to = parse_series_time(series, *to, "--to", true);
  for (const SeriesColumn& column : series.columns) {
    Readings readings{column.values, series.times, std::vector<double>(rows), series.step_seconds,
                      column.to_kilowatts.value_or(1)};
    for (std::size_t row = 0; row < rows; ++row) readings.clock[row] = series.clock(row);
    try {
      file.columns.push_back(select_rows(std::move(readings), selection));
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}, which runs from {} to {}: {}", path,
                                   format_series_time(series, 0),
                                   format_series_time(series, rows - 1), error.what()));
    }
  }
  file.understood = describe_series(series);
  if (const std::size_t kept = file.columns[0].values.size(); kept < rows) {
    file.understood.push_back(fmt::format("Selected {} of {} rows, from {} to {}.", kept, rows,
                                          file.time_of(0), file.time_of(kept - 1)));
  }
  if (selection.hours && series.time_kind == TimeKind::kElapsed)
    file.understood.emplace_back("With no dates, --hours takes time 0 as midnight.");
  return file;
}

void warn_of_unknown_units(const MeasuredFile& file, const Request& request) {
  std::vector<std::string> titles;
  for (const SeriesColumn& column : file.series.columns) {
    if (!column.to_kilowatts) titles.push_back(column.title);
  }
  if (titles.empty()) return;
  warn(request, fmt::format("no unit of power is known for '{}', so kW is assumed; --unit sets it",
                            fmt::join(titles, "', '")));
}

Json series_json(const MeasuredFile& file, std::size_t column) {
  const Series& series = file.series;
  const SeriesColumn& read = series.columns[column];
  return {{"rows", series.rows},
          {"numeric", read.written.numeric},
          {"mean", read.written.mean},
          {"min", read.written.min},
          {"max", read.written.max},
          {"step_seconds", series.step_seconds},
          {"column", read.title},
          {"unit", read.unit.empty() ? Json() : Json(read.unit)},
          {"kilowatts_per_unit", file.columns[column].kilowatts_per_unit},
          {"header_line", series.header_line},
          {"time_column", series.time_column.empty() ? Json() : Json(series.time_column)},
          {"selected_rows", file.columns[column].values.size()},
          {"understood", fmt::to_string(fmt::join(file.understood, "\n"))}};
}

}  // namespace firmwatt
