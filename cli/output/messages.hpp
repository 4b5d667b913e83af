// Lines for standard error, or for the active Capture.
#pragma once

#include <string>

#include "cli/command.hpp"

namespace firmwatt {

void print_message(const std::string& message);

/// These say nothing under --quiet.
void tell(const Request& request, const std::string& message);
void warn(const Request& request, const std::string& warning);

}  // namespace firmwatt
