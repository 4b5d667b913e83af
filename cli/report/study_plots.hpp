// The plots that suit each study.
#pragma once

#include <vector>

#include "cli/report/page.hpp"

namespace firmwatt::report {

std::vector<Plot> study_plots(const Parameters& p, const HedgeResult& result,
                              const Execution& execution);
std::vector<Plot> study_plots(const Parameters& p, const ReserveResult& result,
                              const Execution& execution);
std::vector<Plot> study_plots(const Parameters& p, const AllocateResult& result,
                              const Execution& execution);

/// The name that the user gave a unit, or else its number.
std::string unit_name(const Parameters& p, std::size_t index);

}  // namespace firmwatt::report
