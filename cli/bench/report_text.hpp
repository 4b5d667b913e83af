#pragma once

#include <string>

#include "cli/bench/comparison.hpp"
#include "cli/bench/report.hpp"

namespace firmwatt::bench {

std::string report_text(const Report& report);
std::string comparison_text(const Comparison& comparison);

/// A row for each measurement. `comparison`, unless null, adds its columns.
std::string report_csv(const Report& report, const Comparison* comparison);

}  // namespace firmwatt::bench
