// Runs a list of cases of one study. A case's result does not depend on the other cases, nor on how
// the work was split among threads, ranks, shards and resumptions.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/studies/study.hpp"

namespace firmwatt {

class Network;
struct SavedRun;

/// A case's results on the halves of each split of its sections, in the order of
/// Sections::for_each_half. Only their values count.
struct HalfSamples {
  std::size_t sections = 0;
  std::vector<AnyResult> results{};
  std::vector<std::uint64_t> paths{};
};

struct CaseResult {
  std::optional<AnyResult> result{};
  std::string refusal{};                 ///< Why there is no result.
  std::uint64_t paths = 0;               ///< Those behind the result.
  std::optional<bool> target_reached{};  ///< Empty without a target or a result.
  HalfSamples halves{};
  Deviations deviations{};
  /// For each estimate of a fitted model, by its name: see total_interval.hpp.
  std::map<std::string, std::vector<double>> shifts{};
};

/// Called once for each case as it ends: in any order, and from many threads at once.
using CaseReceiver = std::function<void(std::uint64_t index, const CaseResult& result)>;

inline constexpr std::string_view kComparisonPrefix = "compare ";

struct Campaign {
  StudyRef study;
  std::uint64_t size = 0;
  /// Called a few times for each case, one call at a time. An InputError is that case's refusal.
  std::function<Parameters(std::uint64_t)> parameters{};
  /// A sweep's own account of itself, which saved runs carry. Empty for a single run.
  std::string description{};
  std::optional<ErrorTarget> target{};
  /// Takes the results, if given, so that they need not all be in memory at once.
  CaseReceiver receiver{};
  /// Unless this is 0, each case keeps sections of at least so many paths, and gives half-samples.
  /// The description then starts with kComparisonPrefix.
  std::uint64_t least_section = 0;
};

struct CampaignResult {
  std::vector<CaseResult> cases;  ///< Empty if a receiver took them.
  RunInfo run;
};

struct Resumption {
  std::uint64_t paths = 0;      ///< Those that the checkpoint already holds.
  bool mixes_rounding = false;  ///< They are in f32, and the rest will round differently.
};

struct RunOptions {
  std::string checkpoint{};  ///< The file to resume from, if it exists, and to save to.
  double checkpoint_seconds = 2;
  std::function<void(const Resumption&)> on_resume{};
  Network* network = nullptr;  ///< Rank 0's link to the ranks that share the work.
  /// Unless null, it takes the place of a checkpoint: the run goes on from it, and is left in it.
  std::shared_ptr<SavedRun>* kept = nullptr;
};

inline constexpr std::uint64_t kMaxShards = 1'000'000;

struct Shard {
  std::uint64_t number = 1;  ///< From 1 to `count`.
  std::uint64_t count = 1;
  bool operator==(const Shard&) const = default;
};

/// A campaign of one case. Its refusal is thrown as an InputError, not returned.
Campaign single_run(StudyRef study, Parameters parameters);

/// Throws InputError for a fault that all cases share or a checkpoint that cannot be used, and
/// Interrupted, once the checkpoint is saved, if `execution.stop` is set.
CampaignResult run_campaign(const Campaign& campaign, const Execution& execution,
                            const RunOptions& options = {});

/// Runs one share of the campaign, and returns what its file is to hold.
SavedRun run_shard(const Campaign& campaign, Shard shard, const Execution& execution,
                   const RunOptions& options = {});

/// The result of one case, with no target and no checkpoint.
AnyResult run_case(StudyRef study, const Parameters& parameters, const Execution& execution);

/// The whole distribution of one case's first column, which must keep quantiles.
std::vector<Sketch::Bin> first_column_bins(StudyRef study, const Parameters& parameters,
                                           const Execution& execution);

}  // namespace firmwatt
