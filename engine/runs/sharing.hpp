// What the cases of a campaign have in common, and so need to do only once. Those that differ only
// in how their tallies are read share a simulation. Simulations on the same draws make a *cohort*,
// whose members run in turn on each batch of paths, and keep its draws and paths for each other.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "engine/runs/job.hpp"

namespace firmwatt {

/// Sharing gains little past this size, and each member needs memory of its own on each thread.
inline constexpr std::size_t kLargestCohort = 32;

/// Whether the job takes long enough to be worth comparing with others.
bool is_worth_sharing(const Job& job);

/// The parameters that decide a case's tallies. Empty if its others are out of range, as it must
/// then be refused on its own.
std::optional<Parameters> simulated_parameters(StudyRef study, Parameters p);

/// Splits the jobs, by their places, into cohorts. Members with the same paths are neighbours.
std::vector<std::vector<std::size_t>> form_cohorts(StudyRef study, const std::vector<Job*>& jobs);

/// One thread's memory for the stages that a cohort shares.
class StageMemory {
 public:
  /// Prepares for these members, and returns how many paths a batch may have.
  std::size_t plan(const std::vector<Job*>& members);
  /// What the member is to run, as the batch with whatever its predecessors have left for it.
  kernels::Batch batch_for(std::size_t member, kernels::Batch batch);

 private:
  std::vector<std::byte> bytes_;
  std::array<void*, 3> stages_{};
  std::size_t weather_bytes_ = 0;
  /// For each member, the first one with the same paths.
  std::vector<std::size_t> kin_;
  kernels::SharedStages shared_;
  kernels::Batch last_batch_{};
  std::size_t last_member_ = 0;
};

}  // namespace firmwatt
