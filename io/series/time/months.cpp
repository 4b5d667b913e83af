#include "io/series/time/months.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

#include "io/series/layout/titles.hpp"
#include "io/series/time/dates.hpp"
#include "io/series/time/stamp.hpp"

namespace firmwatt {
namespace {

// 0 unless the text is all digits.
int whole_number(std::string_view text) {
  int value = 0;
  const char* end = text.data() + text.size();
  return std::from_chars(text.data(), end, value).ptr == end ? value : 0;
}

}  // namespace

std::optional<int> parse_month(std::string_view cell) {
  constexpr std::string_view kMarks = " -/.,M";
  const std::size_t mark = std::min(cell.find_first_of(kMarks, 1), std::size_t{12});
  if (cell.size() < 6) return std::nullopt;
  std::string_view year = cell.substr(0, mark < cell.size() ? mark : 4);
  std::string_view month = cell.substr(year.size());
  while (!month.empty() && std::string_view(" -/.,").find(month[0]) != std::string_view::npos)
    month.remove_prefix(1);
  if (whole_number(year) < 1900) std::swap(year, month);
  const int named = month_of_name(month);
  const int number = named > 0 ? named : whole_number(month.substr(month.starts_with('M') ? 1 : 0));
  int years = whole_number(year);
  if (named > 0 && year.size() == 2 && (years > 0 || year == "00")) years += century_of(years);
  if (number < 1 || number > 12 || years < 1900 || years >= 2200) return std::nullopt;
  return 12 * years + number - 1;
}

std::vector<double> month_lengths(const Series& series) {
  if (series.time_kind == TimeKind::kElapsed) return {};
  std::vector<double> lengths;
  bool first_days = true;
  bool last_days = true;
  for (std::size_t i = 0; i < series.times.size(); ++i) {
    const date::year_month_day day(day_of_clock(series.clock(i)));
    const date::day last = (day.year() / day.month() / date::last).day();
    first_days = first_days && day.day() == date::day(1);
    last_days = last_days && day.day() == last;
    if (!first_days && !last_days) return {};
    lengths.push_back(static_cast<unsigned>(last) * kSecondsPerDay);
  }
  return lengths;
}

void even_out_months(Series& series) {
  const std::vector<double> lengths = month_lengths(series);
  for (SeriesColumn& column : series.columns) {
    if (column.cumulative || !is_energy_unit(column.unit)) continue;
    for (std::size_t i = 0; i < lengths.size(); ++i)
      column.values[i] *= kSecondsPerMonth / lengths[i];
  }
}

}  // namespace firmwatt
