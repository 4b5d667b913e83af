#include "engine/runs/merge.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "engine/parameters/wording.hpp"
#include "engine/runs/job.hpp"
#include "engine/runs/refit_runs.hpp"
#include "engine/scheduling/target.hpp"
#include "engine/scheduling/team.hpp"

namespace firmwatt {
namespace {

void check_same_run(const SavedRun& part, const std::string& name, const SavedRun& first,
                    const std::string& first_name) {
  std::string difference = campaign_difference(part, first, /*extending=*/false);
  if (difference.empty()) difference = identity_difference(part.identity, first.identity);
  if (difference.empty() && part.shard.count != first.shard.count)
    difference = fmt::format("a split into {} shards, not {}", part.shard.count, first.shard.count);
  if (!difference.empty()) {
    throw InputError(
        fmt::format("{} does not belong with {}: it has {}; merge the shards of one run", name,
                    first_name, difference));
  }
}

template <typename Work>
auto naming_files(const std::string& name, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
}

struct ShardFile {
  const std::string* name;
  RunInfo run;
};

void check_none_missing(const std::map<std::uint64_t, ShardFile>& parts, std::uint64_t count) {
  constexpr std::size_t kMostNamed = 20;
  std::vector<std::string> missing;
  for (std::uint64_t number = 1; number <= count && missing.size() < kMostNamed; ++number) {
    if (!parts.contains(number)) missing.push_back(fmt::format("{}/{}", number, count));
  }
  if (missing.empty()) return;
  const std::uint64_t unnamed = count - parts.size() - missing.size();
  throw InputError(phrase("missing shard{} {}{}; run each with --shard, and merge all {} together",
                          missing.size() > 1 ? "s" : "", fmt::join(missing, ", "),
                          unnamed > 0 ? fmt::format(" and {} more", unnamed) : "", count));
}

}  // namespace

CampaignResult results_of(const SavedRun& saved, const Execution& execution,
                          const CaseReceiver& receiver) {
  CampaignResult merged{std::vector<CaseResult>(receiver ? 0 : saved.size()), saved.run};
  const kernels::Target kernel_target = target_of(execution.isa);
  std::mutex mutex;
  double path_steps = 0;
  const auto conclude = [&](std::uint64_t index) -> CaseResult {
    Parameters parameters;
    try {
      parameters = saved.parameters(index);
    } catch (const InputError& refusal) {
      return {.refusal = refusal.what()};
    }
    // The saved sections have their own size, so the job needs to know only that there are some.
    Job job(index, saved.study, std::move(parameters), kernel_target,
            saved.description.starts_with(kComparisonPrefix) ? 1 : 0);
    const Tallied tallied = Tallied::decode(saved.tallied.get(index));
    CaseResult result = job.conclude(tallied, saved.target);
    const bool whole = tallied.end() == job.parameters.paths || result.target_reached == true;
    ByteReader::require(!result.result || (whole && tallied.paths() == tallied.end()));
    if (!refits_come_last(saved.size(), receiver))
      allow_for_record(saved.study, job.parameters, on_one_thread(execution), result);
    const std::lock_guard lock(mutex);
    path_steps += static_cast<double>(result.paths) * static_cast<double>(job.steps);
    return result;
  };
  Team::create(execution.backend, execution.threads, saved.size())
      ->run_or_throw(saved.size(), [&](std::uint64_t index) {
        if (receiver) return receiver(index, conclude(index));
        merged.cases[index] = conclude(index);
      });
  if (saved.description.empty() && !merged.cases.at(0).result)
    throw InputError(merged.cases[0].refusal);
  if (refits_come_last(saved.size(), receiver) && merged.cases[0].result)
    allow_for_record(saved.study, saved.parameters(0), execution, merged.cases[0]);
  merged.run.path_steps_per_second = path_steps / std::max(merged.run.seconds, 1e-9);
  return merged;
}

MergedRun::MergedRun(const std::vector<std::string>& paths) {
  if (paths.empty()) throw InputError("merge needs the shards' files, such as part*.shard");
  name_ = paths[0] + (paths.size() > 1 ? " and the rest" : "");
  std::map<std::uint64_t, ShardFile> parts;
  for (const std::string& path : paths) {
    SavedRun part = SavedRun::load(path);
    if (!parts.empty()) check_same_run(part, path, whole_, paths[0]);
    if (!part.finished)
      throw InputError(path + " is not finished; run its command again to resume it");
    const auto [holder, is_new] = parts.insert({part.shard.number, {&path, part.run}});
    if (!is_new) {
      throw InputError(fmt::format("shard {}/{} is repeated, in {} and {}; give each shard once",
                                   part.shard.number, part.shard.count, *holder->second.name,
                                   path));
    }
    if (parts.size() == 1) {
      whole_ = std::move(part);
      mixes_rounding_ = firmwatt::mixes_rounding(whole_, whole_.identity);
    } else {
      mixes_rounding_ = mixes_rounding_ || firmwatt::mixes_rounding(whole_, part.identity);
      naming_files(name_, [&] { whole_.add_tallies(part); });
    }
  }
  check_none_missing(parts, whole_.shard.count);
  // The first shard speaks for all, but for the time, which is summed in the shards' order.
  whole_.run = parts.extract(1).mapped().run;
  for (const auto& [number, part] : parts) whole_.run.seconds += part.run.seconds;
}

Campaign MergedRun::campaign() const {
  return {whole_.study, whole_.size(),
          [this](std::uint64_t index) { return whole_.parameters(index); }, whole_.description,
          whole_.target};
}

CampaignResult MergedRun::results(const Execution& execution, const CaseReceiver& receiver) const {
  return naming_files(name_, [&] { return results_of(whole_, execution, receiver); });
}

}  // namespace firmwatt
