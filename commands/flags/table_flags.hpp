// From the flags that name tables of units or of cases to what those hold.
#pragma once

#include <string>
#include <vector>

#include "commands/command.hpp"

namespace firmwatt {

struct TableOptions;

/// How to read the table at this path.
TableOptions table_options(const Request& request, const std::string& path);

/// Takes --units and --covariance, and the flags of files.
void take_unit_flags(Request& request);

/// The request's parameters, with the units from those tables, or else the default ones.
Parameters parameters_with_units(const Request& request);

/// The cases of --case, then those in the table of --cases.
std::vector<std::string> requested_cases(const Request& request, Study study,
                                         const Parameters& base);

}  // namespace firmwatt
