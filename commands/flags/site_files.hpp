// From the flags that name a site's generation and load to its record.
#pragma once

#include <string>
#include <vector>

#include "analysis/site/pairing/pairing.hpp"
#include "commands/command.hpp"

namespace firmwatt {

/// Whether the flags name a measured load, or several columns of generation.
bool names_several_series(const Request& request);

/// The size of the plant that --scale asks for, which is left to the parameter of that name. It is
/// 1 if each file has a scale of its own, which the reader then applies.
double plant_scale(const Request& request);

/// The same for --load-scale. The reader applies only its sign.
double load_scale(const Request& request);
bool is_load_flipped(const Request& request);

/// Reads the generation from these files, where an empty name stands for none, with the load and
/// the charge that the flags name. Tells the request's listener what was read, and gives it the
/// warnings.
PairedSite read_site(std::vector<std::string> paths, const Request& request);

/// The first file, and the flags that read the site again.
Json site_source(const PairedSite& site, const Request& request);

}  // namespace firmwatt
