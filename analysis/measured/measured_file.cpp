#include "analysis/measured/measured_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {

std::string MeasuredFile::time_of(std::size_t row) const {
  return format_series_time(
      series,
      std::ranges::lower_bound(series.times, columns[0].seconds[row]) - series.times.begin());
}

Selection TypedSelection::in(const Series& series) const {
  Selection selection{.hours = hours};
  if (from) selection.from = parse_series_time(series, *from, phrase("--from"));
  if (to) selection.to = parse_series_time(series, *to, phrase("--to"), true);
  return selection;
}

MeasuredFile measured_file(Series read, const Selection& selection) {
  MeasuredFile file{std::move(read), {}, {}};
  const Series& series = file.series;
  const std::size_t rows = series.times.size();
  for (const SeriesColumn& column : series.columns) {
    Readings readings{column.values, series.times, std::vector<double>(rows), series.step_seconds,
                      column.to_kilowatts.value_or(1)};
    for (std::size_t row = 0; row < rows; ++row) readings.clock[row] = series.clock(row);
    try {
      file.columns.push_back(select_rows(std::move(readings), selection));
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("{}, which runs {}: {}", series.path, period_text(series), error.what()));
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

}  // namespace firmwatt
