// From the flags that name a site's generation and load to its record.
#pragma once

#include <string>
#include <vector>

#include "analysis/site/site_record.hpp"
#include "commands/command.hpp"

namespace firmwatt {

/// Whether the flags name a load, or several columns of generation.
bool names_several_series(const Request& request);

/// The size of the plant that --scale asks for, which is left to the parameter of that name. It is
/// 1 if each file has a scale of its own, which the reader then applies.
double plant_scale(const Request& request);

struct SiteFiles {
  std::vector<MeasuredFile> files;  ///< Those of the generation, then any of the load.
  SiteRecord record;
};

/// Reads the generation from these files, with the load and the charge that the flags name. Gives
/// the warnings to the request's listener.
SiteFiles read_site(const std::vector<std::string>& paths, const Request& request);

/// The first file, and the flags that read the site again.
Json site_source(const SiteFiles& site, const Request& request);

}  // namespace firmwatt
