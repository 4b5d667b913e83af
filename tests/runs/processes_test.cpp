// Checkpoints, shards and ranks, with the real command in real processes.
#include <fmt/format.h>

#include <csignal>
#include <random>
#include <thread>

#include "engine/runs/saved_run.hpp"
#include "engine/runs/tallied.hpp"
#include "tests/cli/shell.hpp"
#include "tests/support/expectations.hpp"
#include "tests/support/saved_bytes.hpp"

namespace firmwatt {
namespace {

using testing::HasSubstr;

/// Long enough to be stopped several times. Its last block is not full.
#ifdef FIRMWATT_SANITIZED
constexpr int kLongRunPaths = 100'001;
#else
constexpr int kLongRunPaths = 4'000'001;
#endif
const std::string kLongRun = "hedge --steps 20 --paths " + std::to_string(kLongRunPaths);
constexpr const char* kEndlessRun = "reserve --steps 5 --paths 1e15";

class Processes : public Shell {
 protected:
  void TearDown() override {
    if (child > 0) stop(SIGKILL);
    Shell::TearDown();
  }

  nlohmann::json results(const std::string& arguments) const {
    return run_json(arguments)["results"];
  }

  void start(const std::string& arguments, const std::string& command = "'" FIRMWATT_COMMAND "'") {
    const std::string script = fmt::format(
        "cd '{}' && exec {} {} --checkpoint saved --checkpoint-interval 0 >child.out 2>child.err",
        folder.string(), command, arguments);
    child = fork();
    if (child != 0) return;
    execl("/bin/sh", "sh", "-c", script.c_str(), nullptr);
    _exit(127);
  }

