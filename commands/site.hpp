// The command fit, for the site model.
#pragma once

#include <string>

#include "analysis/fit/fit.hpp"
#include "analysis/site/fitted_site.hpp"
#include "commands/command.hpp"

namespace firmwatt {

Outcome run_site_fit(const std::string& path, const Request& request);

/// For fit --process best: fits the site model too, if it would do better than the other processes,
/// and makes it their verdict. Otherwise null.
std::shared_ptr<const FittedSite> site_if_best(const MeasuredFile& file, FitResult& result);

/// Adds the site model to the outcome of a fit, whose config then holds it.
void add_site_fit(const std::shared_ptr<const FittedSite>& fitted, const Json& source,
                  const Request& request, Outcome& outcome);

}  // namespace firmwatt
