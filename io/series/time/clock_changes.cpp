#include "io/series/time/clock_changes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/parameters/wording.hpp"
#include "engine/processes/site/calendar.hpp"
#include "firmwatt/errors.hpp"
#include "io/series/time/axis.hpp"
#include "io/series/time/daily_shape.hpp"
#include "io/series/time/dates.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {
namespace {

/// A file that counts the hours of each day shows a change only at the day's end.
constexpr double kLatestSignOfChange = 25 * kSecondsPerHour;

// The Sundays on which Europe, North America, Australia and New Zealand change their clocks.
bool clocks_may_change(double clock, bool forward) {
  const double hour = hour_of_day(clock);
  date::sys_days day = day_of_clock(clock);
  // Where hours or periods are counted, the short or long day shows only at its end.
  if (hour == 0 && date::weekday(day) == date::Monday) day -= date::days(1);
  if (hour > 4.25 || date::weekday(day) != date::Sunday) return false;
  const date::year_month_day today(day);
  const auto week = (static_cast<unsigned>(today.day()) + 6) / 7;
  const bool last = date::year_month_day(day + date::days(7)).month() != today.month();
  const date::month month = today.month();
  if (month == date::April) return week == 1;
  if (!forward) return (month == date::October && last) || (month == date::November && week == 1);
  return (month == date::March && (last || week == 2)) || (month == date::September && last) ||
         (month == date::October && week == 1);
}

/// The first row after a skipped or a repeated hour.
struct WrittenJump {
  std::size_t row;
  std::int32_t seconds;
};

/// The jumps of the written times that look like summer time, where the zone is not known.
std::vector<WrittenJump> likely_jumps(const std::vector<double>& clocks, double step) {
  std::vector<WrittenJump> jumps;
  for (std::size_t i = 1; step <= kSecondsPerHour && i < clocks.size(); ++i) {
    const double jump = clocks[i] - clocks[i - 1] - step;
    if (std::abs(std::abs(jump) - kSecondsPerHour) <= step / 10 &&
        (jumps.empty() || std::abs(clocks[i] - clocks[jumps.back().row]) > 2 * kSecondsPerDay) &&
        clocks_may_change(clocks[i], jump > 0))
      jumps.push_back({i, jump > 0 ? 3600 : -3600});
  }
  return jumps;
}

void undo_likely_jumps(Series& series, const std::vector<std::uint32_t>& lines, double step) {
  const std::vector<WrittenJump> jumps = likely_jumps(series.times, step);
  if (jumps.empty()) return;
  series.clock_offsets.resize(series.times.size());
  std::int32_t offset = 0;
  auto next = jumps.begin();
  for (std::size_t row = 0; row < series.times.size(); ++row) {
    if (next != jumps.end() && next->row == row) offset += (next++)->seconds;
    series.clock_offsets[row] = offset;
    series.times[row] -= offset;
  }
  series.notes.push_back(fmt::format(
      "The clocks change for daylight saving at line {}{}.", lines[jumps[0].row],
      jumps.size() > 1 ? fmt::format(", and {} after it", count_of(jumps.size() - 1, "time"))
                       : ""));
}

/// The place of the change that is nearest to a clock, if one lies within `reach` seconds.
std::optional<std::size_t> change_near(std::span<const ClockChange> changes, double clock,
                                       double reach) {
  const auto next = std::ranges::lower_bound(changes, clock - reach, {}, &ClockChange::clock);
  if (next == changes.end() || next->clock > clock + reach) return std::nullopt;
  return static_cast<std::size_t>(next - changes.begin());
}

/// For each of a zone's changes, the first row after the file's own jump, if it makes one.
std::vector<std::optional<std::size_t>> rows_of_jumps(const std::vector<double>& clocks,
                                                      std::span<const ClockChange> changes,
                                                      double step) {
  std::vector<std::optional<std::size_t>> rows(changes.size());
  for (std::size_t row = 1; row < clocks.size(); ++row) {
    const double expected = clocks[row - 1] + step;
    const double jump = clocks[row] - expected;
    if (std::abs(jump) <= step / 10) continue;
    const auto index = change_near(changes, expected, kLatestSignOfChange);
    if (!index) continue;
    const ClockChange& change = changes[*index];
    // Stamps that mark ends may jump one step early or late.
    const bool is_on_time = std::abs(expected - change.clock) <= 1.1 * step;
    const bool ends_day = expected > change.clock && hour_of_day(clocks[row] + step / 10) < 0.2;
    const bool fits = std::abs(jump - change.jump) <= step / 10;
    // Rows may be missing within a repeated hour.
    const bool goes_back =
        jump < -step / 2 && jump > change.jump && std::abs(expected - change.clock) <= -change.jump;
    if (!rows[*index] && ((fits && (is_on_time || ends_day)) || goes_back)) rows[*index] = row;
  }
  return rows;
}

/// A zone beside a file's written times.
class ZoneFit {
 public:
  ZoneFit(const std::vector<double>& clocks, const TimeZone& zone, double step) : clocks_(clocks) {
    const auto [first, last] = std::ranges::minmax(clocks);
    offsets_ = {zone.offset_at(first - kSecondsPerDay)};
    for (const auto& change : zone.changes(first - kSecondsPerDay, last + kSecondsPerDay)) {
      changes_.push_back({change.time + change.before, change.after - change.before});
      offsets_.push_back(change.after);
    }
    jump_rows_ = rows_of_jumps(clocks, changes_, step);
    for (const WrittenJump& jump : likely_jumps(clocks, step)) {
      if (!change_near(changes_, clocks[jump.row], kLatestSignOfChange)) strays_.push_back(jump);
    }
  }

