#include "engine/scheduling/team.hpp"

#include <omp.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <optional>

namespace firmwatt {
namespace {

class OpenMpTeam final : public Team {
 public:
  explicit OpenMpTeam(int threads) : threads_(threads) {}

  [[nodiscard]] std::size_t size() const override { return threads_; }

  void run(std::uint64_t begin, std::uint64_t end, const Job& job) override {
#pragma omp parallel for schedule(dynamic) num_threads(threads_)
    for (std::uint64_t block = begin; block < end; ++block) job(omp_get_thread_num(), block);
  }

 private:
  int threads_;
};

class TbbTeam final : public Team {
 public:
  explicit TbbTeam(int threads) : arena_(threads) {
    // oneTBB starts no more threads than there are cores unless it is told to.
    if (threads > tbb::info::default_concurrency()) {
      limit_.emplace(tbb::global_control::max_allowed_parallelism, threads);
    }
  }

  [[nodiscard]] std::size_t size() const override { return arena_.max_concurrency(); }

  void run(std::uint64_t begin, std::uint64_t end, const Job& job) override {
    arena_.execute([&] {
      tbb::parallel_for(
          begin, end,
          [&](std::uint64_t block) { job(tbb::this_task_arena::current_thread_index(), block); },
          tbb::simple_partitioner());
    });
  }

 private:
  std::optional<tbb::global_control> limit_;
  tbb::task_arena arena_;
};

}  // namespace

std::unique_ptr<Team> Team::create(Backend backend, std::uint64_t threads, std::uint64_t blocks) {
  const bool use_tbb = backend == Backend::kTbb;
  if (threads == 0) threads = use_tbb ? tbb::info::default_concurrency() : omp_get_max_threads();
  const auto size = static_cast<int>(std::clamp<std::uint64_t>(blocks, 1, threads));
  if (use_tbb) return std::make_unique<TbbTeam>(size);
  return std::make_unique<OpenMpTeam>(size);
}

}  // namespace firmwatt
