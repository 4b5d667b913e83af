// The first stages of pairing: zones, the ends that stamps mark, and the clocks' agreement.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "analysis/site/pairing/pairing.hpp"

namespace firmwatt {

/// Dates each row by the start of its step, on the site's clock if a flag names that.
void set_clocks(std::span<SiteFile> files, const PairingOptions& options, Remarks& remarks);

/// Such as "UTC, as it states".
std::string zone_text(const SiteFile& file);

/// For two files that are joined by what their clocks show: the refusal that is due if the first is
/// ever on summer time, because the second runs on evenly where the first changes its clocks.
std::optional<std::string> lone_summer_time(const SiteFile& changing, const SiteFile& other,
                                            bool by_time_of_year, Remarks& remarks);

/// Where two files make one change of the clocks a few rows apart, moves one's to the other's.
void share_clock_changes(Series& first, Series& second);

/// Whether the file changes its clocks in every spring and autumn that it covers.
bool changes_clocks_in_turn(const Series& series);

}  // namespace firmwatt
