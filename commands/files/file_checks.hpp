#pragma once

#include "commands/command.hpp"

namespace firmwatt {

/// Throws InputError if one file that the command writes would replace another or one that it
/// reads, or if --report or --plot could not be written. `config_study` is the command that wrote
/// the config, if that is a JSON result.
void check_files(const Request& request, const std::string& config_study);

/// Throws InputError if an output flag names this file, by any path or link.
void protect_input(const Request& request, const std::string& input);
/// The same for the config, and a file that no flag names.
void protect_config(const Request& request, const std::string& written);

}  // namespace firmwatt
