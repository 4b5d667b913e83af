// What the commands that simulate share: targets, checkpoints, shards and ranks.
#pragma once

#include "commands/command.hpp"
#include "engine/runs/campaign.hpp"

namespace firmwatt {

/// The target's metric is as it was given, and perhaps empty.
std::optional<ErrorTarget> requested_target(const Request& request);
RunOptions requested_options(const Request& request);

/// While this lives, an interrupt of a run with a checkpoint only stops `execution`, so that the
/// run can save its work.
class Interruptible {
 public:
  Interruptible(const Request& request, const RunOptions& options);
  Execution execution;

 private:
  std::shared_ptr<const std::atomic<bool>> flag_;
};

/// Sets the campaign's target and runs it as the flags ask. The outcome is what `conclude` makes of
/// the result, or under --shard the shard's file.
Outcome run_requested(const Request& request, Campaign& campaign,
                      const std::function<Outcome(const CampaignResult&)>& conclude);

}  // namespace firmwatt
