#pragma once

#include "commands/command.hpp"

namespace firmwatt {

/// Throws InputError if one file that the command writes would replace another or one that it
/// reads, or if --report or --plot could not be written. `config_study` is the command that wrote
/// the config, if that is a JSON result.
void check_files(const Request& request, const std::string& config_study);

}  // namespace firmwatt
