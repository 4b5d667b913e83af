// compare, optimize, tables of holdings and each path's figures, from the command line.
#include "tests/cli/shell.hpp"

namespace firmwatt {
namespace {

using testing::HasSubstr;

class Decisions : public Shell {
 protected:
  void write_table() const {
    write("policy.csv", "power,hours,units\n40,0,-0.1\n10,0,-0.9\n10,2,-1\n40,2,0\n");
  }
};

TEST_F(Decisions, AResultHoldsItsTableAndRepeatsWithoutTheFile) {
  write_table();
  ASSERT_EQ(run("hedge --holdings policy.csv --steps 5 --paths 999 --output r.json").code, 0);
  std::filesystem::remove(folder / "policy.csv");
  const nlohmann::json first = nlohmann::json::parse(read("r.json"));
  EXPECT_EQ(first["parameters"]["holding_units"], nlohmann::json({-0.9, -0.1, -1, 0}));
  EXPECT_EQ(run_json("hedge --config r.json")["results"], first["results"]);
}

TEST_F(Decisions, ATableWithAHoleOrATwinIsRefused) {
  write("hole.csv", "hours,power,units\n0,10,-1\n0,40,0\n2,10,-1\n");
  write("twin.csv", "hours,power,units\n0,10,-1\n0,10,0\n");
  write("watts.csv", "hours,power (W),units\n0,10,-1\n");
  EXPECT_THAT(run("hedge --holdings hole.csv").err, HasSubstr("no row for 2 h and 40 kW"));
  EXPECT_THAT(run("hedge --holdings twin.csv").err, HasSubstr("have a row already"));
  EXPECT_THAT(run("hedge --holdings watts.csv").err, HasSubstr("powers in kW"));
}

TEST_F(Decisions, AComparisonResumesAndRepeatsWithTheSameBits) {
  write_table();
  const std::string cases =
      "compare hedge --steps 4 --case label=paper --case label=mine,holdings=policy.csv ";
  const nlohmann::json straight = run_json(cases + "--paths 150000");
  ASSERT_EQ(run(cases + "--paths 5000 --checkpoint saved").code, 0);
  EXPECT_EQ(run_json(cases + "--paths 150000 --checkpoint saved")["results"], straight["results"]);
  write("r.json", straight.dump());
  EXPECT_EQ(run_json("compare --config r.json")["results"], straight["results"]);
  const nlohmann::json& mine = straight["results"]["cases"][1];
  EXPECT_EQ(mine["verdict"]["error_std"]["word"],
            mine["difference"]["error"]["std"]["value"] < 0 ? "better" : "worse");
}

TEST_F(Decisions, MergeGivesTheComparisonOfAFinishedCheckpoint) {
  for (const std::string length : {"--paths 3000", "--target-error 0.01 --metric error_std"}) {
    nlohmann::json straight =
        run_json("compare hedge --steps 4 --vary band=0,0.3 --checkpoint saved " + length);
    nlohmann::json merged = run_json("merge saved");
    EXPECT_TRUE(run_json("merge saved --metric buffer")["results"]["cases"][1]["verdict"].contains(
        "buffer"));
    straight.erase("run");
    merged.erase("run");
    EXPECT_EQ(merged, straight);
    std::filesystem::remove(folder / "saved");
  }
}

TEST_F(Decisions, ASearchTriesOnlyDurationsOfWholeSteps) {
  std::string dark = "PV\n";
  for (int hour = 0; hour < 500; ++hour) dark += hour % 100 == 0 ? "0.1\n" : "0\n";
  write("dark.csv", dark);
  // A battery without limit survives each outage whole.
  const nlohmann::json found = run_json(
      "optimize outage --series dark.csv --step 1h --demand 1 --vary duration=3.5:72 "
      "--maximize duration --subject-to 'survival_hours_max<=22.5'");
  EXPECT_EQ(found["results"]["best"]["parameters"]["duration"], 22);
}

TEST_F(Decisions, ASearchRepeatsFromItsResult) {
  const nlohmann::json found = run_json(
      "optimize hedge --steps 6 --paths 4096 --exchange-loss 0.05 --vary band=0:1 "
      "--minimize error_std --subject-to 'error_mean>=-5'");
  write("r.json", found.dump());
  EXPECT_EQ(run_json("optimize --config r.json")["results"], found["results"]);
}

TEST_F(Decisions, EachPathsFiguresGoToAFileAndChangeNoResult) {
  const std::string study = "hedge --steps 3 --paths 50";
  const nlohmann::json results = run_json(study + " --per-path each.csv")["results"];
  EXPECT_EQ(results, run_json(study)["results"]);
  const std::string text = read("each.csv");
  EXPECT_EQ(std::ranges::count(text, '\n'), 51);
  EXPECT_THAT(text, HasSubstr(results["error"]["min"].dump()));
  EXPECT_EQ(run(study + " --per-path each.txt").code, 2);
}

}  // namespace
}  // namespace firmwatt
