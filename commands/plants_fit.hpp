#pragma once

#include <string>

#include "commands/command.hpp"

namespace firmwatt {

/// Whether --column and --columns name more than one column between them.
bool names_several_plants(const Request& request);

/// `fit` on several columns of a file.
Outcome run_plants_fit(const std::string& path, const Request& request);

}  // namespace firmwatt
