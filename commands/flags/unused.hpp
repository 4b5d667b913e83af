// The one check that no flag is without effect in silence.
#pragma once

#include "commands/command.hpp"

namespace firmwatt {

/// Adds a warning for each typed flag that the command never read, and for each typed or varied
/// parameter that its study, process or other parameters leave idle. A config is not checked, since
/// one may serve several commands, unless it names a study that lacks a parameter.
void warn_of_unused_flags(const Request& request, Outcome& outcome);

}  // namespace firmwatt
