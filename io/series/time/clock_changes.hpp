// From times on a wall clock, which summer time moves, to times that run on evenly.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "io/series/series.hpp"
#include "io/series/time/zone.hpp"

namespace firmwatt {

struct ClockChange {
  double clock;       ///< What the clock would show, had it not been moved.
  std::int32_t jump;  ///< Seconds forward.
};

/// Sets the times and offsets of a series whose rows are in the order of the file, oldest first. It
/// goes by the zone that the file states or the options give, or else by skipped and repeated
/// hours. Throws InputError if the file's clocks go back when those of its zone do not.
void place_on_time_line(Series& series, std::vector<std::uint32_t>& lines,
                        const SeriesOptions& options);

/// Makes the series show the clock of another zone. Its own zone must be known.
void show_on_clock(Series& series, const TimeZone& zone);

/// The changes that the offsets of the series show.
std::vector<ClockChange> clock_changes(const Series& series);

/// Whether the sun's noon in the first column moves with these changes, as it does on a clock with
/// summer time. Absent if the column shows no sun for some days on both sides of one.
std::optional<bool> sun_follows_changes(const Series& series, std::span<const ClockChange> changes);

/// The same, but a skipped hour that is blank shows summer time too.
std::optional<bool> values_follow_changes(const Series& series,
                                          std::span<const ClockChange> changes);

/// Whether the file has rows at even steps from before this time on its clock until after it.
bool runs_evenly_through(const Series& series, double clock);

/// Whether hours are missing so often that one may well be missing by chance when the clocks
/// change.
bool often_lacks_an_hour(const Series& series);

}  // namespace firmwatt
