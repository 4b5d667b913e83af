// The commands on a real site's files.
#include <fmt/format.h>

#include <array>
#include <cmath>
#include <cstdlib>
#include <functional>
#include <map>

#include "tests/cli/shell.hpp"
#include "tests/site/sites.hpp"

namespace firmwatt {
namespace {

class OutageCommand : public Shell {
 protected:
  static constexpr const char* kSite =
      " --series site.csv --column Sun --column Wind --load-column Load ";

  void SetUp() override {
    Shell::SetUp();
    write_rows("site.csv", "Time,Sun (kW),Wind (kW),Load (kW)", [&](std::size_t row) {
      return fmt::format("{},{},{},{}", stamp(row), site.generation[0][row],
                         site.generation[1][row], site.load[row]);
    });
  }

  static std::string stamp(std::size_t row, int year = 2023) {
    return fmt::format("{}-01-{:02} {:02}:00", year, row / 24 + 1, row % 24);
  }

  /// An empty line is left out.
  void write_rows(const std::string& name, std::string text,
                  const std::function<std::string(std::size_t)>& line) const {
    for (std::size_t row = 0; row < site.load.size(); ++row)
      text += line(row).empty() ? "" : '\n' + line(row);
    write(name, text + '\n');
  }

  void expect_refusal(const std::string& arguments, const std::string& cause) const {
    const Reply reply = run(arguments);
    EXPECT_EQ(reply.code, 2) << arguments;
    EXPECT_THAT(reply.err, testing::HasSubstr(cause)) << arguments;
  }

  static double hours_of(const nlohmann::json& results) {
    return results["survival_hours"]["mean"]["value"];
  }

  MeasuredSite site = simulated_site(1, std::size_t{31} * 24);
};

TEST_F(OutageCommand, AddsColumnsAndScalesOnlyThePlant) {
  const double expected =
      outage(with_record({.battery_energy = 3, .scale = 0.3, .load_scale = 0.9}, site))
          .survival_hours.mean.value.value();
  const std::string battery = " --battery-energy 3 --load-scale 0.9 --scale 0.3";
  const nlohmann::json found = run_json(std::string("outage") + kSite + battery);
  EXPECT_EQ(hours_of(found["results"]), expected);
  for (const char* columns :
       {"--columns Sun,Wind", "--column Sun,Wind", "site.csv --column Sun --column Wind"})
    EXPECT_EQ(run_json(fmt::format("outage --series site.csv {} --load-column Load{}", columns,
                                   battery))["results"],
              found["results"]);
  write("found.json", found.dump());
  EXPECT_EQ(run_json("outage --config found.json")["results"], found["results"]);
  const nlohmann::json swept = run_json(std::string("sweep outage") + kSite +
                                        "--battery-energy 3 --load-scale 0.9 --vary scale=1,0.3");
  EXPECT_EQ(swept["results"]["cases"][1]["results"], found["results"]);
  EXPECT_EQ(swept["results"]["cases"][0]["parameters"]["scale"], 1);
}

/// A year of hours whose load of 1 kW is met, but for the first hours of a few days.
class RareLosses : public Shell {
 protected:
  static constexpr const char* kRecord = " --series year.csv --column Sun --step 1h --demand 1 ";

