// Whether the sun and the load keep one clock, as far as their mean days show it.
#pragma once

#include <vector>

#include "analysis/site/pairing/pairing.hpp"

namespace firmwatt {

/// For generation and a load from two files, joined in `record`, which holds the load as it was
/// metered. Throws InputError if the sun peaks hours from the load's noon, or if the files seem
/// to cover one period on two clocks.
void check_one_clock(const SiteRecord& record, const std::vector<double>& generation,
                     const SiteFile& plant, const SiteFile& load, Remarks& remarks);

}  // namespace firmwatt