  /// The jumps that look like summer time, where the zone has no change.
  [[nodiscard]] const std::vector<WrittenJump>& strays() const { return strays_; }

  /// Whether the file passes the zone's changes by, as models and many loggers do.
  [[nodiscard]] bool keeps_standard_time(const Series& series) const {
    const auto is_passed = [&](const ClockChange& change) {
      return runs_evenly_through(series, change.clock);
    };
    return std::ranges::none_of(jump_rows_, [](const auto& row) { return row.has_value(); }) &&
           std::ranges::any_of(changes_, is_passed) &&
           !values_follow_changes(series, changes_).value_or(false);
  }

  /// Absent for a row in a skipped hour.
  [[nodiscard]] std::optional<std::int32_t> offset_of(std::size_t row) const {
    const double clock = clocks_[row];
    if (const auto near = change_near(changes_, clock, kLatestSignOfChange + kSecondsPerHour);
        near && jump_rows_[*near])
      return offsets_[*near + (row >= *jump_rows_[*near] ? 1 : 0)];
    const auto passed = static_cast<std::size_t>(
        std::ranges::upper_bound(changes_, clock, {}, &ClockChange::clock) - changes_.begin());
    if (passed > 0 && clock < changes_[passed - 1].clock + changes_[passed - 1].jump)
      return std::nullopt;
    return offsets_[passed];
  }