  void SetUp() override {
    Shell::SetUp();
    const std::map<int, int> dark_hours{{20, 3}, {90, 3}, {170, 3}, {250, 3}};
    std::string text = "Sun (kW)\n";
    for (int row = 0; row < 8760; ++row) {
      const auto dark = dark_hours.find(row / 24);
      text += dark != dark_hours.end() && row % 24 < dark->second ? "0\n" : "2\n";
    }
    write("year.csv", text);
  }
};

TEST_F(RareLosses, AReplayAdvisesALongerRecordAndNoMorePaths) {
  const std::string said =
      run(std::string("outage") + kRecord + "--battery-energy 2 --duration 3").err;
  EXPECT_THAT(said, testing::HasSubstr("rests on too few paths; give a longer record\n"));
  EXPECT_THAT(said, testing::Not(testing::HasSubstr("paths or more")));
}

TEST_F(RareLosses, AComparisonOfReplaysSaysHowLongARecordItNeeds) {
  const std::string compare = std::string("compare outage") + kRecord +
                              "--metric survival_probability --vary battery_energy=2,4";
  const nlohmann::json verdict = run_json(compare)["results"]["cases"][1]["verdict"];
  const double paths = verdict["survival_probability"]["paths_needed"];
  const std::string record =
      fmt::format("a record about {} times as long", std::ceil(paths / (8760 - 23)));
  EXPECT_THAT(run(compare).out, testing::HasSubstr("(" + record + " would)"));
  EXPECT_THAT(run_json(compare)["results"]["conclusion"].get<std::string>(),
              testing::HasSubstr("which would take " + record + "."));
}

TEST_F(OutageCommand, TheIntervalOfADifferenceStaysWithinWhatTheFiguresAllow) {
  const nlohmann::json difference =
      run_json(std::string("compare outage") + kSite +
               "--scale 0.01 --case battery_energy=0,duration=72 "
               "--case battery_energy=1e4,duration=48")["results"]["cases"][1]["difference"];
  EXPECT_EQ(difference["survival_probability"]["ci95"][1], 1);
  EXPECT_EQ(difference["survival_hours"]["mean"]["ci95"][1], 48);
  EXPECT_LT(difference["survival_probability"]["ci95"][0], 1);
}

TEST_F(OutageCommand, WarnsOfASiteWithNoLoad) {
  EXPECT_THAT(run(std::string("outage") + kSite + "--load-scale 0").err,
              testing::HasSubstr("--load-scale 0 leaves no load"));
}

TEST_F(OutageCommand, MergesOnAnyThreadsToTheSameResults) {
  const nlohmann::json whole = run_json(std::string("outage") + kSite + "--checkpoint run");
  const Reply merged = run("merge run --threads 1 --format json");
  EXPECT_EQ(nlohmann::json::parse(merged.out)["results"], whole["results"]);
  EXPECT_THAT(merged.err, testing::Not(testing::HasSubstr("no effect")));
}

TEST_F(OutageCommand, AlignsALoadFromAnotherFile) {
  const std::string plant =
      "outage --series site.csv --columns Sun,Wind --battery-energy 3 --scale 0.3 ";
  write_rows("later.csv", "Time,Load (W)", [&](std::size_t row) {
    return row < 48 ? "" : fmt::format("{},{}", stamp(row), 1000 * site.load[row]);
  });
  EXPECT_NEAR(hours_of(run_json(plant + "--load later.csv --unit kW")["results"]),
              hours_of(run_json(plant + "--load-column Load --from 2023-01-03")["results"]), 1e-12);
  write_rows("typical.csv", "Month,Day,Hour,Load", [&](std::size_t row) {
    return fmt::format("1,{},{},{}", row / 24 + 1, row % 24, site.load[row]);
  });
  EXPECT_EQ(run_json(plant + "--load typical.csv --load-unit kW")["results"],
            run_json(plant + "--load-column Load")["results"]);
  write_rows("old.csv", "Time,Load (kW)", [&](std::size_t row) { return stamp(row, 2020) + ",1"; });
  expect_refusal(plant + "--load old.csv", "do not overlap");
  write_rows("coarse.csv", "Time,Load (kW)",
             [&](std::size_t row) { return row % 2 == 0 ? stamp(row) + ",1" : ""; });
  EXPECT_EQ(hours_of(run_json(plant + "--load coarse.csv")["results"]),
            hours_of(run_json(plant + "--demand 1")["results"]));
}

TEST_F(OutageCommand, SetsACountersIncreaseBesideTheGenerationOfItsOwnStep) {
  double counted = 1000;
  write("counter.csv", [&] {
    std::string text = "Time,Meter,Total (kWh)\n";
    for (std::size_t row = 0; row < site.load.size(); counted += site.load[row++])
      text += fmt::format("{0},home,{1}\n{0},barn,{2}\n", stamp(row), counted, 2 * counted);
    return text;
  }());
  for (const char* step : {"1h", "2h"}) {
    const auto needed = [&](const char* load) -> double {
      return run_json(
          fmt::format("outage --series site.csv --column Sun --to 2023-01-20 "
                      "--duration 4 --step {} {}",
                      step, load))["results"]["energy_needed"]["value"];
    };
    EXPECT_NEAR(needed("--load counter.csv --load-column Total --load-where Meter=home"),
                needed("--load-column Load"), 1e-9);
  }
}

TEST_F(OutageCommand, KeepsTheChargeAtTheStartOfALongerStep) {
  write_rows("charge.csv", "Time,Sun (kW),Stored (kWh)", [&](std::size_t row) {
    return fmt::format("{},0,{}", stamp(row), 4 + 2 * (row % 2));
  });
  EXPECT_EQ(hours_of(run_json("outage --series charge.csv --column Sun --charge-column Stored "
                              "--demand 1 --step 2h")["results"]),
            4);
}

TEST_F(OutageCommand, WarnsWhenGapsLeaveOnlyTheDaytime) {
  EXPECT_THAT(run("outage --series site.csv --column Sun --demand 1 --duration 2 --hours 9-16").err,
              testing::HasSubstr("starts in only 6 of the day's hours"));
}

TEST_F(OutageCommand, CountsTheStartsThatGapsLeaveOut) {
  write_rows("gaps.csv", "Time,Sun (kW)", [&](std::size_t row) {
    return row == 100 ? ""
                      : fmt::format("{},{}", stamp(row),
                                    row == 400 ? "" : fmt::to_string(site.generation[0][row]));
  });
  const std::string command = "outage --series gaps.csv --demand 0.5 --duration 10";
  EXPECT_THAT(run(command + " | tr '\\n' ' '", "").out,
              testing::HasSubstr("20 of 735 starts were left out for gaps"));
  EXPECT_EQ(run_json(command + " --gaps zero")["results"]["starts"], 735);
  EXPECT_EQ(run_json(command + " --trace 2023-01-05T05:00")["parameters"]["trace"], 91);
  expect_refusal(command + " --trace 2023-01-05T03:00", "no whole outage starts at");
}

TEST_F(OutageCommand, NamesTheCauseOfEachRefusal) {
  const std::string sun = " --series site.csv --column Sun ";
  expect_refusal("outage" + sun, "needs a load");
  expect_refusal("backtest outage site.csv --column Sun", "needs a load");
  expect_refusal("outage" + sun + "--demand 1 --load-column Load", "keep one");
  expect_refusal("outage" + sun + "--load-column Sun", "named twice");
  expect_refusal("outage" + sun + "--demand 1 --duration 745", "past the record");
  expect_refusal("outage" + sun + "--demand 1 --start 01-02", "--start is for --process site");
  expect_refusal("outage" + sun + "--demand 1 --process gbm", "give replay or site");
  expect_refusal("outage" + sun + "--demand 1 --target-error 1", "only a longer record");
  expect_refusal("hedge" + sun + "--process replay", "is for outage");
  expect_refusal("hedge" + sun + "--process site --horizon 5 --steps 300", "has steps of 1 h");
  expect_refusal("fit site.csv --column Sun --process site --to 2023-01-09", "too short to fit");
  expect_refusal("fit site.csv --column Sun --process site --hours 9-16", "round the clock");
  expect_refusal("hedge --process site", "needs a model");
  expect_refusal("outage" + sun + "--demand 1 --process site --start 2023-01-09T12:00Z",
                 "offset from UTC");
  write("kept.json", run_json("outage" + sun + "--demand 1").dump());
  expect_refusal("outage --config kept.json --from 2023-01-09", "cannot change a stored record");
  write_rows("drawn.csv", "Time,Sun (kW)", [&](std::size_t row) {
    return fmt::format("{},{}", stamp(row), -site.generation[0][row]);
  });
  expect_refusal("outage --series drawn.csv --demand 1 --scale 2", "mostly negative");
}

TEST_F(OutageCommand, RunsAFittedConfigWithoutTheFile) {
  const std::string run_flags = " --battery-energy 3 --paths 3000 --scale 0.5";
  const nlohmann::json direct =
      run_json(std::string("outage --process site") + kSite + run_flags)["results"];
  for (const char* config : {"site.toml", "site.json"})
    ASSERT_EQ(
        run(fmt::format(
                "fit site.csv --columns Sun,Wind --load-column Load --process site --output {}",
                config))
            .code,
        0);
  // With the series at hand, paths begin at its reading.
  const nlohmann::json begun =
      run_json("paths --config site.toml --series site.csv --start 2023-01-20T12:00 --steps 2");
  EXPECT_NEAR(begun["results"]["paths"][0][0], site.generation[0][468] + site.generation[1][468],
              0.01);
  std::filesystem::remove(folder / "site.csv");
  EXPECT_EQ(run_json("outage --config site.toml" + run_flags)["results"], direct);
  EXPECT_EQ(run_json("outage --config site.json" + run_flags)["results"], direct);
  for (const char* shard : {"1", "2"})
    run(fmt::format("outage --config site.toml{0} --shard {1}/2 --output {1}.shard", run_flags,
                    shard));
  EXPECT_EQ(run_json("merge 1.shard 2.shard")["results"], direct);
  const nlohmann::json night = run_json("hedge --config site.toml --start 01-09T02:00 --paths 100");
  write("night.json", night.dump());
  EXPECT_EQ(run_json("hedge --config night.json")["results"], night["results"]);
}

TEST_F(OutageCommand, MergesTheShardsOfAReplay) {
  const std::string command = std::string("outage") + kSite + "--battery-energy 3 --scale 0.3";
  for (const char* shard : {"1", "2"})
    run(fmt::format("{0} --shard {1}/2 --output {1}.shard", command, shard));
  EXPECT_EQ(run_json("merge 1.shard 2.shard")["results"], run_json(command)["results"]);
}

TEST_F(OutageCommand, ChoosesTheSiteModelForASeriesWithNights) {
  EXPECT_EQ(
      run_json("fit site.csv --column Sun --process best --report fit.html")["results"]
                                                                            ["comparison"]["best"],
      "site");
  EXPECT_THAT(read("fit.html"), testing::HasSubstr("Daily profile of Sun"));
}

class PublicSites : public Shell {
 protected:
  void SetUp() override {
    Shell::SetUp();
    const char* data = std::getenv("FIRMWATT_DATA_DIR");  // NOLINT(concurrency-mt-unsafe)
    if (data == nullptr) GTEST_SKIP() << "set FIRMWATT_DATA_DIR to run the tests on public data";
    std::filesystem::create_directory_symlink(std::filesystem::absolute(data), folder / "data");
  }

