#pragma once

#include <string>

#include "commands/command.hpp"

namespace firmwatt {

/// The file that follows `words_before` other words, or else that of --file. It is empty for a site
/// that has only the file of --load.
std::string requested_file(const Request& request, std::size_t words_before, const char* usage);

}  // namespace firmwatt
