// From the flags that name tables of units or of cases to what those hold.
#pragma once

#include <string>
#include <vector>

#include "commands/command.hpp"
#include "io/table/table.hpp"

namespace firmwatt {

/// How to read the table at this path.
TableOptions table_options(const Request& request, const std::string& path);

/// What `read` makes of the table at this path. The request gets its warnings.
template <typename Read>
auto requested_table(const Request& request, const std::string& path, const Read& read) {
  auto table = read(path, table_options(request, path));
  for (const std::string& warning : table.warnings) warn(request, warning);
  return table;
}

/// Takes --units and --covariance, and the flags of files.
void take_unit_flags(Request& request);

/// The request's parameters, with the units from those tables, or else the default ones.
Parameters parameters_with_units(const Request& request);

/// The cases of --case, then those in the table of --cases.
std::vector<std::string> requested_cases(const Request& request, Study study,
                                         const Parameters& base);

}  // namespace firmwatt
