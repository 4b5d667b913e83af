#include <date/date.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "engine/parameters/quoting.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/series/time/damage.hpp"
#include "io/series/time/interval_ends.hpp"

namespace firmwatt {
namespace {

constexpr date::year kNoYear{0};
// Dates without a year are placed in this one, unless they include a 29 February.
constexpr int kNominalYear = 2001;

date::year_month_day in_order(const WrittenDate& written, std::string_view order) {
  if (written.form == WrittenDate::kYearFirst) order = "ymd";
  if (written.form == WrittenDate::kYearLast && order == "ymd") order = "mdy";
  const auto field = [&](char name) { return written.fields.at(order.find(name)); };
  int year = field('y');
  if (written.form == WrittenDate::kShortYear) year += century_of(year);
  const auto small = [&](char name) { return std::min<unsigned>(field(name), 99); };
  return {date::year(year), date::month(small('m')), date::day(small('d'))};
}

struct DateReading {
  std::string_view order;
  CalendarDates dates;  ///< Up to the first that does not exist.

  [[nodiscard]] int typical_jump() const {
    std::vector<int> jumps{0};
    for (std::size_t i = 1; i < dates.size(); ++i) {
      jumps.push_back(std::abs(day_number(dates[i]) - day_number(dates[i - 1])));
    }
    std::ranges::sort(jumps);
    return jumps[jumps.size() / 2];
  }
};

CalendarDates settle_date_order(const WrittenTimes& written, const std::string& flag,
                                Series& series) {
  const auto& runs = written.dates;
  const auto place = [&](std::size_t run) {
    return fmt::format(
        "{}, line {}: the date {}", series.path, written.lines[runs[run].first_row],
        fmt::join(runs[run].date.fields.begin(),
                  runs[run].date.fields.end() - (runs[run].date.fields[2] == 0 ? 1 : 0), "/"));
  };
  std::vector<DateReading> readings;
  std::size_t furthest = 0;
  for (const std::string_view order : {"dmy", "mdy", "ymd"}) {
    if (!flag.empty() && flag != order) continue;
    DateReading reading{order, {}};
    for (const auto& run : runs) {
      const auto day = in_order(run.date, order);
      if (!day.ok()) break;
      reading.dates.push_back(day);
    }
    furthest = std::max(furthest, reading.dates.size());
    if (reading.dates.size() == runs.size() &&
        std::ranges::count(readings, reading.dates, &DateReading::dates) == 0) {
      readings.push_back(std::move(reading));
    }
  }
  if (readings.empty()) {
    throw InputError(fmt::format(
        "{} does not exist {}", place(furthest),
        flag.empty() ? "in the order of day and month that the rows above have; correct it"
                     : phrase("with --date-order ") + flag));
  }
  // The year is not the number that changes from one date to the next.
  const auto by_years = [](const DateReading& reading) { return reading.typical_jump() >= 365; };
  if (!std::ranges::all_of(readings, by_years)) std::erase_if(readings, by_years);
  // Dots mean that the day comes first, unless the rows run on better another way.
  if (runs[0].date.dotted && readings[0].order == "dmy" &&
      std::ranges::min_element(readings, {}, &DateReading::typical_jump) == readings.begin()) {
    readings.resize(1);
  }
  if (readings.size() > 1) {
    const auto differ = std::ranges::mismatch(readings[0].dates, readings[1].dates).in1;
    std::vector<std::string_view> orders(readings.size());
    std::ranges::transform(readings, orders.begin(), &DateReading::order);
    throw InputError(
        phrase("{} can be read in more than one order, and no row settles it; give --date-order {}",
               place(static_cast<std::size_t>(differ - readings[0].dates.begin())),
               fmt::join(orders, phrase(" or --date-order "))));
  }
  if (runs[0].date.form != WrittenDate::kYearFirst) {
    const char first = readings[0].order[0];
    series.notes.push_back(fmt::format("Dates have the {} first.",
                                       first == 'd' ? "day" : (first == 'm' ? "month" : "year")));
  }
  return std::move(readings[0].dates);
}

// A typical year takes each month from another year.
bool is_typical_year(const CalendarDates& dates) {
  std::size_t seams = 0;
  for (std::size_t i = 1; i < dates.size(); ++i) {
    if (dates[i].month() < dates[i - 1].month()) return false;
    if (dates[i].year() == dates[i - 1].year()) continue;
    if (dates[i].month() != dates[i - 1].month() + date::months(1) ||
        dates[i - 1].day() < date::day(28) || dates[i].day() != date::day(1)) {
      return false;
    }
    ++seams;
  }
  return seams > 0;
}

void place_in_nominal_year(CalendarDates& dates) {
  int years = 0;
  int first_year = kNominalYear;
  std::vector<int> passed;
  for (std::size_t i = 0; i < dates.size(); ++i) {
    if (i > 0 && dates[i - 1].month() == date::December && dates[i].month() == date::January)
      ++years;
    if (i > 0 && dates[i - 1].month() == date::January && dates[i].month() == date::December)
      --years;
    if (dates[i].month() / dates[i].day() == date::February / 29)
      first_year = kNominalYear - 1 - years;
    passed.push_back(years);
  }
  for (std::size_t i = 0; i < dates.size(); ++i) {
    dates[i] = date::year(first_year + passed[i] % 1000) / dates[i].month() / dates[i].day();
  }
}

// The periods share the day, or the hour, equally; how many there are shows where they start again.
void add_periods(const TimeSource& source, const SeriesOptions& options, WrittenTimes& written,
                 Series& series) {
  const std::vector<double>& periods = written.periods;
  const double first = std::ranges::min(periods) == 0 ? 0 : 1;
  std::map<double, std::size_t> counts;
  for (std::size_t i = 1; i < periods.size(); ++i) {
    if (std::abs(periods[i] - periods[i - 1]) > 1 &&
        std::min(periods[i], periods[i - 1]) == first) {
      ++counts[std::max(periods[i], periods[i - 1]) - first + 1];
    }
  }
  const double count = counts.empty() ? 0 : std::ranges::max_element(counts, {}, [](auto& entry) {
                                              return entry.second;
                                            })->first;
  const bool of_hour = source.has(TimeSource::kHour) && std::ranges::max(periods) <= 12;
  const double length = count > 0 ? (of_hour ? kSecondsPerHour : kSecondsPerDay) / count : 0;
  const bool is_plain = length > 0 && std::fmod(kSecondsPerHour, length) == 0;
  if (!is_plain && options.step.empty()) {
    throw InputError(phrase(
        "{}: the file does not show how long a period in {} is; give --step, such as --step 30min",
        series.path, quote_cell(series.time_column)));
  }
  const double step = is_plain ? length : parse_step(options.step);
  for (std::size_t i = 0; i < periods.size(); ++i) {
    written.seconds[i] = (of_hour ? written.seconds[i] : 0) + (periods[i] - first) * step;
  }
}

// Times of day without dates start again at each midnight.
void count_midnights(std::vector<double>& seconds) {
  std::size_t falls = 0;
  for (std::size_t i = 1; i < seconds.size(); ++i) falls += seconds[i] < seconds[i - 1] ? 1 : 0;
  const double direction = 2 * falls > seconds.size() ? -1 : 1;
  double shift = 0;
  for (std::size_t i = 1; i < seconds.size(); ++i) {
    if (direction * (seconds[i - 1] - shift - seconds[i]) > kSecondsPerHour)
      shift += direction * kSecondsPerDay;
    seconds[i] += shift;
  }
  for (double& time : seconds) time -= std::min(shift, 0.0);
}

void add_dates(const SeriesOptions& options, WrittenTimes& written, Series& series) {
  const bool swapped = options.date_order == "swapped";
  CalendarDates dates = settle_date_order(written, swapped ? "" : options.date_order, series);
  if (swapped) {
    std::ranges::transform(dates, dates.begin(), with_swap_undone);
    series.notes.emplace_back("Day and month were swapped back where both are 12 or less.");
  }
  refuse_swapped_dates(dates, written, options.date_order, series);
  refuse_clock_without_half_days(written, series);
  const bool typical = is_typical_year(dates);
  if (typical || std::ranges::count(dates, kNoYear, &date::year_month_day::year) > 0) {
    place_in_nominal_year(dates);
    series.time_kind = TimeKind::kYearless;
    if (typical)
      series.notes.emplace_back("The months come from different years, and were joined into one.");
  }
  // Rows that share a date and have no time of day follow each other by --step.
  const double step = written.has_clock || options.step.empty() ? 0 : parse_step(options.step);
  for (std::size_t run = 0; run < dates.size(); ++run) {
    const std::size_t first = written.dates[run].first_row;
    const std::size_t end =
        run + 1 < dates.size() ? written.dates[run + 1].first_row : written.seconds.size();
    const double midnight = day_number(dates[run]) * kSecondsPerDay;
    for (std::size_t i = first; i < end; ++i) {
      written.seconds[i] +=
          midnight + (step < kSecondsPerDay ? step * static_cast<double>(i - first) : 0);
    }
    // Some exports write the midnight that ends a day as 00:00 of that day.
    if (end - first > 2 && written.seconds[end - 1] == midnight &&
        written.seconds[end - 2] >= midnight + 23 * kSecondsPerHour) {
      written.seconds[end - 1] += kSecondsPerDay;
    }
  }
}

}  // namespace

void resolve_times(const TimeSource& source, const SeriesOptions& options, WrittenTimes& written,
                   Series& series) {
  const bool dated =
      !written.dates.empty() || source.has(TimeSource::kEpoch) || source.has(TimeSource::kSerial);
  const bool zoned = source.utc || source.has(TimeSource::kEpoch) || !written.offsets.empty();
  series.time_kind = !dated ? TimeKind::kElapsed : (zoned ? TimeKind::kZoned : TimeKind::kLocal);
  if (dated && zoned) {
    series.zone.source = SeriesZone::kStamps;
    if (std::ranges::all_of(written.offsets, [](std::int32_t offset) { return offset == 0; }))
      series.zone.name = "UTC";
  }
  const bool marks_ends = settle_stamps(source, options.stamps, written, series);
  if (!written.periods.empty()) add_periods(source, options, written, series);
  if (!written.dates.empty()) add_dates(options, written, series);
  if (!dated && written.has_clock) count_midnights(written.seconds);
  if (source.has(TimeSource::kSerial)) {
    refuse_rounded_serial_days(written, series);
    series.notes.emplace_back("Times are a spreadsheet's serial days.");
  }
  series.times = std::move(written.seconds);
  for (std::size_t i = 0; i < written.offsets.size(); ++i) series.times[i] -= written.offsets[i];
  if (marks_ends) move_to_starts(series, options.stamps);
  series.says_stamps = series.marked_ends || !options.stamps.empty() || written.has_ranges ||
                       source.side != StampSide::kUnsaid || !written.periods.empty();
  if (std::ranges::any_of(written.offsets, [](std::int32_t offset) { return offset != 0; })) {
    series.clock_offsets = std::move(written.offsets);
  }
}

}  // namespace firmwatt