 private:
  const std::vector<double>& clocks_;
  std::vector<ClockChange> changes_;
  std::vector<std::int32_t> offsets_;  ///< Before each change, and after the last.
  std::vector<std::optional<std::size_t>> jump_rows_;
  std::vector<WrittenJump> strays_;
};

/// Times are to be moved back by these offsets, which the file's clock then shows.
void take_offsets(Series& series, std::vector<std::int32_t> offsets) {
  for (std::size_t row = 0; row < offsets.size(); ++row) series.times[row] -= offsets[row];
  if (std::ranges::any_of(offsets, [](std::int32_t offset) { return offset != 0; }))
    series.clock_offsets = std::move(offsets);
}

void keep_rows(Series& series, std::vector<std::uint32_t>& lines,
               const std::vector<std::size_t>& kept) {
  const auto cut = [&](auto& rows) {
    for (std::size_t i = 0; i < kept.size(); ++i) rows[i] = rows[kept[i]];
    rows.resize(kept.size());
  };
  cut(series.times);
  cut(lines);
  for (SeriesColumn& column : series.columns) cut(column.values);
}

void place_in_zone(Series& series, std::vector<std::uint32_t>& lines, const TimeZone& zone,
                   const ZoneFit& fit) {
  for (const WrittenJump& stray : fit.strays()) {
    const double clock = series.times[stray.row];
    if (stray.seconds < 0) {
      throw InputError(phrase(
          "{}, line {}: the clocks go back at {}, but those of {} do not; give --timezone with the "
          "name of the file's zone, such as Europe/Berlin",
          series.path, lines[stray.row], clock_text(clock, Dates::kFull), zone.name()));
    }
    if (!series.zone.stray_skip) series.zone.stray_skip = clock;
  }
  const std::size_t rows = series.times.size();
  series.zone.keeps_standard_time = fit.keeps_standard_time(series);
  std::vector<std::int32_t> offsets;
  if (series.zone.keeps_standard_time) {
    offsets.assign(rows, zone.standard_offset(series.times[rows / 2]));
    series.notes.push_back(
        fmt::format("The times do not change with the clocks of {}, so they are taken as its "
                    "standard time, {}.",
                    zone.name(), offset_text(offsets[0])));
  } else {
    std::vector<std::size_t> kept;
    for (std::size_t row = 0; row < rows; ++row) {
      const auto offset = fit.offset_of(row);
      if (!offset) continue;
      kept.push_back(row);
      offsets.push_back(*offset);
    }
    if (kept.size() < 2) {
      throw InputError(
          phrase("{}: its times lie in an hour that the clocks of {} skip; give another "
                 "--timezone",
                 series.path, zone.name()));
    }
    if (kept.size() < rows) {
      series.notes.push_back(fmt::format("Left out for lying in an hour that the clocks skip: {}.",
                                         count_of(rows - kept.size(), "row")));
      keep_rows(series, lines, kept);
    }
  }
  take_offsets(series, std::move(offsets));
  series.time_kind = TimeKind::kZoned;
}

/// Whether a column is empty or 0 in the hour that a change skips, and in neither hour beside it.
bool is_blank_when_skipped(const Series& series, const ClockChange& change) {
  if (change.jump <= 0) return false;
  return std::ranges::any_of(series.columns, [&](const SeriesColumn& column) {
    std::array<int, 3> values{};  // Before the skipped hour, in it, and after it.
    for (std::size_t row = 0; row < series.times.size(); ++row) {
      const double part = (series.clock(row) - change.clock) / change.jump + 1;
      if (part >= 0 && part < 3 && std::abs(column.values[row]) > 0)
        ++values.at(static_cast<std::size_t>(part));
    }
    return values[0] > 0 && values[1] == 0 && values[2] > 0;
  });
}

/// How many hours later the sun's noon comes in the two weeks after a clock than in those before.
std::optional<double> move_of_noon(const Series& series, double clock, double step) {
  std::array<std::vector<double>, 2> clocks;
  std::array<std::vector<double>, 2> values;
  for (std::size_t row = 0; row < series.times.size(); ++row) {
    const double since = series.clock(row) - clock;
    if (std::abs(since) > 14 * kSecondsPerDay) continue;
    clocks.at(since < 0 ? 0 : 1).push_back(series.clock(row));
    values.at(since < 0 ? 0 : 1).push_back(series.columns[0].values[row]);
  }
  // The clouds of fewer days could move it as far as the clocks do.
  const auto is_short = [](const std::vector<double>& side) {
    return side.empty() || side.back() - side[0] < 5 * kSecondsPerDay;
  };
  if (std::ranges::any_of(clocks, is_short)) return std::nullopt;
  const auto before = solar_noon({values[0], clocks[0], step});
  const auto after = solar_noon({values[1], clocks[1], step});
  if (!before || !after) return std::nullopt;
  return std::remainder(*after - *before, 24);
}

/// Each change costs a pass over the rows, and those of a few years are evidence enough.
std::span<const ClockChange> last_few(std::span<const ClockChange> changes) {
  return changes.last(std::min<std::size_t>(changes.size(), 8));
}

}  // namespace

