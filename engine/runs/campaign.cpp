#include "engine/runs/campaign.hpp"

#include <algorithm>
#include <future>

#include "engine/parameters/wording.hpp"
#include "engine/runs/checkpoint.hpp"
#include "engine/runs/cluster.hpp"
#include "engine/runs/dispatcher.hpp"
#include "engine/runs/error_target.hpp"
#include "engine/runs/merge.hpp"
#include "engine/runs/refit_runs.hpp"
#include "engine/scheduling/stopwatch.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

constexpr double kProgressSeconds = 0.2;
/// Saves come less often once they would take over a twentieth of the time.
constexpr double kWorkPerSave = 20;

/// Runs a campaign or a shard in this process, from its checkpoint to the end or an interruption.
class CampaignRunner {
 public:
  CampaignRunner(Campaign campaign, std::optional<Shard> shard, const Execution& execution,
                 const RunOptions& options)
      : campaign_(std::move(campaign)), shard_(shard), execution_(&execution), options_(&options) {
    check_ranges(campaign_.study, {}, execution);
    run_ = untimed_run(execution);
    if (campaign_.target) campaign_.target = checked_target(campaign_.study, *campaign_.target);
    if (shard || !options.checkpoint.empty() || options.kept != nullptr)
      saved_ = SavedRun::start(campaign_, shard.value_or(Shard()), execution.isa);
    if (saved_ && options.kept != nullptr && *options.kept)
      saved_->tallied = std::move((*options.kept)->tallied);
    if (options.checkpoint.empty() || !saved_) return;
    const std::optional<Resumption> found = checkpoint_.emplace(options.checkpoint).resume(*saved_);
    resumed_ = found.has_value();
    earlier_seconds_ = saved_->run.seconds;
    if (found && options.on_resume) options.on_resume(*found);
  }

  /// A shard has no results.
  CampaignResult run() {
    if (saved_ && saved_->finished)
      return shard_ ? CampaignResult() : results_of(*saved_, *execution_, campaign_.receiver);
    Dispatcher dispatcher(campaign_, shard_, *execution_, saved_ ? &*saved_ : nullptr);
    const bool single = campaign_.size == 1 && campaign_.description.empty();
    if (single) dispatcher.check_first_case();
    // A full disk shows now, and not after the first seconds of work.
    if (!resumed_) save(dispatcher);
    stopwatch_ = {};
    dispatcher.between_tasks = [&] { report_and_save(dispatcher); };
    work(dispatcher);
    const Dispatcher::Progress progress = dispatcher.progress();
    std::vector<CaseResult> cases = dispatcher.take_results();
    // Before the save, so that an extension that overflows leaves the shorter run in the file.
    if (single && !shard_ && !cases[0].refusal.empty()) throw InputError(cases[0].refusal);
    save(dispatcher);
    if (!progress.finished) throw Interrupted();
    if (execution_->progress) execution_->progress(progress.done, progress.done);
    run_.path_steps_per_second = progress.path_steps / timed_run().seconds;
    if (!shard_ && refits_come_last(campaign_.size, campaign_.receiver) && cases[0].result) {
      allow_for_record(campaign_.study, case_parameters(campaign_, 0), *execution_, cases[0]);
      if (!cases[0].shifts.empty()) timed_run();
    }
    if (saved_) {
      saved_->finished = true;
      saved_->run = run_;
      if (options_->kept != nullptr) *options_->kept = std::make_shared<SavedRun>(take_saved());
    }
    return {std::move(cases), run_};
  }

  SavedRun take_saved() { return std::move(saved_.value()); }

 private:
  void work(Dispatcher& dispatcher) {
    Network* network = options_->network;
    const auto team = Team::create(execution_->backend, threads_on_rank(network, *execution_),
                                   dispatcher.most_threads());
    run_.threads = team->size();
    dispatcher.add_threads(team->size());
    std::future<std::vector<RankWork>> ranks;
    if (network != nullptr) {
      ranks = std::async(std::launch::async,
                         [&] { return lead_ranks(*network, dispatcher, campaign_, *execution_); });
    }
    run_tasks(*team, dispatcher, /*tail_apart=*/saved_ || network != nullptr);
    if (network == nullptr) return;
    // A launcher may kill every rank within a second of its signal.
    if (dispatcher.stopped()) save(dispatcher);
    const std::vector<RankWork> work = ranks.get();
    run_.paths_by_rank = {dispatcher.progress().done};
    for (const RankWork& rank : std::span(work).subspan(1)) {
      run_.threads += rank.threads;
      run_.paths_by_rank[0] -= rank.paths;
      run_.paths_by_rank.push_back(rank.paths);
    }
  }

