// From a study's flags to the record that it replays, or the site model that it simulates.
#pragma once

#include <cstdint>
#include <string>

#include "commands/command.hpp"
#include "engine/studies/study.hpp"

namespace firmwatt {

/// Reads the series, fits the model and finds the weather at --start, as far as the request needs
/// them. Returns false, and does nothing, unless the request is for a study that carries a load, or
/// for the site model.
bool load_site(Request& request);

/// The path that --trace names, by its number or by its start. It takes settled parameters.
std::uint64_t traced_path(StudyRef study, const Parameters& p, const std::string& text);

}  // namespace firmwatt
