// Time to accuracy: how long a whole run takes to pin down a figure in a far tail.
#pragma once

#include <vector>

#include "bench/machine/report.hpp"

namespace firmwatt::bench {

/// Each figure with and without importance sampling, on one thread in the default scenario.
std::vector<Accuracy> measure_accuracy(std::uint64_t repeats, Precision precision,
                                       Execution execution);

}  // namespace firmwatt::bench
