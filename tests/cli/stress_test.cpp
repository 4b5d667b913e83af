#include <gmock/gmock.h>

#include <algorithm>

#include "tests/cli/shell.hpp"

namespace firmwatt {
namespace {

using StressFlags = Shell;
using testing::HasSubstr;

TEST_F(StressFlags, ABootstrapRepeatsFromItsResultWithoutTheSeries) {
  write("meter.csv",
        "time,power_kW\n2024-06-01 10:00,20\n2024-06-01 10:30,22\n2024-06-01 11:00,19\n"
        "2024-06-01 11:30,0\n2024-06-01 12:00,25\n2024-06-01 12:30,24\n");
  const nlohmann::json first = run_json("hedge --series meter.csv --whole-blocks --paths 100");
  EXPECT_EQ(first["parameters"]["process"], "bootstrap");
  EXPECT_EQ(first["parameters"]["returns"].size(), 3);
  EXPECT_EQ(first["parameters"]["steps"], 10);
  EXPECT_EQ(first["parameters"]["whole_blocks"], true);
  write("first.json", first.dump());
  EXPECT_EQ(run_json("hedge --config first.json")["results"], first["results"]);

  const Reply swept =
      run("sweep reserve --series meter.csv --vary process=gbm,bootstrap --vary battery_energy=1,9 "
          "--paths 100 --format csv");
  EXPECT_THAT(swept.out, testing::StartsWith("format,process,parameters_battery_energy,"));
  EXPECT_THAT(swept.out, testing::Not(HasSubstr("returns_0")));
  EXPECT_EQ(std::ranges::count(swept.out, '\n'), 5);
}

TEST_F(StressFlags, ASweepKeepsAShortfallApartFromItsChance) {
  EXPECT_THAT(run("sweep hedge --vary shortfall_above=1,2 --paths 100 --format csv").out,
              testing::StartsWith("format,parameters_shortfall_above,"));
}

TEST_F(StressFlags, AnotherStudysOptionIsRefusedWithTheReason) {
  EXPECT_THAT(run("hedge --policy-mu 0").err, HasSubstr("do not depend on the drift"));
  EXPECT_THAT(run("allocate --battery-energy 1").err, HasSubstr("for reserve"));
  EXPECT_THAT(run("allocate --sampler sobol").err, HasSubstr("exact already"));
}

}  // namespace
}  // namespace firmwatt
