#include "engine/runs/sharing.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <memory>
#include <tuple>

#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

/// A batch's shared stages hold whole paths, and at this length take 25 MB on each thread.
constexpr std::uint64_t kLongestSharedPath = 1 << 15;
/// A stage with about so many values stays in the second-level cache.
constexpr std::uint64_t kSharedValues = 20'000;
/// A site model makes two draws a step for each series, and spreads them over all three stages.
constexpr std::size_t kWeatherBytes = 1 << 20;
/// The most work between two looks at the stop flag, unless one vector of paths is more.
constexpr std::uint64_t kStepsPerBatch = 1 << 19;

}  // namespace

bool is_worth_sharing(const Job& job) {
  // Below this many steps in all, a case's time goes to its tables and estimates.
  constexpr double kLeastCost = 5e4;
  return static_cast<double>(job.parameters.paths) * path_cost(job.steps) >= kLeastCost;
}

std::optional<Parameters> simulated_parameters(StudyRef study, Parameters p) {
  try {
    check_ranges(study, p, {});
  } catch (const InputError&) {
    return std::nullopt;
  }
  return deciding_parameters(study, std::move(p));
}

std::vector<std::vector<std::size_t>> form_cohorts(StudyRef study, const std::vector<Job*>& jobs) {
  std::vector<std::vector<std::size_t>> cohorts;
  std::map<std::tuple<std::uint64_t, std::uint64_t, Precision, Sampler, bool>,
           std::vector<std::size_t>>
      by_draws;
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    const Parameters& p = jobs[i]->parameters;
    const bool has_draws = (study & kGeneration) != 0 || p.process == Process::kSite;
    if (has_draws && p.steps <= kLongestSharedPath && is_worth_sharing(*jobs[i])) {
      by_draws[{p.seed, p.steps, p.precision, p.sampler, p.process == Process::kSite}].push_back(i);
    } else {
      cohorts.push_back({i});
    }
  }
  for (auto& [draws, places] : by_draws) {
    // Processes take their draws in different forms, so each keeps its members together.
    std::ranges::stable_sort(places, {}, [&](std::size_t i) {
      return std::tie(jobs[i]->parameters.process, jobs[i]->paths_identity());
    });
    const std::size_t count = (places.size() + kLargestCohort - 1) / kLargestCohort;
    const std::size_t first = cohorts.size();
    cohorts.resize(first + count);
    for (std::size_t i = 0; i < places.size(); ++i)
      cohorts[first + i * count / places.size()].push_back(places[i]);
  }
  return cohorts;
}

std::size_t StageMemory::plan(const std::vector<Job*>& members) {
  const std::uint64_t steps = members[0]->steps;
  kin_.assign(members.size(), 0);
  if (members.size() == 1) return kernels::padded(1 + kStepsPerBatch / steps);
  for (std::size_t i = 1; i < members.size(); ++i)
    kin_[i] = members[i]->paths_identity() == members[i - 1]->paths_identity() ? kin_[i - 1] : i;
  constexpr std::uint64_t kMostPaths = 256;
  const std::size_t paths = std::bit_floor(
      std::clamp<std::uint64_t>(kSharedValues / steps, kernels::kMaxLanes, kMostPaths));
  std::size_t stride = kernels::stage_bytes(paths, steps) + kernels::kCacheLine;
  if (members.back()->parameters.process == Process::kSite)
    stride = std::max(stride, kWeatherBytes);
  weather_bytes_ = stages_.size() * stride - kernels::kCacheLine;
  bytes_.resize(std::max(bytes_.size(), stages_.size() * stride));
  for (std::size_t i = 0; i < stages_.size(); ++i) {
    std::size_t room = stride;
    stages_[i] = &bytes_[i * stride];
    std::align(kernels::kCacheLine, stride - kernels::kCacheLine, stages_[i], room);
  }
  last_batch_ = {};
  last_member_ = 0;
  return paths;
}

kernels::Batch StageMemory::batch_for(std::size_t member, kernels::Batch batch) {
  if (kin_.size() == 1) return batch;
  if (batch.first != last_batch_.first || batch.count != last_batch_.count) shared_ = {};
  if (kin_[member] != kin_[last_member_]) shared_.holds_paths = false;
  last_batch_ = batch;
  last_member_ = member;
  const bool has_kin =
      kin_[member] != member || (member + 1 < kin_.size() && kin_[member + 1] == member);
  shared_.draws = kin_.back() != 0 ? stages_[0] : nullptr;
  shared_.levels = has_kin ? stages_[1] : nullptr;
  shared_.powers = has_kin ? stages_[2] : nullptr;
  shared_.weather.draws = stages_[0];
  shared_.weather.bytes = weather_bytes_;
  batch.shared = &shared_;
  return batch;
}

}  // namespace firmwatt
