// Teams inside a program that has threads, limits and child processes of its own.
#include "engine/scheduling/team.hpp"

#include <gtest/gtest.h>
#include <omp.h>
#include <oneapi/tbb/global_control.h>
#include <sched.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <barrier>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <set>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

Parameters small_hedge() { return {.steps = 10, .paths = 20'000}; }

/// What `look` gives on each worker. Every worker must turn up, or this never returns.
template <typename Look>
auto from_each_worker(Team& team, Look look) {
  std::vector<decltype(look())> seen(team.size());
  std::barrier everyone(static_cast<std::ptrdiff_t>(team.size()));
  team.run(0, team.size(), [&](std::size_t worker, std::uint64_t /*block*/) {
    seen[worker] = look();
    everyone.arrive_and_wait();
  });
  return seen;
}

std::set<std::thread::id> threads_that_run(Team& team) {
  const auto ids = from_each_worker(team, std::this_thread::get_id);
  return {ids.begin(), ids.end()};
}

/// Of the calling thread for 0, or else of that process's first thread.
int count_cores(pid_t process = 0) {
  cpu_set_t cores{};
  sched_getaffinity(process, sizeof cores, &cores);
  return CPU_COUNT(&cores);
}

/// Runs the checks in a forked process, which an alarm ends if it hangs.
template <typename Checks>
void expect_in_a_child(Checks checks) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(120);
    checks();
    std::fflush(stdout);
    _exit(testing::Test::HasFailure() ? 1 : 0);
  }
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
}

using Teams = testing::TestWithParam<Backend>;
INSTANTIATE_TEST_SUITE_P(Both, Teams, testing::Values(Backend::kOpenMp, Backend::kTbb),
                         [](const auto& each) {
                           return each.param == Backend::kTbb ? "tbb" : "openmp";
                         });

TEST_P(Teams, RunEachBlockOnceAndGiveEachWorkerToOneThreadAtATime) {
  const auto team = Team::create(GetParam(), 5, 1000);
  std::vector<int> runs(1000);
  std::vector<int> by_worker(team->size());
  for (int round = 0; round < 3; ++round) {
    team->run(10, 1000, [&](std::size_t worker, std::uint64_t block) {
      ++runs[block];
      ++by_worker[worker];
    });
  }
  EXPECT_EQ(std::count(runs.begin(), runs.begin() + 10, 0), 10);
  EXPECT_EQ(std::ranges::count(runs, 3), 990);
  EXPECT_EQ(std::reduce(by_worker.begin(), by_worker.end()), 3 * 990);
}

TEST_P(Teams, ThrowWhatTheFirstFailedBlockThrewAfterRunningAllBeforeIt) {
  std::vector<int> runs(1000);
  try {
    Team::create(GetParam(), 5, runs.size())->run_or_throw(runs.size(), [&](std::uint64_t block) {
      ++runs[block];
      if (block >= 300) throw std::runtime_error(std::to_string(block));
    });
    ADD_FAILURE() << "nothing was thrown";
  } catch (const std::runtime_error& error) {
    EXPECT_STREQ(error.what(), "300");
  }
  EXPECT_EQ(std::count(runs.begin(), runs.begin() + 301, 1), 301);
}

TEST_P(Teams, HaveAsManyThreadsAsTheySayWithTheCallerAmongThem) {
  const auto team = Team::create(GetParam(), 5, 1000);
  EXPECT_EQ(team->size(), 5);
  const std::set<std::thread::id> threads = threads_that_run(*team);
  EXPECT_EQ(threads.size(), 5);
  EXPECT_TRUE(threads.contains(std::this_thread::get_id()));
  EXPECT_EQ(Team::create(GetParam(), 5, 2)->size(), 2);
}

TEST_P(Teams, RunAStudyInAChildOfAProcessThatRanOne) {
  const Execution execution{.threads = 3, .backend = GetParam()};
  const HedgeResult parent = hedge(small_hedge(), execution);
  expect_in_a_child([&] {
    const HedgeResult child = hedge(small_hedge(), execution);
    EXPECT_EQ(child.buffer.value, parent.buffer.value);
    EXPECT_EQ(child.run.threads, 3);
    EXPECT_EQ(threads_that_run(*Team::create(GetParam(), 3, 3)).size(), 3);
  });
}

TEST_P(Teams, RunAStudyInAChildOfAProcessThatUsedOpenMpItself) {
  int threads = 0;
#pragma omp parallel num_threads(2)
  if (omp_get_thread_num() == 0) threads = omp_get_num_threads();
  ASSERT_EQ(threads, 2);
  expect_in_a_child([&] {
    EXPECT_EQ(hedge(small_hedge(), {.threads = 2, .backend = GetParam()}).run.threads, 2);
  });
}

TEST(TeamSize, IsOneInsideAParallelRegionUnlessNestingIsOn) {
  const int levels = omp_get_max_active_levels();
  for (const int allowed : {1, 2}) {
    omp_set_max_active_levels(allowed);
    std::uint64_t reported[2] = {};
#pragma omp parallel num_threads(2)
    reported[omp_get_thread_num()] = hedge(small_hedge(), {.threads = 3}).run.threads;
    for (const std::uint64_t threads : reported) EXPECT_EQ(threads, allowed == 1 ? 1 : 3);
  }
  omp_set_max_active_levels(levels);
}

TEST(TeamSize, IsWhatDynamicOpenMpGrants) {
  omp_set_dynamic(1);
  const int too_many = 4 * static_cast<int>(std::thread::hardware_concurrency());
  const auto team = Team::create(Backend::kOpenMp, too_many, too_many);
  EXPECT_LT(team->size(), too_many);
  EXPECT_EQ(threads_that_run(*team).size(), team->size());
  EXPECT_NE(omp_get_dynamic(), 0);
  omp_set_dynamic(0);
}

TEST(TeamSize, KeepsWithinTheProgramsLimitOnTbb) {
  for (const std::size_t limit : {1, 3}) {
    const tbb::global_control control(tbb::global_control::max_allowed_parallelism, limit);
    EXPECT_EQ(hedge(small_hedge(), {.threads = 6, .backend = Backend::kTbb}).run.threads, limit);
    EXPECT_EQ(threads_that_run(*Team::create(Backend::kTbb, 6, 6)).size(), limit);
  }
}

/// Exits with 0 if a team has a thread for each of the parent's cores, each free to use them all,
/// and if the caller is bound afterwards as it was before.
[[noreturn]] void exit_by_spread_of_tbb() {
  const int cores = count_cores(getppid());
  const int own_cores = count_cores();
  const auto team = Team::create(Backend::kTbb, 0, 1 << 20);
  const bool spread =
      from_each_worker(*team, [] { return count_cores(); }) == std::vector(cores, cores);
  _exit(spread && count_cores() == own_cores ? 0 : 1);
}

void expect_tbb_to_spread_under(const char* variable, const char* value) {
  // This style starts the program anew, and OpenMP reads its variables only then.
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  setenv(variable, value, 1);
  EXPECT_EXIT(exit_by_spread_of_tbb(), testing::ExitedWithCode(0), "") << variable;
  unsetenv(variable);
}

TEST(TeamCores, AreAllOpenToTbbWhenOpenMpBindsTheFirstThread) {
  if (std::thread::hardware_concurrency() < 2) GTEST_SKIP() << "needs two cores";
  expect_tbb_to_spread_under("OMP_PROC_BIND", "true");
  expect_tbb_to_spread_under("OMP_PLACES", "cores");
}

}  // namespace
}  // namespace firmwatt
