// --uncertain, which sets the standard deviations of engine/processes/uncertain.hpp.
#pragma once

#include "commands/request.hpp"

namespace firmwatt {

/// Applies `fit` first, so that NAME=SD can replace a part of it.
void load_uncertainty(Request& request);

}  // namespace firmwatt
