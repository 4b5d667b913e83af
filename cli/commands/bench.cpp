#include "cli/command.hpp"

namespace firmwatt {

void add_bench_command(std::vector<Command>& /*commands*/) {}

}  // namespace firmwatt
