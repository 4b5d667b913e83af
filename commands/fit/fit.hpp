// The parts of the command fit, each in a file of its own.
#pragma once

#include <string>

#include "analysis/fit/fit.hpp"
#include "analysis/site/fitted_site.hpp"
#include "commands/command.hpp"

namespace firmwatt {

/// Whether --column and --columns name more than one column between them.
bool names_several_plants(const Request& request);

/// `fit` on several columns of a file.
Outcome run_plants_fit(const std::string& path, const Request& request);

Outcome run_site_fit(const std::string& path, const Request& request);

/// For fit --process best: fits the site model too, if it would do better than the other processes,
/// and makes it their verdict. Otherwise null.
std::shared_ptr<const FittedSite> site_if_best(const MeasuredFile& file, FitResult& result);

/// Adds the site model to the outcome of a fit, whose config then holds it.
void add_site_fit(const std::shared_ptr<const FittedSite>& fitted, const Json& source,
                  const Request& request, Outcome& outcome);

}  // namespace firmwatt
