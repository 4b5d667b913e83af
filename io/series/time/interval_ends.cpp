#include "io/series/time/interval_ends.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <initializer_list>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/series/layout/titles.hpp"
#include "io/series/time/axis.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

constexpr std::string_view kEndWords =
    "end|ending|ended|ends|endtime|he|to|until|till|bis|ende|endzeit|fin|hasta|fine|fim|einde";
constexpr std::string_view kStartWords =
    "start|starting|starts|begin|beginning|hb|from|von|beginn|début|debut|inicio|desde";

// As in "Time stamps mark the end of each interval", and unlike "Period ending 30 June".
StampSide side_in_line(const std::string& line) {
  const bool is_about_stamps = title_has_word(
      line, "stamp|stamps|timestamp|timestamps|times|interval|intervals|hour|zeitstempel");
  const bool has_date =
      std::ranges::count_if(line, [](char c) { return c >= '0' && c <= '9'; }) > 3;
  return is_about_stamps && !has_date && title_has_word(line, "end|ending|ende")
             ? side_in_title(line)
             : StampSide::kUnsaid;
}

// Whether some day runs up to 24:00, or to 00:00 under its own date, and none starts at 00:00.
bool days_end_at_midnight(const WrittenTimes& written) {
  const std::vector<double>& clocks = written.seconds;
  bool ends = false;
  std::size_t next_date = 0;
  for (std::size_t i = 0; i < clocks.size(); ++i) {
    const bool starts_date =
        next_date < written.dates.size() && written.dates[next_date].first_row == i;
    next_date += starts_date ? 1 : 0;
    if (clocks[i] == 0 && (written.dates.empty() || starts_date ||
                           clocks[i - 1] < kSecondsPerDay - kSecondsPerHour)) {
      return false;
    }
    // A clock that goes on further counts the time since the start.
    if (clocks[i] > kSecondsPerDay + kSecondsPerHour) return false;
    ends = ends || clocks[i] == 0 || clocks[i] == kSecondsPerDay;
  }
  return ends;
}

}  // namespace

StampSide side_in_title(std::string_view title) {
  const std::string folded = fold_name(title);
  const auto has_any = [&](std::initializer_list<const char*> stems) {
    return std::ranges::any_of(stems,
                               [&](auto* stem) { return folded.find(stem) != std::string::npos; });
  };
  if (title_has_word(title, kStartWords) || has_any({"starttime", "開始", "开始"}))
    return StampSide::kStart;
  return title_has_word(title, kEndWords) || has_any({"hourend", "intervalend", "periodend",
                                                      "timeend", "enddate", "終了", "结束"})
             ? StampSide::kEnd
             : StampSide::kUnsaid;
}

StampSide side_of_stamps(const Layout& layout, const TimeSource& source) {
  StampSide side = StampSide::kUnsaid;
  for (const TimeSource::Part& part : source.parts) {
    const LayoutColumn& column = layout.columns[part.column];
    // The last part has the finest times, so it decides.
    const StampSide said =
        side_in_title(column.parts.empty() ? "" : column.title + " " + column.parts.back());
    if (said != StampSide::kUnsaid) side = said;
  }
  for (const std::string& line : layout.lines_above()) {
    if (side == StampSide::kUnsaid) side = side_in_line(line);
  }
  return side;
}

bool settle_stamps(const TimeSource& source, const std::string& flag, WrittenTimes& written,
                   Series& series) {
  if (flag == "start" || source.parts.empty() || source.monthly || written.has_ranges) return false;
  bool said = !flag.empty() || source.side == StampSide::kEnd;
  const bool has_periods = !written.periods.empty();
  const bool has_hours =
      source.has(TimeSource::kHour) ||
      (source.has(TimeSource::kElapsed) && source.parts[0].scale == kSecondsPerHour);
  if (has_hours && !source.has(TimeSource::kDayOfYear)) {
    const auto [low, high] = std::ranges::minmax(written.seconds);
    // With minutes beside them, such hours reach past 24:00.
    const bool from_one =
        source.has(TimeSource::kMinute)
            ? low >= kSecondsPerHour && high > kSecondsPerDay
            : low == kSecondsPerHour && high >= kSecondsPerDay && high <= kSecondsPerDay + low;
    if (from_one || (said && has_periods && low >= kSecondsPerHour)) {
      for (double& seconds : written.seconds) seconds -= kSecondsPerHour;
      series.marked_ends = true;
      series.notes.emplace_back("Hours count from 1 to 24, so hour 1 starts at 00:00.");
      if (!source.has(TimeSource::kMinute)) return false;
      said = false;
    }
  }
  // A period is counted, and a date without a time names its whole day.
  const bool has_times = written.has_clock || written.dates.empty();
  if (has_periods || (!has_times && flag.empty())) return false;
  return said || (source.side == StampSide::kUnsaid && written.has_clock &&
                  !source.has(TimeSource::kSerial) && !source.has(TimeSource::kDayOfYear) &&
                  days_end_at_midnight(written));
}

void move_to_starts(Series& series, const std::string& flag) {
  std::vector<double> sorted = series.times;
  std::ranges::sort(sorted);
  const Spacing spacing = find_spacing(sorted);
  // Months differ in length, and whichever day stamps one, it is counted as a whole.
  if (spacing.step > 27 * kSecondsPerDay) {
    if (flag.empty()) return;
    throw InputError(phrase("{}: --stamps {} is for steps shorter than a month; leave it out",
                            series.path, flag));
  }
  // Uneven rows are combined by --step, so it is enough that one on a border joins the step before.
  double shift = spacing.regular ? spacing.step : 1e-3;
  // The interval that ends at 10:14 or at 10:14:59 started at 10:00.
  for (const double lack : {1.0, 60.0}) {
    if (spacing.regular && lack < spacing.step / 2 &&
        std::fmod(sorted[0] + lack, spacing.step) == 0)
      shift -= lack;
  }
  const bool marks_middles = flag == "middle";
  if (marks_middles) shift = spacing.regular ? spacing.step / 2 : 0;
  for (double& time : series.times) time -= shift;
  series.marked_ends = true;
  series.notes.push_back(
      fmt::format("The file's times mark the {} of each interval, and are moved back to its start.",
                  marks_middles ? "middle" : "end"));
}

}  // namespace firmwatt
