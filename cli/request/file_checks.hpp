#pragma once

#include "cli/command.hpp"

namespace firmwatt {

/// Throws InputError if one file that the command writes would replace another or the user's data,
/// or if --report or --plot could not be written.
void check_files(const Command& command, const Request& request);

}  // namespace firmwatt
