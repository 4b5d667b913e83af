#include "cli/command.hpp"

namespace firmwatt {

void add_measured_commands(std::vector<Command>& /*commands*/) {}

}  // namespace firmwatt
