#include "engine/runs/worker.hpp"

#include <algorithm>
#include <utility>

#include "engine/runs/sharing.hpp"
#include "engine/scheduling/stopwatch.hpp"

namespace firmwatt {
namespace {

/// A thread hands in a case's tallies this often, which costs about a thousandth of the time.
constexpr double kDeliverySeconds = 0.25;

/// What a thread has made of one case since it last handed that in.
struct Held : Delivery {
  std::vector<Tally> section{};    ///< Of the section that it is in, for a comparison.
  std::uint64_t section_path = 0;  ///< One of that section's paths.
};

class Worker {
 public:
  Worker(TaskSource& source, bool tail_apart) : source_(&source), tail_apart_(tail_apart) {}

  void run() {
    while (true) {
      // Others may need what this thread holds before there can be more tasks.
      const std::optional<Task> task = source_->take(speed_, /*wait=*/held_.empty());
      if (!task && held_.empty()) return;
      const auto is_held = [](const Assignment& part, const Delivery& held) {
        return part.job->index == held.index;
      };
      if (!task || !std::ranges::equal(*task, held_, is_held)) deliver();
      if (!task) continue;
      if (held_.empty()) {
        for (const Assignment& part : *task) held_.push_back({{part.job->index}});
        held_for_ = {};
      }
      run_task(*task);
      const bool refused =
          std::ranges::any_of(held_, [](const Delivery& held) { return !held.refusal.empty(); });
      if (refused || held_for_.seconds() > kDeliverySeconds) deliver();
    }
  }

 private:
  /// Does a member's work, unless it is refused already, and notes a refusal.
  template <typename Work>
  void unless_refused(std::size_t member, const Work& work) {
    try {
      if (held_[member].refusal.empty()) work();
    } catch (const InputError& error) {
      held_[member].refusal = error.what();
    }
  }

  void run_task(const Task& task) {
    std::vector<Job*> jobs;
    std::vector<const Simulation*> simulations(task.size());
    columns_.resize(std::max(columns_.size(), task.size()));
    std::uint64_t end = 0;
    for (std::size_t i = 0; i < task.size(); ++i) {
      jobs.push_back(task[i].job.get());
      unless_refused(i, [&] {
        simulations[i] = &jobs[i]->plan().simulation;
        columns_[i].resize(jobs[i]->centres().size() * kBlockPaths);
        scratch_.resize(std::max(scratch_.size(), simulations[i]->scratch_bytes));
        end = std::max(end, task[i].paths.end);
      });
    }
    const std::size_t batch_paths = stages_.plan(jobs);
    const Stopwatch stopwatch;
    for (std::uint64_t block = task[0].paths.first; block < end; block += kBlockPaths) {
      const auto end_of = [&](std::size_t i) {
        return std::min(block + kBlockPaths, task[i].paths.end);
      };
      for (std::uint64_t first = block; first < std::min(block + kBlockPaths, end);
           first += batch_paths) {
        for (std::size_t i = 0; i < task.size(); ++i) {
          if (source_->stopped()) return;
          if (first >= end_of(i)) continue;
          const kernels::Batch batch{jobs[i]->parameters.seed, first,
                                     std::min<std::uint64_t>(batch_paths, end_of(i) - first)};
          unless_refused(i, [&] {
            simulations[i]->evaluate(stages_.batch_for(i, batch),
                                     {&columns_[i][first - block], kBlockPaths}, scratch_.data());
          });
        }
      }
      for (std::size_t i = 0; i < task.size(); ++i) {
        if (block < end_of(i) && held_[i].refusal.empty())
          tally(*jobs[i], {block, end_of(i)}, columns_[i], held_[i]);
      }
    }
    speed_ = task_cost(task) / std::max(stopwatch.seconds(), 1e-6);
  }

  /// Tallies start out empty, and get one for each column.
  static void add_paths(Job& job, std::span<const double> columns, PathRange paths,
                        std::vector<Tally>& tallies) {
    if (tallies.empty()) tallies = job.empty_tallies();
    job.plan().simulation.tally(columns, paths.first, paths.size(), tallies);
  }

  void tally(Job& job, PathRange block, std::span<const double> columns, Held& held) const {
    Tallied& tallied = held.tallied;
    tallied.add_range(block);
    const bool is_tail = tail_apart_ && block.size() < kBlockPaths;
    const std::uint64_t size = job.section_size;
    // Sections of whole blocks are added to the case's tallies as they close.
    if (size < kBlockPaths || is_tail) {
      // Packing frees this thread's spare memory for the tail's tallies.
      if (is_tail) std::ranges::for_each(tallied.blocks, &Tally::pack);
      add_paths(job, columns, block, is_tail ? tallied.tail : tallied.blocks);
    }
    if (size == 0 || (size >= kBlockPaths && is_tail)) return;
    if (tallied.sections.paths_each() == 0) tallied.sections = Sections(size);
    for (std::uint64_t first = block.first; first < block.end; first += size) {
      if (first / size != held.section_path / size) close_section(held);
      held.section_path = first;
      add_paths(job, columns, {first, std::min(first + size, block.end)}, held.section);
    }
  }

  static void close_section(Held& held) {
    if (held.section.empty()) return;
    std::vector<Tally> tallies = std::exchange(held.section, {});
    std::ranges::for_each(tallies, &Tally::pack);
    held.tallied.sections.add(held.section_path, tallies);
    if (held.tallied.sections.paths_each() >= kBlockPaths)
      held.tallied.add_blocks(std::move(tallies));
  }

  void deliver() {
    for (Held& held : std::exchange(held_, {})) {
      close_section(held);
      std::ranges::for_each(held.tallied.blocks, &Tally::pack);
      std::ranges::for_each(held.tallied.tail, &Tally::pack);
      source_->deliver({held.index, std::move(held.tallied), std::move(held.refusal)});
    }
  }

  TaskSource* source_;
  bool tail_apart_;
  double speed_ = 0;
  std::vector<Held> held_;  ///< For each member of the latest task.
  Stopwatch held_for_;
  std::vector<std::vector<double>> columns_;
  std::vector<std::byte> scratch_;
  StageMemory stages_;
};

}  // namespace

double task_cost(const Task& task) {
  double cost = 0;
  for (const Assignment& part : task)
    cost += static_cast<double>(part.paths.size()) * path_cost(part.job->steps);
  return cost;
}

void run_tasks(Team& team, TaskSource& source, bool tail_apart) {
  team.run(0, team.size(), [&](std::size_t /*worker*/, std::uint64_t /*block*/) {
    try {
      Worker(source, tail_apart).run();
    } catch (...) {
      source.fail(std::current_exception());
    }
  });
}

}  // namespace firmwatt