void place_on_time_line(Series& series, std::vector<std::uint32_t>& lines,
                        const SeriesOptions& options) {
  SeriesZone& own = series.zone;
  if (series.time_kind == TimeKind::kElapsed || own.source == SeriesZone::kStamps) return;
  const double step = find_spacing(series.times).step;
  const auto place = [&](const TimeZone& zone, SeriesZone::Source source) {
    if (series.time_kind == TimeKind::kYearless) {
      own.keeps_standard_time = !zone.is_fixed_offset();
      take_offsets(series, std::vector(series.times.size(), zone.typical_offset()));
    } else {
      const ZoneFit fit(series.times, zone, step);
      // Some write "UTC+1" for a zone that has summer time.
      if (source == SeriesZone::kText && !zone.is_utc() && !fit.strays().empty() &&
          !often_lacks_an_hour(series))
        return false;
      place_in_zone(series, lines, zone, fit);
    }
    own.name = zone.name();
    own.source = source;
    return true;
  };
  const bool has_flag = !options.timezone.empty();
  if (!own.stated.empty() && (has_flag || options.uses_stated_zone) &&
      place(TimeZone::find(own.stated).value(), SeriesZone::kText))
    return;
  if (has_flag) {
    place(TimeZone::of_flag(options.timezone, "--timezone"), SeriesZone::kFlag);
  } else if (series.time_kind == TimeKind::kLocal) {
    undo_likely_jumps(series, lines, step);
  }
}

void show_on_clock(Series& series, const TimeZone& zone) {
  const std::vector<double>& times = series.times;
  std::vector<std::int32_t>& offsets = series.clock_offsets;
  if (series.time_kind == TimeKind::kYearless) {
    offsets.assign(times.size(), zone.typical_offset());
    return;
  }
  offsets.assign(times.size(), zone.offset_at(times[0]));
  const std::vector<TimeZone::Change> changes = zone.changes(times[0], times.back());
  auto next = changes.begin();
  for (std::size_t row = 1; row < times.size(); ++row) {
    offsets[row] = offsets[row - 1];
    for (; next != changes.end() && next->time <= times[row]; ++next) offsets[row] = next->after;
  }
  if (zone.is_utc()) offsets.clear();
}

std::vector<ClockChange> clock_changes(const Series& series) {
  std::vector<ClockChange> changes;
  const std::vector<std::int32_t>& offsets = series.clock_offsets;
  for (std::size_t row = 1; row < offsets.size(); ++row) {
    if (offsets[row] != offsets[row - 1])
      changes.push_back({series.times[row] + offsets[row - 1], offsets[row] - offsets[row - 1]});
  }
  return changes;
}

std::optional<bool> sun_follows_changes(const Series& series,
                                        std::span<const ClockChange> changes) {
  const double step = find_spacing(series.times).step;
  double followed = 0;
  double count = 0;
  for (const ClockChange& change : last_few(changes)) {
    if (const auto move = move_of_noon(series, change.clock, step)) {
      followed += *move * kSecondsPerHour / change.jump;
      ++count;
    }
  }
  if (count == 0) return std::nullopt;
  return followed / count > 0.5;
}

std::optional<bool> values_follow_changes(const Series& series,
                                          std::span<const ClockChange> changes) {
  const auto is_blank = [&](const ClockChange& change) {
    return is_blank_when_skipped(series, change);
  };
  if (std::ranges::any_of(last_few(changes), is_blank)) return true;
  return sun_follows_changes(series, changes);
}

bool runs_evenly_through(const Series& series, double clock) {
  const double step = find_spacing(series.times).step;
  const double reach = kSecondsPerHour + step;
  // The clocks rise, or nearly so, which is enough to find the place.
  const auto is_early = [&](const double& time) {
    return series.clock(static_cast<std::size_t>(&time - series.times.data())) <= clock - step / 2;
  };
  auto row = static_cast<std::size_t>(std::ranges::partition_point(series.times, is_early) -
                                      series.times.begin());
  if (row-- == 0) return false;
  for (; series.clock(row) < clock + reach - step; ++row) {
    if (row + 1 == series.times.size() ||
        !is_one_step(series.clock(row + 1) - series.clock(row), step))
      return false;
  }
  return series.clock(row) < clock + reach + step;
}

bool often_lacks_an_hour(const Series& series) {
  constexpr std::size_t kOften = 3;
  const double step = find_spacing(series.times).step;
  std::size_t holes = 0;
  for (std::size_t row = 1; row < series.times.size(); ++row) {
    const double clock = series.clock(row);
    if (std::abs(clock - series.clock(row - 1) - step - kSecondsPerHour) <= step / 10 &&
        !clocks_may_change(clock, /*forward=*/true))
      ++holes;
  }
  return holes >= kOften;
}

}  // namespace firmwatt
