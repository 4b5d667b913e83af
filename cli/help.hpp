#pragma once

#include <string>

#include "commands/command.hpp"

namespace firmwatt {

/// The commands, with an example of each.
std::string program_help();

/// The flags that most users need, or with `in_full` all of them, in groups, and then the examples.
std::string command_help(const Command& command, bool in_full);

}  // namespace firmwatt
