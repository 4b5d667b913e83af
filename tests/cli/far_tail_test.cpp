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

TEST_F(FarTailRuns, NeedNoMorePathsForAQuantileAtItsLimit) {
  const std::string far = " --importance --reliability 0.999999 --steps 48 --paths 2e4";
  const auto held = run_json("hedge --battery-power 3" + far)["results"]["battery"];
  EXPECT_EQ(held["power_needed"]["ci95"], nlohmann::json({3, 3}));
  EXPECT_NEAR(held["energy_needed"]["ci95"][1], 3 * 5, 1e-9);
  const std::string coarse =
      "hedge --battery-power 17 --reliability 0.999999 --steps 10 --paths 2e4";
  const auto one = run_json(coarse)["results"];
  EXPECT_NEAR(one["battery"]["energy_needed"]["ci95"][1],
              0.5 * one["initial"]["battery_blocks"].get<double>() + 4.5 * 17, 1e-9);
  const auto two = run_json(coarse + " --plant-count 2 --exchange-loss 0.02")["results"];
  EXPECT_EQ(two["battery"]["power_needed"]["ci95"][1], 17);
  // The first interval, of two steps, needs no battery.
  const auto needed =
      run_json("reserve --battery-power 8" + far)["results"]["battery"]["energy_needed"];
  EXPECT_NEAR(needed["value"], 8 * 5 * 46.0 / 48, 1e-9);
  EXPECT_EQ(needed["ci95"][1], needed["value"]);
  EXPECT_NE(needed.value("reliable", true), false);
}

TEST_F(FarTailRuns, GiveRoundCountsAndALogAxis) {
  EXPECT_THAT(run("hedge --reliability 0.999999999 --steps 2 --paths 99").out,
              testing::ContainsRegex("at[ \n]least[ \n]4e9\\."));
  EXPECT_THAT(run("reserve --importance --steps 20 --paths 4000").out,
              testing::ContainsRegex("worth [0-9]+ plain"));
  const std::string sweep = "sweep hedge --steps 2 --paths 99 --plot x.svg --vary reliability=";
  ASSERT_EQ(run(sweep + "0.99,0.9999999,0.999999999").code, 0);
  EXPECT_THAT(read("x.svg"),
              testing::AllOf(testing::HasSubstr("1 − reliability"), testing::HasSubstr("10⁻⁸")));
  ASSERT_EQ(run(sweep + "0.5:0.99:5").code, 0);
  EXPECT_THAT(read("x.svg"), testing::Not(testing::HasSubstr("1 − reliability")));
}

}  // namespace
}  // namespace firmwatt
