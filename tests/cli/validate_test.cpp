#include "tests/cli/shell.hpp"

namespace firmwatt {
namespace {

using ValidateCommand = Shell;

TEST_F(ValidateCommand, WritesEachFormatAndRepeatsFromItsOwnResult) {
  ASSERT_EQ(run("validate --filter allocate.normal --seed 7 --output first.json").code, 0);
  const auto first = nlohmann::json::parse(read("first.json"));
  ASSERT_EQ(first["results"]["checks"].size(), 2);
  const auto& check = first["results"]["checks"][0];
  EXPECT_EQ(check["name"], "allocate.normal.variance");
  EXPECT_EQ(check["passed"], true);
  EXPECT_NEAR(check["expected"], 2.817355747387551, 1e-12);
  EXPECT_NEAR(check["observed"], check["expected"], check["tolerance"]);
  EXPECT_EQ(run_json("validate --config first.json")["results"], first["results"]);
  EXPECT_THAT(run("validate --config first.json").out, testing::HasSubstr("2 of 2 checks passed"));
  EXPECT_THAT(run("validate --config first.json --format csv").out,
              testing::HasSubstr("\nallocate.normal.variance,pass,"));
}

TEST_F(ValidateCommand, TakesADemandBeyondTheExampleUnits) {
  const auto results = run_json("validate --demand 100 --filter stationarity")["results"];
  EXPECT_EQ(results["checks"][0]["passed"], true);
  EXPECT_THAT(results["notes"][0], testing::HasSubstr("allocation checks use 25 kW"));
}

TEST_F(ValidateCommand, RefusesBadInputByName) {
  for (const std::string flags :
       {"--filter nothing", "--paths 100", "--demand 9 --means 5 --variances 1"}) {
    const Reply reply = run("validate " + flags);
    EXPECT_EQ(reply.code, 2) << flags;
    EXPECT_THAT(reply.err, testing::HasSubstr(flags.substr(2, flags.find(' ') - 2)));
  }
}

}  // namespace
}  // namespace firmwatt
