#pragma once

#include <vector>

#include "cli/command.hpp"

namespace firmwatt {

/// The flags that name tables of units.
std::vector<ExtraFlag> unit_flags();

/// The request's parameters, with the units from those tables, or else the default ones.
Parameters parameters_with_units(const Request& request);

}  // namespace firmwatt
