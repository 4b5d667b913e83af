// From --series to the returns that the bootstrap resamples.
#pragma once

#include "commands/command.hpp"

namespace firmwatt {

/// Reads the series, if there is one. It also settles those of the process, the steps, mu and sigma
/// that were not given.
void load_bootstrap_series(Request& request);

}  // namespace firmwatt
