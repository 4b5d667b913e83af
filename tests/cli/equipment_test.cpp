// A site's equipment from the command line: reference cases, tables, searches and the report.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <cstdlib>

#include "tests/cli/shell.hpp"

namespace firmwatt {
namespace {

using testing::HasSubstr;
using testing::Not;

class SiteEquipment : public Shell {
 protected:
  void SetUp() override {
    Shell::SetUp();
    std::string series = "Time,Sun (kW),Wind (kW),Load (kW)\n";
    for (int row = 0; row < 24 * 59; ++row) {
      series += fmt::format("2023-{:02}-{:02} {:02}:00,{},{:.2f},1.2345\n", 1 + row / 24 / 31,
                            1 + row / 24 % 31, row % 24, row % 24 / 8 == 1 ? 3 : 0,
                            1 + std::sin(row / 7.0));
    }
    write("site.csv", series);
  }

  const std::string site =
      " --series site.csv --column Sun --column Wind --load-column Load --reliability 0.5 ";
};

// The expected values come from an independent simulation, whose standard errors stand beside them.
TEST_F(SiteEquipment, MatchesTheReferenceCases) {
  const char* data = std::getenv("FIRMWATT_DATA_DIR");
  if (data == nullptr) GTEST_SKIP() << "set FIRMWATT_DATA_DIR to the folder of public series";
  const std::string island =
      "ouessant.csv --duration 48 --battery-energy 5000 --battery-power 2000 --generator-power 700 "
      "--fuel 1500 --fuel-slope 0.24 --fuel-intercept 20 --dispatch ";
  for (const auto& [flags, expected, error] :
       {std::tuple{island + "generator-first", 0.44212329, 0.0},
        {island + "battery-first", 0.5609589, 0.0},
        {island + "cycle-charging", 0.51027397, 0.0},
        {island + "cycle-charging --start-failure 0.02 --mttf 500", 0.5112266, 6e-5},
        {"reopt_hospital.csv --duration 96 --battery-energy 2306 --battery-power 506 "
         "--generator-power 200 --start-failure 0.118 --mttf 200",
         0.89489155, 2.2e-4}}) {
    const auto document =
        run_json(fmt::format("outage --column generation --load-column load --wrap --generators 2 "
                             "--charge-efficiency 0.948 "
                             "--discharge-efficiency 0.948 --series '{}'/outage/{}",
                             data, flags));
    const double own =
        std::sqrt(expected * (1 - expected) / document["parameters"]["paths"].get<double>());
    EXPECT_NEAR(document["results"]["survival_probability"]["value"], expected,
                error == 0 ? 1e-8 : 4 * std::hypot(error, own))
        << flags;
  }
}

TEST_F(SiteEquipment, ReadsDurationsAndRepeatsFromItsResult) {
  write("lengths.csv", "hours,probability\n2,0.75\n30,0.25\n");
  const std::string command =
      "outage" + site +
      "--durations lengths.csv --months 1-2 --scale 0 --battery-energy 5 --paths 2e4";
  const auto document = run_json(command);
  EXPECT_NEAR(document["results"]["survival_probability"]["value"], 0.75,
              4 * std::sqrt(0.75 * 0.25 / 2e4));
  write("run.json", document.dump());
  EXPECT_EQ(run_json("outage --config run.json")["results"], document["results"]);
  for (const auto& [table, complaint] :
       {std::pair{"hours,probability\n2,0.7\n30,0.2\n", "sum to 0.9"},
        {"hours,probability\n2,1.5\n30,-0.5\n", "from 0 to 1"},
        {"hours,weight\n2,1\n", "hours and probability"}}) {
    write("lengths.csv", table);
    EXPECT_THAT(run(command).err, HasSubstr(complaint));
  }
}

// Without a battery, only wind carries the night, and it falls to nothing now and then.
TEST_F(SiteEquipment, TradesColumnsAndGeneratorsAtLeastCost) {
  const auto found =
      run_json("optimize outage" + site +
               "--duration 4 --battery-energy 0 --start-failure 0.1 --paths 8000 "
               "--vary column_scales_0=0:2 --vary column_scales_1=0:2 --vary generators=0:4 --vary "
               "generator_power=0.2:3 "
               "--vary battery_power=0:1 --subject-to 'survival_probability>=0.97' --minimize "
               "'9e3*column_scales_0 + 9e3*column_scales_1 + 100*generators + "
               "500*generators*generator_power + battery_power'");
  const auto& best = found["results"]["best"];
  EXPECT_EQ(best["parameters"]["generators"], 2);
  EXPECT_NEAR(best["objective"]["value"], 200 + 1000 * 1.2345, 0.03 * 1434.5);
  EXPECT_GE(best["results"]["survival_probability"]["value"], 0.97);
}

TEST_F(SiteEquipment, ItsReportSaysWhyOutagesFailAndKeepsTheRecordOut) {
  const std::string command =
      "outage" + site +
      "--battery-energy 2 --generator-power 2 --mttf 50 --paths 5000 --report r.html";
  ASSERT_EQ(run(command).code, 0);
  const std::string page = read("r.html");
  for (const char* part : {"Recommended", "The system", "Why outages fail", "A generator",
                           "Chance of survival (%)", "<details>"})
    EXPECT_THAT(page, HasSubstr(part));
  EXPECT_THAT(page, Not(HasSubstr("1.2345,1.2345")));
  ASSERT_EQ(run(command + " --embed-record").code, 0);
  EXPECT_THAT(read("r.html"), HasSubstr("1.2345,1.2345"));
  ASSERT_EQ(
      run("outage --series /dev/stdin --column Sun --load-column Load --off-grid --report r.html",
          "cat site.csv |")
          .code,
      0);
  EXPECT_THAT(read("r.html"),
              testing::AllOf(HasSubstr("--embed-record"), Not(HasSubstr("1.2345,1.2345"))));
}

TEST_F(SiteEquipment, ASwitchSetToFalseOverridesTheConfig) {
  write("wrap.toml", "wrap = true\n");
  const auto starts = [&](const std::string& flags) {
    return run_json("outage" + site + flags)["results"]["starts"];
  };
  EXPECT_EQ(starts("--config wrap.toml"), 24 * 59);
  EXPECT_EQ(starts("--config wrap.toml --wrap=false"), 24 * 59 - 23);
  EXPECT_EQ(starts("--wrap --wrap=no"), 24 * 59 - 23);
  EXPECT_EQ(starts("--wrap=1"), 24 * 59);
}

TEST_F(SiteEquipment, RefusesTwoWaysToReadTheLoad) {
  for (const char* flags :
       {"--load-unit W --load-unit kW", "--load-timezone UTC --load-timezone +01:00"}) {
    const Reply reply = run("outage" + site + flags);
    EXPECT_EQ(reply.code, 2) << flags;
    EXPECT_THAT(reply.err, HasSubstr("keep one"));
  }
}

TEST_F(SiteEquipment, OffGridSizesNothingFromARecordWithoutNights) {
  const std::string command = "outage" + site + "--off-grid --battery-energy 5 --hours 8-16";
  const auto results = run_json(command)["results"];
  EXPECT_FALSE(results.contains("recommended"));
  EXPECT_EQ(results["why_not_recommended"], "the record lacks some hours of the day");
  EXPECT_EQ(results["unserved_share"].value("reliable", true), false);
  const Reply reply = run(command);
  EXPECT_THAT(reply.out, Not(HasSubstr("As given")));
  EXPECT_THAT(reply.err, HasSubstr("--gaps zero"));
}

TEST_F(SiteEquipment, OffGridTellsOfAGapAndStartsFull) {
  std::string series = read("site.csv");
  const std::size_t first = series.find("2023-01-10 22:00");
  write("site.csv", series.erase(first, series.find("2023-01-11 03:00") - first));
  const Reply reply = run("outage" + site + "--off-grid --initial-charge 0.5");
  EXPECT_THAT(reply.err, HasSubstr("gaps take 5 of its 1416 steps"));
  EXPECT_THAT(reply.out, testing::AllOf(HasSubstr("Recommended"), HasSubstr("100% full")));
}

TEST_F(SiteEquipment, TheRoomForTheLongestOutageIsJudgedInTheChosenMonths) {
  const auto with = [&](int hours, const char* month) {
    return run(fmt::format(
        "outage{}--paths 1 --duration-hours 2,{} --duration-probabilities 0.99,0.01 --months {}",
        site, hours, month));
  };
  // The record ends with February, whose last 119 of 672 rows are 8% of the whole.
  const Reply late = with(120, "2");
  EXPECT_THAT(late.err, HasSubstr("18% of the chosen season starts none"));
  EXPECT_THAT(late.out, testing::ContainsRegex("in[ \n]Feb\n"));
  const Reply early = with(240, "1");
  EXPECT_EQ(early.code, 0);
  EXPECT_THAT(early.err, Not(HasSubstr("starts none")));
}

}  // namespace
}  // namespace firmwatt