  struct Replayed {
    std::size_t starts;
    std::array<double, 3> hours;                           ///< The mean, the least and the most.
    std::vector<std::pair<std::size_t, double>> survival;  ///< After so many steps.
  };

  nlohmann::json expect_replay(const std::string& flags, const Replayed& expected) const {
    nlohmann::json found = run_json("outage --series data/" + flags)["results"];
    EXPECT_EQ(found["starts"], expected.starts);
    EXPECT_NEAR(found["survival_hours"]["mean"]["value"], expected.hours[0], 1e-9);
    EXPECT_EQ(found["survival_hours"]["min"], expected.hours[1]);
    EXPECT_EQ(found["survival_hours"]["max"], expected.hours[2]);
    for (const auto& [steps, share] : expected.survival)
      EXPECT_NEAR(found["survival"][steps - 1]["value"], share, 1e-9);
    return found;
  }
};

// The first two are the outage tests of NREL's REopt. It tests its fuel against the whole load, and
// empties the tank if that is short, so it differs from the second in the fourth decimal.
TEST_F(PublicSites, ReplayAsOtherProgramsDo) {
  const std::string reopt =
      "outage/reopt_site.csv --column pv --load-column load --charge-column stored --wrap "
      "--duration 200 "
      "--battery-energy 616.119 --battery-power 101.605 --charge-efficiency 0.829";
  expect_replay(reopt, {8760,
                        {10.228881278538813, 0, 78},
                        {{1, 0.8486301369863014},
                         {4, 0.6624429223744293},
                         {12, 0.26906392694063924},
                         {24, 0.13082191780821917},
                         {48, 0.017922374429223745},
                         {72, 0.0009132420091324201}}});
  expect_replay(
      reopt + " --generator-power 200 --fuel 200 --fuel-slope 0.0648 --fuel-intercept 0.0067",
      {8760,
       {82.10034246575343, 30, 154},
       {{24, 1}, {48, 0.9546803652968037}, {72, 0.6707762557077626}, {96, 0.2853881278538813}}});
  const nlohmann::json typical = expect_replay(
      "generation/pvwatts_hourly.csv --column 'AC System Output' --demand 0.5 --battery-energy "
      "5.26 --reliability 0.99",
      {8737, {17.765136774636602, 10, 24}, {{12, 0.7919194231429553}, {24, 0.27835641524550764}}});
  EXPECT_NEAR(typical["energy_needed"]["value"], 9.061967, 1e-9);
  EXPECT_NEAR(typical["power_needed"]["value"], 0.5, 1e-9);
  EXPECT_NEAR(typical["whole_record_energy_needed"], 35.159244, 1e-9);
  const nlohmann::json home = expect_replay(
      "outage/ausgrid_home_12.csv --column GG --load-column GC --unit kW --duration 12 "
      "--battery-energy 6 "
      "--battery-power 3 --initial-charge 0.8 --charge-efficiency 0.95 --discharge-efficiency 0.95 "
      "--reliability 0.95",
      {17545,
       {8.547021943573668, 0, 12},
       {{8, 0.9727557708748932}, {16, 0.6078084924479908}, {24, 0.23271587346822456}}});
  EXPECT_NEAR(home["energy_needed"]["value"], 10.629473684210526, 1e-9);
  EXPECT_NEAR(home["power_needed"]["value"], 2.264, 1e-9);
}

TEST_F(PublicSites, PassTheModelsQuantilesAboutAsOftenAsTheyShould) {
  std::array<double, 3> passed{};
  double loss = 0;
  // Each demand is half of the mean generation.
  for (const char* site :
       {"generation/pvwatts_hourly.csv --column 'AC System Output' --demand 0.344",
        "generation/pvgis_hourly.csv --column P --demand 918",
        "outage/ausgrid_home_12.csv --column GG --unit kW --demand 0.0738",
        "outage/reopt_site.csv --column pv --demand 43.5"}) {
    const nlohmann::json found = run_json(fmt::format(
        "backtest outage data/{} --every 7 --paths 1000", site))["results"]["calibration"];
    for (std::size_t i = 0; i < passed.size(); ++i)
      passed[i] += found["levels"][i]["passed"]["value"].get<double>() / 4;
    loss += found["pinball_ratio"].get<double>() / 4;
  }
  // About 440 independent windows give the three shares errors of 1.4, 1 and 0.5%, or more in
  // spells.
  EXPECT_THAT(passed, testing::ElementsAre(testing::Le(0.16),
                                           testing::AllOf(testing::Ge(0.02), testing::Le(0.09)),
                                           testing::Le(0.025)));
  EXPECT_LE(loss, 0.75);
}

}  // namespace
}  // namespace firmwatt
