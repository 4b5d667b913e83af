#pragma once

#include "analysis/sweep/sweep.hpp"
#include "commands/command.hpp"
#include "engine/runs/merge.hpp"

namespace firmwatt {

/// What compare gave, from its finished checkpoint, whose description is `stated`.
Outcome merge_comparison(const Request& request, const MergedRun& merged, Sweep sweep,
                         const Json& stated);

}  // namespace firmwatt
