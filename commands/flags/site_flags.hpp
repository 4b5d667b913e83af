// From a study's flags to the record that it replays, or the site model that it simulates.
#pragma once

#include <cstdint>
#include <string>

#include "commands/command.hpp"

namespace firmwatt {

/// Reads the series, fits the model and finds the weather at --start, as far as the request needs
/// them.  Returns false, and does nothing, unless
/// the request is for the outage study or the site model.
bool load_site(Request& request);

/// The path of the replayed outage that starts at this time. It takes settled parameters.
std::uint64_t replayed_path_at(const Parameters& parameters, const std::string& time);

}  // namespace firmwatt
