#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/series/time/axis.hpp"
#include "io/series/time/clock_changes.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {
namespace {

constexpr std::string_view kSeveralSeriesAdvice =
    "if the file holds several series, pick one with --where COLUMN=VALUE, or name a block "
    "as the column, by its caption or as 'block 2'; otherwise name the right --time-column, or "
    "give --time-column none with --step";

template <typename Change>
void change_rows(Series& series, std::vector<std::uint32_t>& lines, Change change) {
  change(series.times);
  change(lines);
  if (!series.clock_offsets.empty()) change(series.clock_offsets);
  for (SeriesColumn& column : series.columns) change(column.values);
}

// Keeps the first row of each time, and fills its missing values from the others.
std::vector<std::uint32_t> without_repeats(Series& series, const std::vector<std::uint32_t>& lines,
                                           const std::vector<std::uint32_t>& order) {
  std::vector<std::uint32_t> kept;
  std::size_t conflicts = 0;
  std::string first_conflict;
  for (const std::uint32_t row : order) {
    if (kept.empty() || series.times[row] != series.times[kept.back()]) {
      kept.push_back(row);
      continue;
    }
    bool differs = false;
    for (SeriesColumn& column : series.columns) {
      double& value = column.values[kept.back()];
      if (std::isnan(value)) value = column.values[row];
      differs = differs || std::abs(value - column.values[row]) > 0;
    }
    if (differs && conflicts++ == 0) {
      first_conflict = fmt::format("lines {} and {}", lines[kept.back()], lines[row]);
    }
  }
  series.repeated_rows = order.size() - kept.size();
  if (conflicts > 2 && 10 * conflicts > order.size()) {
    throw InputError(fmt::format("{}: {} rows repeat a time with another value, first on {}; {}",
                                 series.path, conflicts, first_conflict,
                                 phrase(kSeveralSeriesAdvice)));
  }
  if (series.repeated_rows > 0) {
    series.notes.push_back(
        fmt::format("Left out for repeating a time: {}{}.", count_of(series.repeated_rows, "row"),
                    conflicts == 0 ? ""
                                   : fmt::format(", {} of them with another value (first on {})",
                                                 conflicts, first_conflict)));
  }
  return kept;
}

}  // namespace

void order_rows(Series& series, std::vector<std::uint32_t> lines, const SeriesOptions& options) {
  const std::vector<double>& times = series.times;
  std::ptrdiff_t trend = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    trend += (times[i] > times[i - 1] ? 1 : 0) - (times[i] < times[i - 1] ? 1 : 0);
  }
  if (trend < 0) {
    change_rows(series, lines, [](auto& rows) { std::reverse(rows.begin(), rows.end()); });
    series.notes.emplace_back("The newest row comes first.");
  }
  place_on_time_line(series, lines, options);
  if (std::ranges::adjacent_find(times, std::greater_equal()) == times.end()) return;

  std::vector<std::uint32_t> order(times.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, [&](std::uint32_t a, std::uint32_t b) {
    return std::pair(times[a], lines[a]) < std::pair(times[b], lines[b]);
  });
  order = without_repeats(series, lines, order);
  if (!std::ranges::is_sorted(order)) {
    // Blocks that are merely out of place join at their ends; different series weave together.
    std::size_t falls = 0;
    std::size_t weaves = 0;
    for (std::size_t i = 1; i < times.size(); ++i) falls += times[i] < times[i - 1] ? 1 : 0;
    for (std::size_t i = 1; i < order.size(); ++i) weaves += order[i] < order[i - 1] ? 1 : 0;
    const auto fall = std::ranges::is_sorted_until(times) - times.begin();
    const std::uint32_t line = lines[std::min(static_cast<std::size_t>(fall), lines.size() - 1)];
    if (falls > 0 && weaves > 2 * falls + 1) {
      throw InputError(
          fmt::format("{}, line {}: the time goes back, and covers the same span again; {}",
                      series.path, line, phrase(kSeveralSeriesAdvice)));
    }
    series.notes.push_back(
        fmt::format("Rows are out of order from line {}, and were sorted by time.", line));
  }
  change_rows(series, lines, [&](auto& rows) {
    auto ordered = rows;
    ordered.resize(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) ordered[i] = rows[order[i]];
    rows = std::move(ordered);
  });
}

}  // namespace firmwatt
