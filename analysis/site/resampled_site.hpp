// Fits a site model again to resampled copies of its record: see engine/processes/refits.hpp.
#pragma once

#include <cstddef>
#include <vector>

#include "analysis/site/site_record.hpp"
#include "engine/processes/site/model.hpp"
#include "firmwatt/parameters.hpp"

namespace firmwatt {

/// The numbers of `model`, which was fitted to the record, and then the rows of so many refits.
std::vector<double> site_with_refits(const SiteRecord& record, const SiteModel& model,
                                     std::size_t count, const Execution& execution);

}  // namespace firmwatt
