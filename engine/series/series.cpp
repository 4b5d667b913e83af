#include "engine/series/series.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <ctime>

#include "engine/table/table.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

double plain_series_time(std::string_view text, const std::string& place) {
  if (const auto hours = parse_cell_number(text, DecimalMark::kPoint)) return *hours * 3600;
  std::tm t{};
  if (std::sscanf(std::string(text).c_str(), "%d-%d-%d%*c%d:%d:%d", &t.tm_year, &t.tm_mon,
                  &t.tm_mday, &t.tm_hour, &t.tm_min, &t.tm_sec) < 3) {
    throw InputError(fmt::format("{}: {} is not an ISO time", place, quote_cell(text)));
  }
  t.tm_year -= 1900;
  t.tm_mon -= 1;
  return static_cast<double>(timegm(&t));
}

}  // namespace

Series read_series(const std::string& path, const std::vector<std::string>& column_names,
                   const SeriesOptions& options) {
  const Table table = read_table(path, {column_names.begin(), column_names.end()});
  if (table.rows.size() < 2) throw InputError(path + ": a series needs two rows");
  Series series;
  series.path = path;
  series.rows = table.rows.size();
  series.header_line = table.header_line;
  series.time_column = table.columns[0].title;
  if (!is_number_cell(table.rows[0].cell(0))) series.time_kind = TimeKind::kLocal;
  for (const GridRow& row : table.rows) {
    series.times.push_back(plain_series_time(row.cell(0), table.where(row, 0)));
  }
  series.step_seconds = series.times[1] - series.times[0];
  for (const std::string& name : column_names) {
    const auto index = table.find_column({name});
    if (!index) throw InputError(fmt::format("{}: no column is named {}", path, quote_cell(name)));
    SeriesColumn& column = series.columns.emplace_back();
    column.title = table.columns[*index].title;
    const DecimalMark mark = decimal_mark(table, {*index}, {options.decimal});
    for (const GridRow& row : table.rows) {
      column.values.push_back(number_at(table, row, *index, mark));
      column.written.mean += column.values.back() / static_cast<double>(series.rows);
    }
    column.written.numeric = series.rows;
    column.written.min = std::ranges::min(column.values);
    column.written.max = std::ranges::max(column.values);
  }
  return series;
}

std::vector<std::string> describe_series(const Series& series) {
  return {fmt::format("Header on line {}; time from {}; step {}.", series.header_line,
                      quote_cell(series.time_column), format_step(series.step_seconds))};
}

double parse_series_time(const Series&, std::string_view text, std::string_view flag,
                         bool end_of_day) {
  return plain_series_time(text, std::string(flag)) + (end_of_day && text.size() == 10 ? 86400 : 0);
}

std::string format_series_time(const Series& series, std::size_t row) {
  if (series.time_kind == TimeKind::kElapsed)
    return fmt::format("{:g} h", series.times[row] / 3600);
  const auto time = static_cast<std::time_t>(series.clock(row));
  std::tm t{};
  std::string text(32, ' ');
  text.resize(std::strftime(text.data(), text.size(), "%FT%T", gmtime_r(&time, &t)));
  return text;
}

std::string format_step(double seconds) { return fmt::format("{:g} s", seconds); }

}  // namespace firmwatt
