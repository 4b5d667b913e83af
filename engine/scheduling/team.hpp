#pragma once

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

  /// Never more threads than blocks. 0 threads means one for each core.
  static std::unique_ptr<Team> create(Backend backend, std::uint64_t threads, std::uint64_t blocks);

  virtual ~Team() = default;
  [[nodiscard]] virtual std::size_t size() const = 0;
  /// Returns when the job has run once for each block in [begin, end).
  virtual void run(std::uint64_t begin, std::uint64_t end, const Job& job) = 0;
};

}  // namespace firmwatt
