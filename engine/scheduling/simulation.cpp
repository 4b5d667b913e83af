#include "engine/scheduling/simulation.hpp"

#include <algorithm>
#include <chrono>
#include <span>

#include "engine/scheduling/target.hpp"
#include "engine/scheduling/team.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

/// The most work between two looks at the stop flag, unless one vector of paths is more.
constexpr std::uint64_t kStepsPerBatch = 1 << 19;
/// The paths that set the centre of the power sums. Like the block size, it is part of the results.
constexpr std::size_t kPilotPaths = 16;
/// Threads meet this often to report progress. Each meeting idles them for part of one block.
constexpr double kRoundSeconds = 0.25;

bool stop_requested(const Execution& execution) {
  return execution.stop != nullptr && execution.stop->load(std::memory_order_relaxed);
}

/// One thread's memory, all of it allocated before the first block.
class Worker {
 public:
  explicit Worker(const Simulation& simulation)
      : simulation_(&simulation),
        columns_(simulation.figures.size() * kBlockPaths),
        scratch_(simulation.scratch_bytes) {}

  /// The median of each figure over the seed's first paths, however many paths the run has.
  std::vector<double> typical_values(std::uint64_t seed) {
    evaluate({seed, 0, kPilotPaths}, 0);
    std::vector<double> medians;
    for (std::size_t figure = 0; figure < simulation_->figures.size(); ++figure) {
      const std::span<double> values = column(figure, kPilotPaths);
      std::ranges::sort(values);
      medians.push_back(values[values.size() / 2]);
    }
    return medians;
  }

  void start_tallies(std::span<const double> centres) {
    for (std::size_t figure = 0; figure < centres.size(); ++figure) {
      tallies_.emplace_back(simulation_->figures[figure], centres[figure]);
    }
  }

  void run_block(kernels::Batch block, const Execution& execution) {
    const std::size_t batch_paths =
        kernels::padded(1 + kStepsPerBatch / simulation_->steps_per_path);
    for (std::size_t done = 0; done < block.count; done += batch_paths) {
      if (stop_requested(execution)) return;
      evaluate({block.seed, block.first + done, std::min(batch_paths, block.count - done)}, done);
    }
    for (std::size_t figure = 0; figure < tallies_.size(); ++figure) {
      tallies_[figure].add_block(column(figure, block.count), block.first);
    }
  }

  std::vector<Tally>& tallies() { return tallies_; }

 private:
  void evaluate(kernels::Batch batch, std::size_t offset) {
    simulation_->evaluate(batch, {columns_.data() + offset, kBlockPaths}, scratch_.data());
  }

  std::span<double> column(std::size_t figure, std::size_t count) {
    return std::span(columns_).subspan(figure * kBlockPaths, count);
  }

  const Simulation* simulation_;
  std::vector<double> columns_;
  std::vector<std::byte> scratch_;
  std::vector<Tally> tallies_;
};

}  // namespace

RunInfo untimed_run(const Execution& execution) {
  return {resolve_isa(execution.isa), execution.backend, 1};
}

void report_progress(const Execution& execution, std::uint64_t paths_done, std::uint64_t paths) {
  if (stop_requested(execution)) throw Interrupted();
  if (execution.progress) execution.progress(paths_done, paths);
}

Outcome simulate(const Simulation& simulation, std::uint64_t seed, std::uint64_t paths,
                 const Execution& execution) {
  const auto start = std::chrono::steady_clock::now();
  const auto elapsed = [&] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  const std::uint64_t blocks = (paths + kBlockPaths - 1) / kBlockPaths;
  const auto team = Team::create(execution.backend, execution.threads, blocks);
  Outcome outcome{{}, {resolve_isa(execution.isa), execution.backend, team->size()}};
  if (paths == 0) return outcome;

  std::vector<Worker> workers;
  workers.reserve(team->size());
  for (std::size_t i = 0; i < team->size(); ++i) workers.emplace_back(simulation);
  const std::vector<double> centres = workers.front().typical_values(seed);
  for (Worker& worker : workers) worker.start_tallies(centres);

  const Team::Job job = [&](std::size_t worker, std::uint64_t block) {
    const std::uint64_t first = block * kBlockPaths;
    workers[worker].run_block({seed, first, std::min<std::uint64_t>(kBlockPaths, paths - first)},
                              execution);
  };
  std::uint64_t blocks_each = 1;
  for (std::uint64_t done = 0; done < blocks;) {
    const std::uint64_t end = std::min(blocks, done + blocks_each * team->size());
    const double round_start = elapsed();
    team->run(done, end, job);
    const double growth = std::min(16.0, kRoundSeconds / std::max(elapsed() - round_start, 1e-6));
    blocks_each = 1 + static_cast<std::uint64_t>(growth * static_cast<double>(blocks_each));
    done = end;
    report_progress(execution, std::min(paths, done * kBlockPaths), paths);
  }

  outcome.tallies = std::move(workers.front().tallies());
  for (Worker& worker : std::span(workers).subspan(1)) {
    for (std::size_t figure = 0; figure < centres.size(); ++figure) {
      outcome.tallies[figure].merge(worker.tallies()[figure]);
    }
  }
  outcome.run.seconds = std::max(elapsed(), 1e-9);
  outcome.run.path_steps_per_second = static_cast<double>(paths) *
                                      static_cast<double>(simulation.steps_per_path) /
                                      outcome.run.seconds;
  return outcome;
}

}  // namespace firmwatt
