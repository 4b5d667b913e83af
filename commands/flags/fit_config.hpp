// A fitted process as a config for the studies.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "analysis/fit/fit.hpp"
#include "analysis/measured/measured_file.hpp"
#include "analysis/site/fitted_site.hpp"
#include "commands/command.hpp"

namespace firmwatt {

/// The process that --process asks a config to hold. Empty for the best.
std::optional<Process> process_flag(const Request& request);

std::string fit_config(const MeasuredFile& file, const FitResult& result, const Request& request);
/// `source` has the file and the flags that read it.
std::string site_config(const FittedSite& fitted, std::span<const double> stored,
                        const Json& source);
/// The reasons to doubt that config, which has no room for the whole verdict of the fit.
std::vector<std::string> config_warnings(const MeasuredFile& file, const FitResult& result,
                                         const Request& request);

}  // namespace firmwatt
