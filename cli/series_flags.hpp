#pragma once

#include <vector>

#include "cli/command.hpp"
#include "engine/series/series.hpp"

namespace firmwatt {

/// The flags of every command that reads measured series, --decimal among them.
std::vector<ExtraFlag> series_flags();

SeriesOptions series_options(const Request& request);

}  // namespace firmwatt
