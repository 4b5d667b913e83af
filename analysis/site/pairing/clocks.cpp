#include "analysis/site/pairing/clocks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "analysis/site/pairing/join.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/site/calendar.hpp"
#include "firmwatt/errors.hpp"
#include "io/series/time/axis.hpp"
#include "io/series/time/clock_changes.hpp"

namespace firmwatt {
namespace {

bool is_same_time_of_day(double first, double second) {
  return std::abs(std::remainder(first - second, kSecondsPerDay)) < 1;
}

/// The step of a file that runs from one step after midnight to a midnight, as whole days do when
/// each stamp marks an end.
std::optional<double> step_of_end_stamps(const Series& series) {
  if (series.says_stamps || series.time_kind == TimeKind::kElapsed) return std::nullopt;
  const Spacing spacing = find_spacing(series.times);
  const bool fits = spacing.regular && spacing.step <= kSecondsPerDay / 4 &&
                    is_same_time_of_day(series.clock(0), spacing.step) &&
                    is_same_time_of_day(series.clock(series.times.size() - 1), 0);
  return fits ? std::optional(spacing.step) : std::nullopt;
}

/// The zone of the flags that is the site's own. The load's comes first, and UTC is no site's.
std::optional<TimeZone> site_zone(std::span<const SiteFile> files) {
  for (std::size_t left = files.size(); left > 0; --left) {
    const SiteFile& file = files[left - 1];
    if (file.options.timezone.empty()) continue;
    // A load whose times have their own offsets shows the site's clock better than a plant's flag.
    if (file.is_second && file.borrows_zone && file.has_own_zone() &&
        file.series.zone.name != "UTC")
      return std::nullopt;
    TimeZone zone = TimeZone::find(file.options.timezone).value();
    if (!zone.is_utc()) return zone;
  }
  return std::nullopt;
}

/// Says where a flag's zone does not fit a file, or was not meant for it.
void check_zone(const SiteFile& file, std::span<const SiteFile> files, Remarks& remarks) {
  const Series& series = file.series;
  const SeriesZone& zone = series.zone;
  if (!zone.is_known() || series.time_kind != TimeKind::kZoned) return;
  const bool is_borrowed = !file.has_own_zone();
  const bool is_fixed = zone.name.empty() || TimeZone::find(zone.name).value().is_fixed_offset();
  if (zone.stray_skip && !often_lacks_an_hour(series)) {
    const std::string doubt = fmt::format(
        "{} skips the hour before {}, as for summer time, but {} does not; give {} with the name "
        "of its zone, such as Europe/Berlin",
        series.path, clock_text(*zone.stray_skip, Dates::kFull), zone.name,
        file.own_flag("--timezone"));
    if (is_borrowed || (!is_fixed && zone.keeps_standard_time)) throw InputError(doubt);
    remarks.warnings.push_back(doubt + ", unless that hour is a gap");
  }
  if (is_borrowed && (is_fixed || !file.is_second)) {
    remarks.warnings.push_back(
        fmt::format("{} states no zone, so it is taken to be in {} too; give {} if it is not",
                    series.path, zone.name, file.own_flag("--timezone")));
  }
  const auto differs = [](const SiteFile& other) { return !other.series.zone.keeps_standard_time; };
  if (zone.keeps_standard_time && file.is_second && std::ranges::any_of(files, differs)) {
    remarks.warnings.push_back(fmt::format(
        "{} neither skips nor repeats an hour when the clocks of {} change, so it is taken to keep "
        "standard time; if it is on summer time, empty its reading in the hour that spring skips",
        series.path, zone.name));
  }
}

}  // namespace

void set_clocks(std::span<SiteFile> files, const PairingOptions& options, Remarks& remarks) {
  const std::optional<TimeZone> zone =
      options.site_timezone.empty() || TimeZone::find(options.site_timezone).value().is_utc()
          ? site_zone(files)
          : TimeZone::find(options.site_timezone);
  const auto show = [&](Series& series) {
    if (zone && series.zone.is_known()) show_on_clock(series, *zone);
  };
  std::vector<std::optional<double>> end_steps;
  std::vector<double> starts;
  for (SiteFile& file : files) {
    check_zone(file, files, remarks);
    end_steps.push_back(step_of_end_stamps(file.series));
    show(file.series);
    starts.push_back(file.series.clock(0));
  }
  for (std::size_t i = 0; i < files.size(); ++i) {
    // Files that start together agree as they are, and so does one that starts the site's day.
    const auto starts_too = [&](double start) { return is_same_time_of_day(start, starts[i]); };
    if (!end_steps[i] || starts_too(0) || std::ranges::count_if(starts, starts_too) > 1 ||
        files.size() == 1)
      continue;
    Series& series = files[i].series;
    // A modelled year of UTC, written on the clock of a zone just east of it, looks the same.
    if (!files[i].is_second && series.zone.is_known() && is_same_time_of_day(series.times[0], 0)) {
      throw InputError(
          phrase("{} runs from one step after midnight to midnight, so its times may mark ends; "
                 "give --stamps end or --stamps start, and --load-stamps if the load's differ",
                 series.path));
    }
    for (double& time : series.times) time -= *end_steps[i];
    series.marked_ends = true;
    show(series);
    remarks.notes.push_back(
        fmt::format("{} runs from one step after midnight to midnight, so its times are taken as "
                    "the ends of their steps; {} keeps them as starts",
                    series.path, files[i].own_flag("--stamps start")));
  }
}

std::string zone_text(const SiteFile& file) {
  const SeriesZone& zone = file.series.zone;
  if (file.series.time_kind == TimeKind::kElapsed) return "no dates";
  if (!zone.is_known()) {
    if (!zone.stated.empty()) return fmt::format("in {}, as it states", zone.stated);
    return file.series.clock_offsets.empty() ? "no zone stated"
                                             : "no zone stated, but with summer time";
  }
  if (zone.name.empty()) return "with its own offsets from UTC";
  return fmt::format("in {}{}{}", zone.keeps_standard_time ? "the standard time of " : "",
                     zone.name,
                     zone.source != SeriesZone::kFlag ? ", as it states"
                     : file.borrows_zone              ? ", like the other file"
                                                      : "");
}

std::optional<std::string> lone_summer_time(const SiteFile& changing, const SiteFile& other,
                                            bool by_time_of_year, Remarks& remarks) {
  const Series& series = changing.series;
  const Series& even = other.series;
  const std::vector<ClockChange> changes = clock_changes(series);
  if (changes.empty() || even.time_kind == TimeKind::kElapsed ||
      find_spacing(even.times).step > kSecondsPerHour)
    return std::nullopt;
  std::vector<ClockChange> there = changes;
  if (by_time_of_year) {
    const YearMap years({series.clock(0), series.clock(series.times.size() - 1)},
                        {even.clock(0), even.clock(even.times.size() - 1)});
    for (ClockChange& change : there) change.clock = years(change.clock);
  }
  // In another year, the same Sunday falls on another date.
  const double reach = (by_time_of_year ? 8 : 1.1) * kSecondsPerDay;
  for (const ClockChange& own : clock_changes(even)) {
    if (std::ranges::any_of(there, [&](const ClockChange& change) {
          return change.jump == own.jump && std::abs(change.clock - own.clock) < reach;
        }))
      return std::nullopt;
  }
  const bool passes = std::ranges::any_of(
      there, [&](const ClockChange& change) { return runs_evenly_through(even, change.clock); });
  if (even.zone.name != "UTC" && values_follow_changes(even, there).value_or(!passes))
    return std::nullopt;

  const std::string advice =
      even.zone.is_known() || even.time_kind == TimeKind::kYearless || series.zone.is_known()
          ? fmt::format(
                "give the site's zone by name, as in {}",
                (series.zone.is_known() ? other : changing).own_flag("--timezone Europe/Berlin"))
          : fmt::format(
                "give each file's zone, as in {} and {} for its standard "
                "time, or UTC",
                changing.own_flag("--timezone Europe/Berlin"), other.own_flag("--timezone +01:00"));
  std::string doubt =
      fmt::format("{} changes its clocks at {}, but {} does not, so they part in summer; {}",
                  series.path, clock_text(changes[0].clock, Dates::kFull), even.path, advice);
  // An hour that is only skipped, and never repeated, may be a mere gap.
  const auto goes_back = [](const ClockChange& change) { return change.jump < 0; };
  if (series.zone.is_known() || std::ranges::any_of(changes, goes_back)) return doubt;
  if (changing.plants > 0 && sun_follows_changes(series, changes) == false) return std::nullopt;
  if (!often_lacks_an_hour(series)) return doubt;
  remarks.warnings.push_back(doubt + ", unless that hour is one of its gaps");
  return std::nullopt;
}

void share_clock_changes(Series& first, Series& second) {
  const bool moves_first = second.zone.is_known() || (first.marked_ends && !first.zone.is_known());
  Series& moved = moves_first ? first : second;
  const std::vector<ClockChange> kept = clock_changes(moves_first ? second : first);
  std::vector<std::int32_t>& offsets = moved.clock_offsets;
  for (std::size_t row = 1; row < offsets.size(); ++row) {
    const std::int32_t before = offsets[row - 1];
    const std::int32_t after = offsets[row];
    if (before == after) continue;
    const auto same = std::ranges::find_if(kept, [&](const ClockChange& change) {
      return change.jump == after - before &&
             std::abs(change.clock - moved.times[row] - before) < kSecondsPerDay;
    });
    if (same == kept.end()) continue;
    const double moment = same->clock - before - kStampJitter * find_spacing(moved.times).step;
    const auto due = static_cast<std::size_t>(std::ranges::lower_bound(moved.times, moment) -
                                              moved.times.begin());
    for (std::size_t at = std::min(row, due); at < std::max(row, due); ++at)
      offsets[at] = at < due ? before : after;
    row = std::max(row, due);
  }
}

bool changes_clocks_in_turn(const Series& series) {
  // Neither summer time nor winter time lasts longer anywhere.
  constexpr double kLongestSeason = 245 * kSecondsPerDay;
  const std::vector<ClockChange> changes = clock_changes(series);
  double last = series.clock(0);
  for (const ClockChange& change : changes) {
    if (change.clock - std::exchange(last, change.clock) > kLongestSeason) return false;
  }
  return !changes.empty() && series.clock(series.times.size() - 1) - last <= kLongestSeason;
}

}  // namespace firmwatt
