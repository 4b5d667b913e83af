// How many threads the system will start. OpenMP and oneTBB end the whole process when it refuses
// them one, so the question is settled before they ask.
#pragma once

#include <cstddef>

namespace firmwatt {

/// The kernels keep their tiles on the stack, and need over a third of this.
inline constexpr std::size_t kLeastStackBytes = std::size_t{256} << 10;
/// This also leaves room for a caller's own evaluator.
inline constexpr std::size_t kAmpleStackBytes = std::size_t{1} << 20;

/// The bytes of stack that a new thread gets by default.
std::size_t default_stack_bytes();

/// The same for OpenMP's threads, whose stack the environment can set.
std::size_t openmp_stack_bytes();

/// `wanted`, or fewer if limits on memory or on processes leave no room for that many threads with
/// such stacks. The calling thread is one of them, so the answer is at least 1.
int startable_threads(int wanted, std::size_t stack_bytes);

}  // namespace firmwatt
