// A report's command holds every parameter, so it needs no file. Where files gave much data, the
// command that names those files takes its place.
#pragma once

#include <string>

#include "commands/request.hpp"

namespace firmwatt {

/// The arguments as a shell command that runs from any folder, without the flags that say where the
/// result goes. Empty if some data came from memory or a pipe.
std::string shell_command(const Arguments& arguments, const Request& request);

/// The page, with the request's typed command if its own is too long to read. A page gets
/// handed on, so it holds a site's record only with --embed-record.
report::Page with_short_command(report::Page page, const Request& request);

}  // namespace firmwatt
