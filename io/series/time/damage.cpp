#include "io/series/time/damage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/parameters/quoting.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {

date::year_month_day with_swap_undone(const date::year_month_day& day) {
  if (day.day() > date::day(12)) return day;
  return {day.year(), date::month(static_cast<unsigned>(day.day())),
          date::day(static_cast<unsigned>(day.month()))};
}

void refuse_swapped_dates(const CalendarDates& dates, const WrittenTimes& written,
                          const std::string& flag, const Series& series) {
  const auto touch = [](const auto& a, const auto& b) {
    return std::abs(day_number(a) - day_number(b)) == 1;
  };
  std::size_t joined = 0;
  std::size_t broken = 0;
  std::size_t mended = 0;
  std::size_t mended_past_first = 0;  // Monthly rows stand on the first.
  std::size_t place = 0;
  bool meets_late_day = false;
  for (std::size_t i = 1; i < dates.size(); ++i) {
    const bool as_written = touch(dates[i - 1], dates[i]);
    const bool swapped = touch(with_swap_undone(dates[i - 1]), with_swap_undone(dates[i]));
    if (as_written) ++(swapped ? joined : broken);
    if (as_written || !swapped) continue;
    if (mended++ == 0) place = i;
    mended_past_first += dates[i].day() > date::day(1) ? 1 : 0;
    meets_late_day = meets_late_day || std::max(dates[i - 1].day(), dates[i].day()) > date::day(12);
  }
  if (mended == 0 || 2 * (joined + broken + mended) < dates.size()) return;
  const bool some_rows =
      (broken == 0 && meets_late_day) || (mended_past_first >= 3 && joined + broken > 0);
  const bool all_rows =
      broken == 0 && flag.empty() &&
      (mended_past_first >= 2 || (mended >= 2 && written.seconds.size() > 2 * dates.size()));
  if (!some_rows && !all_rows) return;
  const auto text = [](const date::year_month_day& day) {
    return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(day.year()),
                       static_cast<unsigned>(day.month()), static_cast<unsigned>(day.day()));
  };
  throw InputError(fmt::format(
      "{}, line {}: the date leaps from {} to {}, but would be the next day with day and month "
      "swapped, as a spreadsheet does where both are 12 or less; {}",
      series.path, written.lines[written.dates[place].first_row], text(dates[place - 1]),
      text(dates[place]),
      broken > 0 ? "export the file again"
      : some_rows
          ? phrase("export the file again, or give --date-order swapped to swap those back")
          : phrase("give --date-order swapped to swap them back, or the order in which they are "
                   "written, such as --date-order ymd")));
}

void refuse_clock_without_half_days(const WrittenTimes& written, const Series& series) {
  const std::vector<double>& seconds = written.seconds;
  if (std::ranges::any_of(seconds, [](double time) {
        return time < kSecondsPerHour || time >= 13 * kSecondsPerHour;
      }))
    return;
  for (std::size_t i = 1, run = 1; i < seconds.size(); ++i) {
    if (run < written.dates.size() && written.dates[run].first_row == i) {
      ++run;
    } else if (std::abs(seconds[i] - seconds[i - 1]) >= 11 * kSecondsPerHour &&
               std::abs(seconds[i] - seconds[i - 1]) < 12 * kSecondsPerHour) {
      throw InputError(
          phrase("{}, line {}: the clock goes from 12 to 1 with no AM or PM; export 24-hour "
                 "times, or give --time-column none with --step",
                 series.path, written.lines[i]));
    }
  }
}

void refuse_rounded_serial_days(const WrittenTimes& written, const Series& series) {
  const auto on_grid = [&](double days) {
    return std::ranges::all_of(
        written.seconds, [&](double time) { return std::fmod(time, days * kSecondsPerDay) == 0; });
  };
  if (!on_grid(0.01) || on_grid(0.25)) return;
  throw InputError(
      phrase("{}: the serial days in {} have two decimals, too few for a time of day; export "
             "more, or give --time-column none with --step",
             series.path, quote_cell(series.time_column)));
}

}  // namespace firmwatt