  /// The exit code, or minus the signal that ended it.
  int stop(int signal_number) {
    kill(child, signal_number);
    int status = 0;
    waitpid(std::exchange(child, 0), &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
  }

  SavedRun saved(const std::string& name = "saved") const { return SavedRun::load(folder / name); }

  /// Waits until the checkpoint holds at least this many paths, and returns how many.
  std::uint64_t wait_for_paths(std::uint64_t least) const {
    for (int turn = 0; turn < 60'000; ++turn) {
      if (exists(folder / "saved") && saved().paths_done() >= least) return saved().paths_done();
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    throw std::runtime_error("no progress was saved: " + read("child.err"));
  }

  void expect_refusal(const std::string& arguments, const std::string& cause) const {
    const std::string before = read("saved");
    const Reply reply = run(arguments);
    EXPECT_EQ(reply.code, 2) << arguments;
    EXPECT_THAT(reply.err, HasSubstr(cause)) << arguments;
    EXPECT_EQ(reply.out, "") << arguments;
    EXPECT_EQ(read("saved"), before) << arguments;
  }

  /// Kills the run at random moments, then lets it finish.
  void expect_kills_to_change_nothing(const std::string& arguments) {
    std::mt19937 random(1);
    int kills = 0;
    for (std::uint64_t turn = 0; turn < 8; ++turn) {
      const std::uint64_t before = turn == 0 ? 0 : saved().paths_done();
      start(fmt::format("{} --threads {}", arguments, 1 + turn % 3));
      wait_for_paths(before);
      std::this_thread::sleep_for(std::chrono::microseconds(turn * (random() % 15'000)));
      kills += stop(turn == 2 ? SIGTERM : SIGKILL) == -SIGKILL ? 1 : 0;
      EXPECT_GE(saved().paths_done(), before);
    }
    EXPECT_GT(kills, 0);
    EXPECT_EQ(results(arguments + " --checkpoint saved"), results(arguments));
  }

  pid_t child = 0;
};

TEST_F(Processes, KillsAtRandomMomentsChangeNoResult) { expect_kills_to_change_nothing(kLongRun); }

TEST_F(Processes, KillsAtRandomMomentsChangeNoRowOfASweep) {
  const std::string sweep = "sweep hedge --vary sigma=0.1:0.5:40 --vary steps=0,30 --paths ";
  expect_kills_to_change_nothing(sweep + std::to_string(kLongRunPaths / 100));
  const std::string longer = sweep + std::to_string(kLongRunPaths / 90);
  EXPECT_EQ(results(longer + " --checkpoint saved"), results(longer));
  expect_refusal(longer + " --mu 0 --checkpoint saved", "--mu 0.1, not 0, in case");
}

TEST_F(Processes, SavesAsItGoesAndOnASignalAndKeepsOtherRunsOut) {
  std::uint64_t paths = 0;
  for (const auto& [signal_number, code] :
       {std::pair(SIGKILL, -SIGKILL), {SIGINT, 130}, {SIGTERM, 143}}) {
    start(kEndlessRun);
    paths = wait_for_paths(paths + 1);
    const Reply rival = run(std::string(kEndlessRun) + " --checkpoint saved");
    EXPECT_EQ(rival.code, 2);
    EXPECT_THAT(rival.err, HasSubstr("in use by another run"));
    EXPECT_EQ(stop(signal_number), code);
    EXPECT_EQ(read("child.out"), "");
    if (code > 0) {
      EXPECT_THAT(read("child.err"), HasSubstr("the same command resumes it"));
    }
    paths = saved().paths_done();
  }
  expect_refusal("merge saved", "saved is not finished");
  EXPECT_FALSE(exists(folder / ".saved.lock"));
}

TEST_F(Processes, MorePathsExtendAFinishedRun) {
  for (const std::string study : {"hedge --steps 3", "reserve --steps 3", "allocate"}) {
    std::filesystem::remove(folder / "saved");
    for (const int paths : {10, 1000, 2048, 3000, 3000}) {
      const std::string arguments = fmt::format("{} --paths {}", study, paths);
      EXPECT_EQ(results(arguments + " --checkpoint saved"), results(arguments)) << arguments;
    }
    EXPECT_EQ(results("merge saved"), results(study + " --paths 3000"));
  }
}

TEST_F(Processes, ATargetCanBeResumedRaisedAndTightened) {
  for (const auto& [flags, reached] :
       {std::pair("0.02 --max-paths 9000", false), {"0.02", true}, {"0.015", true}}) {
    const std::string arguments = std::string("hedge --steps 2 --target-error ") + flags;
    const nlohmann::json resumed = run_json(arguments + " --checkpoint saved");
    EXPECT_EQ(resumed["target"]["reached"], reached);
    EXPECT_EQ(resumed["results"], results(arguments));
    write("result.json", resumed.dump());
    EXPECT_EQ(resumed["results"], results("hedge --config result.json"));
  }
  expect_refusal("hedge --steps 2 --target-error 0.02 --checkpoint saved",
                 "--target-error 0.015, not 0.02");
  EXPECT_THAT(run("hedge --steps 2 --target-error 1e-9 --max-paths 100").out,
              HasSubstr("not reached"));
}

TEST_F(Processes, RefusesWhatCannotBeResumedAndLeavesItAsItWas) {
  const std::string command = "hedge --steps 2 --paths 2000 --checkpoint saved ";
  ASSERT_EQ(run(command).code, 0);
  for (const auto& [flags, cause] : std::vector<std::pair<std::string, std::string>>{
           {"--sigma 0.4", "--sigma 0.3, not 0.4"},
           {"--seed 2", "--seed 1, not 2"},
           {"--precision f32", "--precision f64, not f32"},
           {"--target-error 1", "not a --target-error"},
           {"--shard 1/2 --output part", "--shard 1/1, not 1/2"},
           {"--output ./saved", "name the same file"},
           {"--max-paths 10", "--max-paths needs --target-error"},
           {"--target-error 0", "above 0"},
           {"--target-error 1 --target-metric bufer", "did you mean buffer?"},
           {"--shard 0/2 --output part", "from 1 to N"},
           {"--shard 1/2", "--shard needs a file"},
           {"--shard 1/2 --output part.json", "a shard is not json"},
           {"--shard 1/2 --output part --target-error 1", "fewer cases than shards"}})
    expect_refusal(command + flags, cause);
  expect_refusal("hedge --steps 2 --paths 1999 --checkpoint saved", "--paths 2000, not 1999");
  expect_refusal("hedge --checkpoint absent/saved", "No such file");
  expect_refusal("hedge --checkpoint .", "not a plain file");
  expect_refusal("reserve --checkpoint saved", "the study hedge, not reserve");

  std::string bytes = read("saved");
  SavedRun overflowed = saved();
  Tallied tallied = Tallied::decode(overflowed.tallied.get(0));
  Tally& shortfalls = tallied.blocks.at(1);
  shortfalls = Tally(shortfalls.spec(), shortfalls.centre());
  shortfalls.add_block(std::vector(1024, HUGE_VAL), 0);
  overflowed.tallied.put(0, tallied.encoded());
  write("saved", bytes_of(overflowed));
  expect_refusal("hedge --steps 2 --paths 3000 --checkpoint saved", "overflowed");
  write("saved", bytes.substr(0, bytes.size() / 2));
  expect_refusal(command, "cut short or altered");
  ++bytes[bytes.size() / 2];
  write("saved", bytes);
  expect_refusal(command, "cut short or altered");
  write("saved", "my notes\n");
  expect_refusal(command, "not a firmwatt checkpoint");
}

TEST_F(Processes, AFileSizeLimitLeavesTheCheckpointAsItWas) {
  ASSERT_EQ(run("hedge --steps 2 --paths 2000 --checkpoint saved").code, 0);
  const std::string before = read("saved");
  const std::string longer = "hedge --steps 2 --paths 9000";
  const Reply reply = run(longer + " --checkpoint saved", "ulimit -f 2; exec");
  EXPECT_EQ(reply.code, 1);
  EXPECT_THAT(reply.err, HasSubstr("saving the checkpoint saved failed: File too large"));
  EXPECT_EQ(read("saved"), before);
  for (const auto& file : std::filesystem::directory_iterator(folder))
    EXPECT_THAT(file.path().string(), testing::Not(HasSubstr(".draft")));
  EXPECT_EQ(results(longer + " --checkpoint saved"), results(longer));
}

TEST_F(Processes, AFullDiskLeavesTheCheckpointAsItWas) {
  ASSERT_EQ(run("hedge --steps 2 --paths 2000 --checkpoint saved").code, 0);
  write("full-disk", R"(mkdir disk && mount -t tmpfs -o size=64k small disk && cp saved disk || exit
head -c 65536 /dev/zero >disk/filler 2>/dev/null
"$@"
code=$?
cp disk/saved after
exit $code)");
  const Reply reply = run("hedge --steps 2 --paths 9000 --checkpoint disk/saved",
                          "exec unshare --map-root-user --mount sh full-disk");
  if (!exists(folder / "after")) GTEST_SKIP() << "no private disk can be mounted: " << reply.err;
  EXPECT_EQ(reply.code, 1);
  EXPECT_THAT(reply.err, HasSubstr("No space left on device"));
  EXPECT_EQ(read("after"), read("saved"));
}

TEST_F(Processes, ShardsMergeInAnyOrderAndWrongSetsAreNamed) {
  const std::string study = "hedge --steps 3 --paths 20000";
  for (int i = 1; i <= 8; ++i)
    ASSERT_EQ(run(fmt::format("{0} --shard {1}/8 --output {1}.shard", study, i)).code, 0);
  const nlohmann::json straight = run_json(study);
  const nlohmann::json merged = run_json("merge [5-8].shard [1-4].shard");
  EXPECT_EQ(merged["results"], straight["results"]);
  EXPECT_EQ(merged["parameters"], straight["parameters"]);
  run(study + " --seed 2 --shard 8/8 --output seed");
  run(study + " --shard 8/9 --output nine");
  expect_refusal("merge [13-7].shard", "missing shards 2/8, 8/8");
  expect_refusal("merge *.shard 3.shard", "shard 3/8 is repeated");
  expect_refusal("merge [1-7].shard seed",
                 "seed does not belong with 1.shard: it has --seed 2, not 1");
  expect_refusal("merge [1-7].shard nine", "9 shards, not 8");
  expect_refusal("merge *.shard --format json --output 1.shard", "would overwrite 1.shard");
  expect_refusal("merge absent", "No such file");
  expect_refusal("merge", "needs the shards");
  SavedRun foreign = saved("8.shard");
  foreign.identity["stream"] = "other";
  write("8.shard", bytes_of(foreign));
  expect_refusal("merge *.shard", "stream 'other'");
}

TEST_F(Processes, OtherArithmeticIsDescribedAndGivesItsResultsButIsNotContinued) {
  const std::string command = "hedge --steps 2 --checkpoint saved --paths ";
  const nlohmann::json expected = results(command + "2000");
  SavedRun foreign = saved();
  foreign.identity["arithmetic"] = "older";
  write("saved", bytes_of(foreign));
  const nlohmann::json described = run_json("inspect saved");
  EXPECT_EQ(described["identity"]["arithmetic"], "older");
  EXPECT_EQ(described["can_continue_here"], false);
  EXPECT_EQ(results(command + "2000"), expected);
  EXPECT_EQ(results("merge saved"), expected);
  expect_refusal(command + "3000", "arithmetic 'older'");
  foreign.finished = false;
  write("saved", bytes_of(foreign));
  expect_refusal(command + "2000", "arithmetic 'older'");
}

TEST_F(Processes, StoredFilesOfFormat1StillGiveTheirResults) {
  copy(std::filesystem::path(FIRMWATT_STORED_FILES), folder);
  const nlohmann::json stored = nlohmann::json::parse(read("format-1.json"))["results"].flatten();
  for (const char* files : {"format-1.checkpoint", "format-1-part?.shard"}) {
    const nlohmann::json merged = results(std::string("merge ") + files).flatten();
    for (const auto& [name, value] : stored.items()) {
      if (!value.is_number()) continue;
      EXPECT_TRUE(repeats_stored(name, merged.at(name), value));
    }
  }
  // If this fails, the arithmetic has changed and kArithmeticIdentity has not.
  const std::string longer = "hedge --config format-1.json --paths 3000";
  if (identity_difference(saved("format-1.checkpoint").identity, identity_of(Isa::kAuto)).empty()) {
    EXPECT_EQ(results(longer + " --checkpoint format-1.checkpoint"), results(longer));
  } else {
    expect_refusal(longer + " --checkpoint format-1.checkpoint", "cannot be added");
  }
}

#ifdef FIRMWATT_MPIEXEC
class RealRanks : public Processes {
 protected:
  /// The variables let Open MPI run in a small container, and keep its own notices out.
  static constexpr const char* kThreeRanks =
      "env OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 "
      "OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_orte_execute_quiet=1 OMPI_MCA_pml=ob1 "
      "OMPI_MCA_btl=self,vader '" FIRMWATT_MPIEXEC "' -n 3 '" FIRMWATT_COMMAND "-mpi'";

  Reply run_ranks(const std::string& arguments) const {
    // The comment sign drops the plain command that run() appends.
    return run("", fmt::format("exec {} {} #", kThreeRanks, arguments));
  }
};

TEST_F(RealRanks, GiveTheResultsOfOneProcessAndShareItsCheckpoint) {
  const std::string& study = kLongRun;
  ASSERT_EQ(run(study + " --paths 5000 --checkpoint saved").code, 0);
  const Reply reply = run_ranks(study + " --threads 2 --checkpoint saved --format json");
  ASSERT_EQ(reply.code, 0) << reply.err;
  const nlohmann::json document = nlohmann::json::parse(reply.out);
  EXPECT_EQ(document["results"], results(study));
  EXPECT_EQ(document["run"]["threads"], 6);
  const std::vector<std::uint64_t> paths = document["run"]["paths_by_rank"];
  EXPECT_GT(paths.at(1) + paths.at(2), 0);
  EXPECT_EQ(results("merge saved"), document["results"]);
}

TEST_F(RealRanks, GiveTheSameDifferencesOfAComparison) {
  const std::string cases =
      "compare hedge --vary policy=paper,static --steps 20 --paths 2e5 --format csv";
  const Reply reply = run_ranks(cases);
  EXPECT_EQ(reply.code, 0) << reply.err;
  EXPECT_EQ(reply.out, run(cases).out);
}

TEST_F(RealRanks, GiveTheSameTableOfASweep) {
  const std::string sweep =
      "sweep hedge --vary sigma=-1,0.2,0.3 --vary steps=3,90 --paths 1e5 --format csv";
  const Reply reply = run_ranks(sweep);
  EXPECT_EQ(reply.code, 0) << reply.err;
  EXPECT_EQ(reply.out, run(sweep).out);
}

TEST_F(RealRanks, ShareASweepToATargetAndItsCheckpoint) {
  const std::string sweep = fmt::format(
      "sweep hedge --vary sigma=0.1:0.5:12 --vary steps=0,20 --target-error 0.003 --max-paths {}",
      kLongRunPaths / 20);
  const Reply reply = run_ranks(sweep + " --checkpoint saved --format json --report sweep.html");
  ASSERT_EQ(reply.code, 0) << reply.err;
  const nlohmann::json document = nlohmann::json::parse(reply.out);
  EXPECT_EQ(document["results"], results(sweep));
  const std::vector<std::uint64_t> paths = document["run"]["paths_by_rank"];
  EXPECT_GT(paths.at(1) + paths.at(2), 0);
  EXPECT_EQ(results("merge saved"), document["results"]);
  EXPECT_THAT(read("sweep.html"), HasSubstr("12 of 24 cases gave no figures"));
}

TEST_F(RealRanks, EndWithOneMessageOnBadInput) {
  const char* arguments = "allocate --demand 41";
  const Reply reply = run_ranks(arguments);
  EXPECT_EQ(reply.code, 2);
  EXPECT_EQ(reply.out, "");
  EXPECT_THAT(reply.err, HasSubstr(run(arguments).err));
  EXPECT_EQ(reply.err.find("firmwatt: "), reply.err.rfind("firmwatt: "));
}

TEST_F(RealRanks, SaveWhenTheLauncherIsStopped) {
  start(kEndlessRun, kThreeRanks);
  const std::uint64_t paths = wait_for_paths(1);
  EXPECT_NE(stop(SIGTERM), 0);
  EXPECT_GT(saved().paths_done(), paths);
  EXPECT_THAT(read("child.err"), HasSubstr("the same command resumes it"));
}
#endif

}  // namespace
}  // namespace firmwatt
