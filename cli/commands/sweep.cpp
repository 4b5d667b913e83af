#include "cli/command.hpp"

namespace firmwatt {

void add_sweep_command(std::vector<Command>& /*commands*/) {}

}  // namespace firmwatt
