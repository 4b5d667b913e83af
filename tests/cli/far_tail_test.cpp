// Weighted paths in every way of running a study.
#include <fmt/format.h>

#include <string>

#include "tests/cli/shell.hpp"

namespace firmwatt {
namespace {

using FarTailRuns = Shell;

TEST_F(FarTailRuns, GiveTheSameBitsFromShardsCheckpointsAndSweeps) {
  for (const std::string study : {"hedge", "reserve"}) {
    const std::string flags = " --importance --steps 20 --process jump --quiet";
    const std::string far = study + flags + " --reliability 0.999999";
    const auto whole = run_json(far + " --paths 5000")["results"];

    ASSERT_EQ(run(far + " --paths 5000 --shard 1/2 --output 1.shard").code, 0);
    ASSERT_EQ(run(far + " --paths 5000 --shard 2/2 --output 2.shard").code, 0);
    EXPECT_EQ(run_json("merge 2.shard 1.shard")["results"], whole);

    const std::string saved = fmt::format("{} --checkpoint {}.run", far, study);
    ASSERT_EQ(run(saved + " --paths 2500").code, 0);
    EXPECT_EQ(run_json(saved + " --paths 5000")["results"], whole);

    // Cases that differ in their reliability cannot share their twins.
    const auto swept = run_json(
        fmt::format("sweep {}{} --paths 5000 --vary reliability=0.99,0.999999", study, flags));
    EXPECT_EQ(swept["results"]["cases"][1]["results"], whole);
  }
}

TEST_F(FarTailRuns, ReachATargetAndTellCasesApart) {
  const std::string far = "hedge --importance --steps 20 --reliability 0.999999999 ";
  const auto committed = run_json(
      far + "--target-error 0.05 --target-metric committed_power")["results"]["committed_power"];
  EXPECT_LE(committed["std_error"], 0.05);
  const auto compared = run_json("compare " + far + "--paths 8000 --vary policy_sigma=0.3,0.4");
  const auto difference = compared["results"]["cases"][1]["difference"]["committed_power"];
  EXPECT_LT(difference["ci95"][1], 0);
  EXPECT_GT(difference["std_error"], 0.01);
  ASSERT_EQ(run(far + "--paths 4000 --report far.html").code, 0);
  EXPECT_THAT(read("far.html"), testing::HasSubstr("The buffer for each reliability"));
}

}  // namespace
}  // namespace firmwatt
