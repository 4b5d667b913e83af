// The command under the limits and OpenMP settings that a shell or a batch system hands it.
#include <fmt/format.h>

#include "tests/cli/shell.hpp"

namespace firmwatt {
namespace {

class ThreadSettings : public Shell {
 protected:
  /// Runs a hedge with a block for each of 1,024 threads, and returns how many it says ran.
  int threads_under(const std::string& setting, const std::string& flags) const {
    const std::string study = "hedge --steps 2 --paths 1048576 --format json ";
    const Reply reply = run(study + flags, setting);
    EXPECT_EQ(reply.code, 0) << setting << flags << reply.err;
    const nlohmann::json document = nlohmann::json::parse(reply.out);
    EXPECT_EQ(document["results"], run_json(study + "--threads 1")["results"]);
    return document["run"]["threads"];
  }
};

TEST_F(ThreadSettings, TheResultCountsTheThreadsThatOpenMpAllows) {
  EXPECT_EQ(threads_under("OMP_THREAD_LIMIT=1", "--threads 2"), 1);
  EXPECT_EQ(threads_under("OMP_THREAD_LIMIT=3", "--threads 8"), 3);
}

TEST_F(ThreadSettings, ALimitOnMemoryGivesFewerThreads) {
#ifdef FIRMWATT_SANITIZED
  GTEST_SKIP() << "the sanitizers need more addresses than such a limit allows";
#endif
  for (const char* limit : {"ulimit -v 2097152;", "ulimit -d 2097152;"}) {
    for (const std::string backend : {"openmp", "tbb"}) {
      EXPECT_THAT(threads_under(limit, "--threads 1024 --backend " + backend),
                  testing::AllOf(testing::Gt(1), testing::Lt(1024)));
    }
  }
  EXPECT_EQ(threads_under("ulimit -v 2097152; OMP_STACKSIZE=900M", "--threads 8"), 2);
}

TEST_F(ThreadSettings, AThreadThatTheSystemRefusesIsDoneWithout) {
#ifdef FIRMWATT_SANITIZED
  GTEST_SKIP() << "the sanitizers' own threads would be refused too";
#endif
  // No machine has the addresses for such a stack.
  EXPECT_EQ(threads_under("OMP_STACKSIZE=1000000000G", "--threads 4"), 1);
}

TEST_F(ThreadSettings, TooLittleStackIsDoneWithoutOrRefused) {
  EXPECT_EQ(threads_under("OMP_STACKSIZE=64K", "--threads 4"), 4);
  EXPECT_EQ(threads_under("GOMP_STACKSIZE=16", "--threads 4"), 4);
  EXPECT_THAT(run("hedge", "ulimit -s 200;").err, testing::HasSubstr("ulimit -s 1024"));
}

#ifdef FIRMWATT_MPIEXEC
TEST_F(ThreadSettings, RanksThatShareCoresAreNotBoundToTheFirst) {
  // Prints the cores of the shell, then those of each rank once the run is under way.
  write("ranks.sh", fmt::format(R"(
    export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_pml=ob1 \
      OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_btl=self,vader OMP_PROC_BIND=true
    '{}' -n 2 --bind-to none sh -c 'echo $$ >>ranks; exec "$@"' sh "$1-mpi" \
      reserve --steps 5 --paths 1e15 --checkpoint saved --checkpoint-interval 0.2 >&2 &
    while [ ! -s saved ] && kill -0 $!; do sleep 0.05; done
    for process in $$ $(cat ranks); do grep Cpus_allowed_list "/proc/$process/status"; done
    kill $!
    wait)",
                                FIRMWATT_MPIEXEC));
  const Reply reply = run("", "sh ranks.sh");
  const std::string all_cores = reply.out.substr(0, reply.out.find('\n') + 1);
  if (all_cores.find_first_of("-,") == std::string::npos) GTEST_SKIP() << "needs two cores";
  EXPECT_EQ(reply.out, all_cores + all_cores + all_cores) << reply.err;
}
#endif

}  // namespace
}  // namespace firmwatt
