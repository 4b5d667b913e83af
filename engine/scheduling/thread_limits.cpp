#include "engine/scheduling/thread_limits.hpp"

#include <pthread.h>
#include <sys/resource.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <mutex>
#include <string_view>
#include <utility>
#include <vector>

namespace firmwatt {
namespace {

/// The addresses that glibc's malloc sets aside for a thread, in which its working memory lies.
constexpr std::size_t kThreadHeapBytes = std::size_t{64} << 20;

/// The lower of `ulimit -v` and `ulimit -d`, both of which count stacks.
rlim_t memory_limit() {
  rlim_t lowest = RLIM_INFINITY;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0) lowest = std::min(lowest, limit.rlim_cur);
  }
  return lowest;
}

void* pass_gate(void* gate) {
  const std::lock_guard passing(*static_cast<std::mutex*>(gate));
  return nullptr;
}

/// Starts up to `count` idle threads, all alive at once, and returns how many the system allowed.
int count_by_starting(int count, std::size_t stack_bytes) {
  std::vector<pthread_t> started;
  started.reserve(count);
  pthread_attr_t attributes{};
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_bytes);
  std::mutex gate;
  {
    const std::lock_guard closed(gate);
    pthread_t thread{};
    while (std::ssize(started) < count &&
           pthread_create(&thread, &attributes, pass_gate, &gate) == 0)
      started.push_back(thread);
  }
  for (const pthread_t thread : started) pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
  return static_cast<int>(started.size());
}

/// A size as OpenMP spells it: a number, then B, K, M or G, of which K is the default.
std::size_t bytes_in_variable(const char* name) {
  const char* text = std::getenv(name);
  if (text == nullptr) return 0;
  char* unit = nullptr;
  const std::size_t number = std::strtoull(text, &unit, 10);
  while (*unit == ' ') ++unit;
  const std::size_t power = std::string_view("BKMG").find(static_cast<char>(std::toupper(*unit)));
  return number << 10 * (power == std::string_view::npos ? 1 : power);
}

}  // namespace

std::size_t default_stack_bytes() {
  pthread_attr_t attributes{};
  pthread_attr_init(&attributes);
  std::size_t bytes = 0;
  pthread_attr_getstacksize(&attributes, &bytes);
  pthread_attr_destroy(&attributes);
  return bytes;
}

std::size_t openmp_stack_bytes() {
  // Like OpenMP, read the environment once. Its libraries differ in which variables they obey.
  static const std::size_t kBytes = [] {
    std::size_t most = default_stack_bytes();
    for (const char* name : {"OMP_STACKSIZE", "GOMP_STACKSIZE", "KMP_STACKSIZE"}) {
      const std::size_t bytes = bytes_in_variable(name);
      if (bytes > 0 && bytes < kAmpleStackBytes) return bytes;
      most = std::max(most, bytes);
    }
    return most;
  }();
  return kBytes;
}

int startable_threads(int wanted, std::size_t stack_bytes) {
  std::size_t room = stack_bytes;
  if (const rlim_t limit = memory_limit(); limit != RLIM_INFINITY) {
    room += kThreadHeapBytes;
    // The other half is left for the program, its input and its results.
    wanted = static_cast<int>(std::min<rlim_t>(wanted, 1 + limit / 2 / room));
  }
  // Both libraries keep their threads for the caller's next team, which then needs no new trial.
  // A new limit on memory or another back end does need one, and changes the room of a thread.
  thread_local std::size_t proven_room = 0;
  thread_local int proven = 1;
  if (std::exchange(proven_room, room) != room) proven = 1;
  if (wanted > proven) {
    // The trial has one thread to spare. If it meets a limit, half is left for the rest of the
    // work.
    const int started = count_by_starting(wanted, room);
    proven = started == wanted ? wanted : std::max(proven, (started + 1) / 2);
  }
  return std::min(wanted, proven);
}

}  // namespace firmwatt
