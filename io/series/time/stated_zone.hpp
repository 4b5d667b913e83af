// The time zone that a file names in words.
#pragma once

#include <string>

#include "io/series/time/time_reader.hpp"

namespace firmwatt {

/// The name of the zone that the titles of the time's columns give, as in "Time (UTC+1)", or else a
/// line above them, as in "time in UTC" or "Time zone: Europe/Berlin". Empty if there is none.
/// Abbreviations such as EST do not count, since many write them all year for a clock that changes.
std::string stated_zone(const Layout& layout, const TimeSource& source);

}  // namespace firmwatt
