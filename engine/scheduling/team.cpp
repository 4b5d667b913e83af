#include "engine/scheduling/team.hpp"

#include <omp.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <exception>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "engine/scheduling/cores.hpp"
#include "engine/scheduling/cpu_quota.hpp"
#include "engine/scheduling/tbb_team.hpp"
#include "engine/scheduling/thread_limits.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

/// The process that loaded the library. Any other is a copy that fork has made of it.
const pid_t kLoadingProcess = getpid();

/// Where OpenMP's threads run in spite of their binding, once unbind_openmp_threads has been
/// called.
std::optional<cpu_set_t> unbound_cores;

/// The most threads that OpenMP's fixed limits allow a parallel region that starts here.
int openmp_thread_limit() {
  return omp_get_active_level() < omp_get_max_active_levels() ? omp_get_thread_limit() : 1;
}

class OpenMpTeam final : public Team {
 public:
  explicit OpenMpTeam(int threads) : threads_(threads) {
    if (omp_get_dynamic() == 0 && omp_in_parallel() == 0) return;
      // The number then depends on the machine's load or on other regions, so only a trial tells
      // it.
#pragma omp parallel num_threads(threads)
    if (omp_get_thread_num() == 0) threads_ = omp_get_num_threads();
  }

  [[nodiscard]] std::size_t size() const override { return threads_; }

  void run(std::uint64_t begin, std::uint64_t end, const Job& job) override {
    // size() already allows for OpenMP's limits, so OpenMP must not lower the count again.
    const int dynamic = omp_get_dynamic();
    omp_set_dynamic(0);
#pragma omp parallel num_threads(threads_)
    {
      const OnCores unbound(unbound_cores);
#pragma omp for schedule(dynamic) nowait
      for (std::uint64_t block = begin; block < end; ++block) job(omp_get_thread_num(), block);
    }
    omp_set_dynamic(dynamic);
  }

 private:
  int threads_;
};

/// For a forked process, whose OpenMP and oneTBB may count on threads that only its parent has,
/// and for OpenMP with too little stack. This team's threads last for one run.
class PlainTeam final : public Team {
 public:
  explicit PlainTeam(int threads) : threads_(threads) {}

  [[nodiscard]] std::size_t size() const override { return threads_; }

  void run(std::uint64_t begin, std::uint64_t end, const Job& job) override {
    const OnCores unbound(cores_before_binding());
    std::atomic<std::uint64_t> next = begin;
    const auto work = [&](std::size_t worker) {
      for (std::uint64_t block = next++; block < end; block = next++) job(worker, block);
    };
    std::vector<std::thread> others;
    try {
      while (others.size() + 1 < threads_) others.emplace_back(work, others.size() + 1);
    } catch (const std::exception&) {
      threads_ = others.size() + 1;  // Those that did start take all the blocks.
    }
    work(0);
    for (std::thread& other : others) other.join();
  }

 private:
  std::size_t threads_;
};

}  // namespace

std::unique_ptr<Team> Team::create(Backend backend, std::uint64_t threads, std::uint64_t blocks) {
  if (default_stack_bytes() < kLeastStackBytes) {
    throw InputError("a thread's stack is too small; raise its limit, as with 'ulimit -s " +
                     std::to_string(kAmpleStackBytes >> 10) + "'");
  }
  const bool forked = getpid() != kLoadingProcess;
  const auto wanted = [&](int by_default) {
    // A count that the user has set for OpenMP holds, as does that of --threads.
    if (backend == Backend::kTbb || std::getenv("OMP_NUM_THREADS") == nullptr)
      by_default = within_cpu_quota(by_default);
    return static_cast<int>(
        std::clamp<std::uint64_t>(blocks, 1, threads == 0 ? by_default : threads));
  };
  if (backend == Backend::kTbb) {
    const int size = wanted(tbb_default_threads());
    if (forked) return std::make_unique<PlainTeam>(startable_threads(size, default_stack_bytes()));
    return make_tbb_team(startable_threads(size, tbb_stack_bytes()));
  }
  const int size = std::min(wanted(omp_get_max_threads()), openmp_thread_limit());
  if (forked || openmp_stack_bytes() < kAmpleStackBytes)
    return std::make_unique<PlainTeam>(startable_threads(size, default_stack_bytes()));
  return std::make_unique<OpenMpTeam>(startable_threads(size, openmp_stack_bytes()));
}

void Team::run_or_throw(std::uint64_t count, const std::function<void(std::uint64_t block)>& job) {
  std::mutex mutex;
  std::atomic<std::uint64_t> first_failed = count;
  std::exception_ptr failure;
  run(0, count, [&](std::size_t /*worker*/, std::uint64_t block) {
    try {
      if (block < first_failed) job(block);
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (block > first_failed) return;
      first_failed = block;
      failure = std::current_exception();
    }
  });
  if (failure) std::rethrow_exception(failure);
}

void unbind_openmp_threads(const cpu_set_t& cores) { unbound_cores = cores; }

}  // namespace firmwatt
