#include "engine/runs/dispatcher.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/runs/error_target.hpp"
#include "engine/runs/refit_runs.hpp"
#include "engine/runs/sharing.hpp"
#include "engine/scheduling/target.hpp"

namespace firmwatt {
namespace {

constexpr double kTaskSeconds = 0.02;
/// A rank's messages cost more than a thread's calls, and one thread answers all of them.
constexpr double kRankTaskSeconds = 0.1;
constexpr double kRankTaskSecondsPerThread = 0.004;
/// Other ranks wait while this many cases wait for rank 0's threads, so that memory stays bounded.
constexpr std::size_t kMostReviewable = 1024;

/// So many consecutive cases are opened together, to find the work that they share, unless their
/// tables and tallies would take more than about so many bytes.
constexpr std::size_t kWindowCases = 1024;
constexpr std::size_t kWindowBytes = 128 << 20;

/// The shard's part of a case. Many cases, or cases with a target, go whole to one shard each.
PathRange share_of(const Campaign& campaign, Shard shard, std::uint64_t index, PathRange paths) {
  // Each round of cases starts at a scrambled shard, so that no period of a grid favours one.
  const std::uint64_t start = index + (index / shard.count * 0x9E3779B97F4A7C15 >> 32);
  const std::uint64_t piece = (start + shard.number - 1) % shard.count;
  if (campaign.target || campaign.size >= 16 * shard.count) return piece == 0 ? paths : PathRange{};
  const auto border = [&](std::uint64_t k) {
    return std::min(paths.end, blocks_in(paths.end) * k / shard.count * kBlockPaths);
  };
  return {border(piece), border(piece + 1)};
}

/// A job, its plan and its identity each hold a copy of the parameters' lists.
std::size_t bytes_of_lists(const Parameters& p) {
  return 4 * sizeof(double) *
         (p.returns.size() + p.holding_units.size() + p.holding_widths.size() +
          p.covariance.size() + p.means.size() + p.record_generation.size() + p.record_load.size() +
          p.record_charge.size() + p.record_columns.size() + p.site_model.size());
}

long double cost_of(PathRange paths, std::uint64_t steps) {
  return static_cast<long double>(paths.size()) * path_cost(steps);
}

}  // namespace

Dispatcher::Dispatcher(const Campaign& campaign, std::optional<Shard> shard,
                       const Execution& execution, SavedRun* saved)
    : campaign_(&campaign),
      shard_(shard),
      execution_(&execution),
      saved_(saved),
      kernel_target_(target_of(execution.isa)),
      results_(shard || campaign.receiver ? 0 : campaign.size) {
  for (std::uint64_t index = 0; index < campaign.size; ++index) {
    try {
      const Parameters parameters = case_parameters(campaign, index);
      const PathRange goal = goal_of(index, parameters.paths, 0);
      unassigned_cost_ += cost_of(goal, campaign.study->steps_per_path(parameters));
      paths_left_ += goal.size();
      most_threads_ += std::clamp<std::uint64_t>(blocks_in(parameters.paths), 1, UINT16_MAX);
    } catch (const InputError&) {
      continue;  // The refusal is recorded when the case is opened.
    }
  }
}

PathRange Dispatcher::goal_of(std::uint64_t index, std::uint64_t limit, std::uint64_t done) const {
  const PathRange all{0, std::min(limit, campaign_->target ? next_check(done) : kMaxPaths)};
  return shard_ ? share_of(*campaign_, *shard_, index, all) : all;
}

void Dispatcher::check_first_case() {
  // Opening would record a refusal, not throw it.
  static_cast<void>(case_parameters(*campaign_, 0));
  open_window();
  open_.at(0).job->plan();
}

void Dispatcher::add_threads(std::uint64_t threads) {
  const Lock lock(mutex_);
  threads_ += threads;
}

std::shared_ptr<Job> Dispatcher::next_job() {
  const std::uint64_t index = next_++;
  try {
    return std::make_shared<Job>(index, campaign_->study, case_parameters(*campaign_, index),
                                 kernel_target_, campaign_->least_section);
  } catch (const InputError& error) {
    hand_over(index, {.refusal = error.what()});
    return nullptr;
  }
}

Dispatcher::OpenCase& Dispatcher::open_case(const std::shared_ptr<Job>& job,
                                            std::string_view saved_tallies) {
  OpenCase& open = open_[job->index];
  open.job = job;
  open.tallied = Tallied::decode(saved_tallies);
  const std::uint64_t limit = job->parameters.paths;
  open.tallied.extend_to(limit, job->section_size);
  set_goal(open, goal_of(job->index, limit, open.tallied.end()), 0);
  return open;
}

void Dispatcher::open_window() {
  /// A case reads another's tallies only if it would have had the very same.
  struct Simulated {
    Parameters parameters;
    PathRange share;
    std::string saved_tallies;
    bool operator==(const Simulated&) const = default;
  };
  std::vector<std::pair<Simulated, OpenCase*>> known;
  std::vector<Job*> jobs;
  const std::uint64_t end = std::min(campaign_->size, next_ + kWindowCases);
  for (std::size_t bytes = 0; next_ < end && bytes < kWindowBytes;) {
    const std::shared_ptr<Job> job = next_job();
    if (!job) continue;
    const Parameters& p = job->parameters;
    std::string saved = saved_ != nullptr ? saved_->tallied.get(job->index) : "";
    const PathRange assumed = goal_of(job->index, p.paths, 0);
    const bool shares = campaign_->size > 1 && is_worth_sharing(*job);
    std::optional<Simulated> simulated;
    if (auto deciding = shares ? simulated_parameters(campaign_->study, p) : std::nullopt)
      simulated = {std::move(*deciding), assumed, saved};
    const auto twin = std::ranges::find_if(
        known, [&](const auto& other) { return simulated && other.first == *simulated; });
    OpenCase& open = twin != known.end() ? *twin->second : open_case(job, saved);
    open.readers.push_back(job);
    // What the constructor assumed of this case gives way to what is known now.
    unassigned_cost_ -= cost_of(assumed, job->steps);
    paths_left_ += open.expected - static_cast<double>(open.tallied.paths() + assumed.size());
    bytes += bytes_of_lists(p);
    if (open.job != job) continue;
    bytes += 64 * job->steps + 10 * saved.size();
    jobs.push_back(job.get());
    if (simulated) known.emplace_back(std::move(*simulated), &open);
    if (!shares && jobs.size() == 1) break;
  }
  for (const std::vector<std::size_t>& places : form_cohorts(campaign_->study, jobs)) {
    const auto cohort = std::make_shared<Cohort>();
    for (const std::size_t place : places) {
      OpenCase& open = open_.at(jobs[place]->index);
      open.cohort = cohort;
      open.place = cohort->next_round.size();
      cohort->next_round.push_back(&open);
    }
    start_round(cohort);
  }
}

void Dispatcher::set_goal(OpenCase& open, PathRange goal, double expected) {
  open.goal = goal;
  expected = std::max(expected, static_cast<double>(goal.size()));
  paths_left_ += (expected - std::exchange(open.expected, expected)) *
                 static_cast<double>(open.readers.size());
  open.todo = open.tallied.missing(goal);
  for (const PathRange& range : open.todo) unassigned_cost_ += cost_of(range, open.job->steps);
}

/// Counts one more member as done with this round.
void Dispatcher::settle(const std::shared_ptr<Cohort>& cohort) {
  if (--cohort->unsettled == 0) start_round(cohort);
}

void Dispatcher::start_round(const std::shared_ptr<Cohort>& cohort) {
  std::ranges::sort(cohort->next_round, {}, &OpenCase::place);
  cohort->unsettled = cohort->next_round.size();
  bool is_started = false;
  for (OpenCase* open : std::exchange(cohort->next_round, {})) {
    is_started = is_started || open->tallied.paths() > 0;
    if (open->todo.empty()) {
      reviewable_.push_back(open->job->index);
    } else {
      cohort->with_tasks.push_back(open);
    }
  }
  // Work that has been started goes first, so that few cases hold tallies at a time.
  if (!cohort->with_tasks.empty())
    with_tasks_.insert(is_started ? with_tasks_.begin() : with_tasks_.end(), cohort);
  changed_.notify_all();
}

double Dispatcher::cost_per_thread() const {
  return std::max(static_cast<double>(unassigned_cost_ / threads_), 0.0);
}

std::optional<Task> Dispatcher::next_task(double cost) {
  while (with_tasks_.empty() && next_ < campaign_->size && reviewable_.size() < kMostReviewable)
    open_window();
  if (with_tasks_.empty()) return std::nullopt;
  std::vector<OpenCase*>& members = with_tasks_.front()->with_tasks;
  const auto next_path = [](const OpenCase* open) { return open->todo.front().first; };
  const std::uint64_t first = next_path(std::ranges::min(members, {}, next_path));
  const double block_cost = kBlockPaths * path_cost(members[0]->job->steps);
  // Members part company rather than leave threads idle at the end.
  const double most_members = std::max(1.0, std::ceil(cost_per_thread() / block_cost));
  std::vector<OpenCase*> chosen;
  std::uint64_t end = kMaxPaths;
  for (OpenCase* open : members) {
    if (next_path(open) > first) {
      // The task ends where this member can join in.
      end = std::min(end, next_path(open));
    } else if (threads_ == 1 || static_cast<double>(chosen.size()) < most_members) {
      chosen.push_back(open);
    }
  }
  const auto blocks =
      1 + static_cast<std::uint64_t>(cost / block_cost / static_cast<double>(chosen.size()));
  end = std::min(end, first + blocks * kBlockPaths);
  Task task;
  for (OpenCase* open : chosen) {
    PathRange& rest = open->todo.front();
    task.push_back({open->job, {first, std::min(rest.end, end)}});
    rest.first = task.back().paths.end;
    if (rest.size() == 0) open->todo.erase(open->todo.begin());
    unassigned_cost_ -= cost_of(task.back().paths, open->job->steps);
  }
  std::erase_if(members, [](const OpenCase* open) { return open->todo.empty(); });
  if (members.empty()) with_tasks_.pop_front();
  return task;
}

std::optional<Task> Dispatcher::take(double speed, bool wait) {
  while (true) {
    if (between_tasks && std::this_thread::get_id() == owner_) between_tasks();
    OpenCase* ready = nullptr;
    {
      std::unique_lock lock(mutex_);
      if (stopped()) return std::nullopt;
      if (reviewable_.empty()) {
        // Tasks shrink as the work runs out, so that all threads end together.
        std::optional<Task> task = next_task(std::min(cost_per_thread() / 2, speed * kTaskSeconds));
        if (task || !wait || finished()) return task;
        // A signal handler cannot notify, so the wait has an end.
        if (reviewable_.empty()) changed_.wait_for(lock, std::chrono::milliseconds(20));
        continue;
      }
      ready = &open_.at(reviewable_.front());
      reviewable_.pop_front();
    }
    review(*ready);
  }
}

std::optional<std::vector<Task>> Dispatcher::take_for_rank(double speed) {
  const Lock lock(mutex_);
  if (stopped() || finished()) return std::nullopt;
  std::vector<Task> tasks;
  const double seconds =
      std::max(kRankTaskSeconds, kRankTaskSecondsPerThread * static_cast<double>(threads_));
  double cost = std::min(cost_per_thread() / 2, speed * seconds);
  while (cost >= 0 && tasks.size() < kMostReviewable / 4) {
    std::optional<Task> task = next_task(cost);
    if (!task) break;
    cost -= task_cost(*task);
    tasks.push_back(std::move(*task));
  }
  return tasks;
}

void Dispatcher::deliver(Delivery delivery) {
  const Lock lock(mutex_);
  const auto found = open_.find(delivery.index);
  // Another thread may have found the refusal first.
  if (found == open_.end()) return;
  OpenCase& open = found->second;
  if (!delivery.refusal.empty()) {
    std::erase(open.cohort->with_tasks, &open);
    if (open.cohort->with_tasks.empty()) std::erase(with_tasks_, open.cohort);
    for (const auto& reader : open.readers) hand_over(reader->index, {.refusal = delivery.refusal});
    close(delivery.index);
    return;
  }
  const std::uint64_t paths = delivery.tallied.paths();
  if (paths == 0) return;
  try {
    open.tallied.merge(std::move(delivery.tallied),
                       may_differ_by_release(campaign_->study, open.job->parameters));
  } catch (...) {
    // Recorded before the lock is free, so that half-merged tallies are never saved.
    if (!failed_.exchange(true)) failure_ = std::current_exception();
    return;
  }
  paths_done_ += paths * open.readers.size();
  paths_left_ -= paths * open.readers.size();
  if (open.tallied.paths() < open.goal.size()) return;
  reviewable_.push_back(delivery.index);
  changed_.notify_all();
}

void Dispatcher::review(OpenCase& open) {
  const std::optional<ErrorTarget>& target = campaign_->target;
  const std::uint64_t index = open.job->index;
  const std::uint64_t limit = open.job->parameters.paths;
  const std::uint64_t paths = open.tallied.paths();
  const std::string encoded = saved_ != nullptr ? open.tallied.encoded() : "";
  std::vector<std::shared_ptr<Job>> unfinished;
  double needed = 0;
  for (const std::shared_ptr<Job>& reader : open.readers) {
    CaseResult result;
    if (!shard_ || (target && paths > 0)) result = reader->conclude(open.tallied, target);
    // Its tables would otherwise stay until all the other readers are done.
    if (reader != open.job) reader->forget_plan();
    if (target && result.result && result.target_reached == false && paths < limit) {
      needed =
          std::max(needed, paths_needed(*target, target_figure(*target, *result.result), paths));
      unfinished.push_back(reader);
      continue;
    }
    // A case that was finished before a restart would otherwise take scratch space twice.
    if (saved_ != nullptr && encoded != saved_->tallied.get(reader->index))
      saved_->tallied.put(reader->index, encoded);
    if (!shard_ && !refits_come_last(campaign_->size, campaign_->receiver))
      allow_for_record(campaign_->study, reader->parameters, on_one_thread(*execution_), result);
    hand_over(reader->index, std::move(result));
  }
  // It outlives the lock, so that other threads need not wait while the case's memory is freed.
  OpenCases::node_type closed;
  const Lock lock(mutex_);
  if (unfinished.empty()) {
    closed = close(index);
    return;
  }
  drop_readers(open, unfinished);
  set_goal(open, goal_of(index, limit, paths + 1), std::min(needed, static_cast<double>(limit)));
  open.cohort->next_round.push_back(&open);
  settle(open.cohort);
}

void Dispatcher::hand_over(std::uint64_t index, CaseResult result) {
  if (shard_) return;
  if (campaign_->receiver) return campaign_->receiver(index, result);
  results_[index] = std::move(result);
}

/// Keeps only the remaining readers, and counts the others as finished.
void Dispatcher::drop_readers(OpenCase& open, const std::vector<std::shared_ptr<Job>>& remaining) {
  const auto dropped = static_cast<double>(open.readers.size() - remaining.size());
  const auto paths = static_cast<double>(open.tallied.paths());
  paths_left_ -= dropped * (open.expected - paths);
  path_steps_ += dropped * paths * static_cast<double>(open.job->steps);
  open.readers = remaining;
}

Dispatcher::OpenCases::node_type Dispatcher::close(std::uint64_t index) {
  OpenCase& open = open_.at(index);
  for (const PathRange& range : open.todo) unassigned_cost_ -= cost_of(range, open.job->steps);
  drop_readers(open, {});
  settle(open.cohort);
  changed_.notify_all();
  return open_.extract(index);
}

void Dispatcher::fail(std::exception_ptr error) {
  const Lock lock(mutex_);
  if (!failed_.exchange(true)) failure_ = std::move(error);
  changed_.notify_all();
}

bool Dispatcher::stopped() const { return failed_ || stop_requested(*execution_); }

Dispatcher::Progress Dispatcher::progress() {
  const Lock lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
  const auto left = static_cast<std::uint64_t>(std::clamp(paths_left_, 1.0L, 0x1p63L));
  return {paths_done_, paths_done_ + (finished() ? 0 : left), path_steps_, finished()};
}

const SavedRun& Dispatcher::snapshot(const RunInfo& run) {
  const Lock lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
  for (const auto& [index, open] : open_) {
    const std::string encoded = open.tallied.encoded();
    for (const auto& reader : open.readers) saved_->tallied.put(reader->index, encoded);
  }
  saved_->finished = finished();
  saved_->run = run;
  return *saved_;
}

}  // namespace firmwatt
