#pragma once

#include "engine/runs/saved_run.hpp"

namespace firmwatt {

struct MergedRun {
  Campaign campaign;
  CampaignResult result;
};

/// The results of all of a run's shards, in any order, or of one finished checkpoint. Throws
/// InputError naming those that are missing, repeated, unfinished or from another run.
MergedRun merge_files(const std::vector<std::string>& paths, const Execution& execution);

/// The results of finished parts that belong together. No path is simulated, so their identity need
/// not be this build's.
CampaignResult results_of(std::span<const SavedRun> parts, const Execution& execution);

}  // namespace firmwatt
