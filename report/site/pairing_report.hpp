// How a site's files were read and paired, for a person to check.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/site/pairing/pairing.hpp"
#include "report/html/page.hpp"

namespace firmwatt::report {

/// Each series' mean as it is used, with these scales; then each file's zone, period and what was
/// left out; then whatever else was assumed.
std::vector<std::string> pairing_lines(const PairedSite& site, double plant_scale,
                                       double load_scale);

/// The mean day of the generation beside that of the load, as the parameters scale them. A wrong
/// clock shows in it at once. Absent if the steps are too long to show a day.
std::optional<Plot> mean_day_plot(const SiteRecord& record, const Parameters& p);

/// The same for the record that the parameters replay.
std::optional<Plot> mean_day_plot(const Parameters& p);

}  // namespace firmwatt::report
