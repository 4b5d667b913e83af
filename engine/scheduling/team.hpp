#pragma once

#include <sched.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>

#include "firmwatt/parameters.hpp"

namespace firmwatt {

/// Threads that share out blocks of work.
class Team {
 public:
  /// `worker` is below size(), and no two calls at the same time share one. It must not throw.
  using Job = std::function<void(std::size_t worker, std::uint64_t block)>;

  /// 0 threads means one for each core. There are never more threads than blocks, nor more than the
  /// back end's settings and the system's limits allow: size() tells how many will run.
  static std::unique_ptr<Team> create(Backend backend, std::uint64_t threads, std::uint64_t blocks);

  virtual ~Team() = default;
  [[nodiscard]] virtual std::size_t size() const = 0;
  /// Returns when the job has run once for each block in [begin, end). The calling thread is one of
  /// the workers.
  virtual void run(std::uint64_t begin, std::uint64_t end, const Job& job) = 0;
  /// The same for the blocks below `count`, and a job that may throw. Later blocks may then be
  /// skipped, and the exception of the first block that threw is thrown again.
  void run_or_throw(std::uint64_t count, const std::function<void(std::uint64_t block)>& job);
};

/// From now on OpenMP's threads work on any of `cores`, whatever OMP_PROC_BIND and OMP_PLACES say.
/// Call it before any team is made.
void unbind_openmp_threads(const cpu_set_t& cores);

}  // namespace firmwatt
