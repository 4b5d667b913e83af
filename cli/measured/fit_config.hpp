// A fitted process as a config for hedge, reserve and paths.
#pragma once

#include <optional>
#include <string>

#include "cli/command.hpp"
#include "engine/measured/fit/fit.hpp"
#include "engine/measured/measured_file.hpp"

namespace firmwatt {

/// The process that --process asks a config to hold. Empty for the best.
std::optional<Process> process_flag(const Request& request);

std::string fit_config(const MeasuredFile& file, const FitResult& result, const Request& request);
void warn_of_poor_config(const FitResult& result, const Request& request);

}  // namespace firmwatt
