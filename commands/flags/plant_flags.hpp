// The flags that fill in the parameters of several plants.
#pragma once

#include "commands/command.hpp"

namespace firmwatt {

/// For the commands that run these studies.
void take_plant_flags(Request& request, unsigned studies);

/// Reads --plants, --correlations and --weights-from. What is typed takes the place of whatever a
/// config says of the same thing in another form.
void load_plants(Request& request);

}  // namespace firmwatt