  void report_and_save(Dispatcher& dispatcher) {
    if (execution_->progress && since_progress_.seconds() > kProgressSeconds) {
      since_progress_ = {};
      const Dispatcher::Progress progress = dispatcher.progress();
      if (progress.done > 0 && !progress.finished)
        execution_->progress(progress.done, progress.expected);
    }
    if (since_save_.seconds() >
        std::max(options_->checkpoint_seconds, kWorkPerSave * save_seconds_))
      save(dispatcher);
  }

  void save(Dispatcher& dispatcher) {
    if (!checkpoint_) return;
    const Stopwatch saving;
    checkpoint_->save(dispatcher.snapshot(timed_run()));
    save_seconds_ = saving.seconds();
    since_save_ = {};
  }

  const RunInfo& timed_run() {
    run_.seconds = earlier_seconds_ + std::max(stopwatch_.seconds(), 1e-9);
    return run_;
  }

  Campaign campaign_;
  std::optional<Shard> shard_;
  const Execution* execution_;
  const RunOptions* options_;
  std::optional<SavedRun> saved_;
  std::optional<Checkpoint> checkpoint_;
  bool resumed_ = false;
  RunInfo run_;
  double earlier_seconds_ = 0;
  double save_seconds_ = 0;
  Stopwatch stopwatch_;
  Stopwatch since_progress_;
  Stopwatch since_save_;
};

/// Bytes that fail a check under a good checksum can only have come from the checkpoint.
template <typename Run>
auto naming_checkpoint(const RunOptions& options, Run run) {
  try {
    return run();
  } catch (const MalformedBytes& error) {
    throw InputError(options.checkpoint + ": " + error.what());
  }
}

}  // namespace

Campaign single_run(StudyRef study, Parameters parameters) {
  return {study, 1, [parameters = std::move(parameters)](std::uint64_t) { return parameters; }};
}

CampaignResult run_campaign(const Campaign& campaign, const Execution& execution,
                            const RunOptions& options) {
  CampaignResult outcome = naming_checkpoint(
      options, [&] { return CampaignRunner(campaign, std::nullopt, execution, options).run(); });
  if (outcome.cases.size() == 1 && outcome.cases[0].result)
    outcome.cases[0].result->run() = outcome.run;
  return outcome;
}

SavedRun run_shard(const Campaign& campaign, Shard shard, const Execution& execution,
                   const RunOptions& options) {
  if (shard.number == 0 || shard.number > shard.count || shard.count > kMaxShards) {
    throw InputError(phrase("--shard: there is no shard ") + std::to_string(shard.number) + " of " +
                     std::to_string(shard.count) + "; count from 1, and split into at most 1e6");
  }
  if (campaign.target && campaign.size < shard.count) {
    throw InputError(phrase(
        "--shard: only the whole of a case can tell when --target-error is reached, and there are "
        "fewer cases than shards; give --paths, or share the run with firmwatt-mpi"));
  }
  return naming_checkpoint(options, [&] {
    CampaignRunner runner(campaign, shard, execution, options);
    runner.run();
    return runner.take_saved();
  });
}

AnyResult run_case(StudyRef study, const Parameters& parameters, const Execution& execution) {
  return run_campaign(single_run(study, parameters), execution).cases[0].result.value();
}

std::vector<Sketch::Bin> first_column_bins(StudyRef study, const Parameters& parameters,
                                           const Execution& execution) {
  const RunOptions options;
  CampaignRunner runner(single_run(study, parameters), Shard(), execution, options);
  runner.run();
  return Tallied::decode(runner.take_saved().tallied.get(0)).total()[0].bins();
}

}  // namespace firmwatt
