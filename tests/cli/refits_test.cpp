// From a record, through fit's config, to total intervals and --uncertain.
#include <fmt/format.h>

#include <cmath>
#include <random>

#include "tests/cli/shell.hpp"

namespace firmwatt {
namespace {

using testing::HasSubstr;

class Records : public Shell {
 protected:
  /// Twenty days of two plants that revert to a level, and now and then jump.
  void SetUp() override {
    Shell::SetUp();
    std::mt19937_64 bits(1);
    std::normal_distribution<double> move(0, 0.1);
    std::string rows = "Time,A (kW),B (kW)\n";
    double a = 0;
    double b = 0;
    for (int row = 0; row < 480; ++row) {
      const double common = move(bits) * (bits() % 10 == 0 ? 4 : 1);
      a = 0.9 * a + common;
      b = 0.9 * b + (common + move(bits)) / 2;
      rows += fmt::format("2024-03-{:02} {:02}:00,{:.3f},{:.3f}\n", 1 + row / 24, row % 24,
                          25 * std::exp(a), 20 * std::exp(b));
    }
    write("a.csv", rows);
  }

  void fit(const std::string& flags = "--column A") const {
    const Reply reply = run("fit a.csv --output fit.toml " + flags);
    ASSERT_EQ(reply.code, 0) << reply.err;
  }

  /// How many estimates there are. Each must have a total interval that holds its own.
  static int count_widened(const nlohmann::json& part) {
    if (part.is_object() && part.contains("ci95")) {
      const nlohmann::json total = part.value("total_ci95", nlohmann::json());
      EXPECT_TRUE(total.is_array()) << part;
      if (total.is_array() && total[0].is_number() && total[1].is_number()) {
        EXPECT_LE(total[0], part["ci95"][0]);
        EXPECT_GE(total[1], part["ci95"][1]);
      }
      return total != part["ci95"] ? 1 : 0;
    }
    int count = 0;
    if (!part.is_structured()) return count;
    for (const nlohmann::json& inner : part) count += count_widened(inner);
    return count;
  }

  static constexpr const char* kHedge = "hedge --config fit.toml --paths 3000 --reliability 0.9";
};

TEST_F(Records, EveryFittedModelGivesTotalIntervals) {
  for (const std::string flags :
       {"--column A", "--column A --process mean-reverting", "--column A --process jump",
        "--column A --process bootstrap", "--columns A,B"}) {
    SCOPED_TRACE(flags);
    fit(flags + " --refits 4");
    for (const std::string study : {"hedge", "reserve"})
      EXPECT_GE(count_widened(run_json(study + " --config fit.toml --paths 2000")["results"]), 4);
  }
  fit("--column A --process site --refits 4");
  EXPECT_GE(count_widened(run_json("outage --config fit.toml --demand 25 --paths 9000")["results"]),
            1);
  const nlohmann::json shares =
      run_json("allocate --series a.csv --columns A,B --demand 22 --paths 2000");
  EXPECT_TRUE(shares["results"]["simulated"]["mean"].contains("total_ci95"));
}

TEST_F(Records, TheTextSaysWhatWouldShrinkEachPart) {
  fit();
  std::string text = run(kHedge).out;
  std::ranges::replace(text, '\n', ' ');
  EXPECT_THAT(text, HasSubstr("only a longer one would shrink"));
  EXPECT_THAT(run(kHedge + std::string(" --format csv")).out,
              HasSubstr("committed_power_total_ci95_high"));
}

TEST_F(Records, AResultRepeatsItsTotalIntervalsOnAnySplit) {
  fit();
  const std::string hedge = kHedge + std::string(" --uncertain fit");
  ASSERT_EQ(run(hedge + " --threads 1 --output first.json").code, 0);
  const nlohmann::json first = nlohmann::json::parse(read("first.json"))["results"];
  EXPECT_EQ(run_json("hedge --config first.json --threads 3")["results"], first);
  for (const int shard : {1, 2})
    ASSERT_EQ(run(fmt::format("{} --shard {}/2 --output {}.shard", hedge, shard, shard)).code, 0);
  EXPECT_EQ(run_json("merge 1.shard 2.shard")["results"], first);
}

TEST_F(Records, AnOlderConfigSaysThatItCoversThePathsAlone) {
  fit("--column A --refits 0");
  EXPECT_THAT(run(kHedge).err, HasSubstr("cover the paths alone"));
  EXPECT_THAT(run(kHedge + std::string(" --uncertain fit")).err,
              HasSubstr("no parameter has a standard error"));
}

TEST_F(Records, ADifferenceHasATotalIntervalInWhichMuchOfTheRecordCancels) {
  fit();
  const nlohmann::json second = run_json(
      "compare hedge --config fit.toml --paths 9000 --vary band=0,0.05")["results"]["cases"][1];
  const auto width = [](const nlohmann::json& figures) {
    const nlohmann::json& ends = figures.at("error").at("mean").at("total_ci95");
    return ends[1].get<double>() - ends[0].get<double>();
  };
  EXPECT_GT(width(second["difference"]), 0);
  EXPECT_LT(width(second["difference"]), width(second["results"]) / 2);
}

TEST_F(Records, UncertainFitTakesTheErrorsOfWhatWasNotOverridden) {
  fit();
  const double error = run_json("fit a.csv --column A")["results"]["gbm"]["mu_std_error"];
  const nlohmann::json used =
      run_json(kHedge + std::string(" --uncertain fit --sigma 0.2"))["parameters"];
  EXPECT_NEAR(used["uncertain_mu"], error, 1e-3 * error);
  EXPECT_EQ(used.value("uncertain_sigma", 0.0), 0);
  EXPECT_EQ(
      run_json(kHedge +
               std::string(" --uncertain mu=0.5 --uncertain fit"))["parameters"]["uncertain_mu"],
      0.5);
  EXPECT_THAT(run("sweep hedge --vary uncertain_sigma=0,0.02 --paths 99 --format csv").out,
              HasSubstr("\n1,0.0,"));
  EXPECT_THAT(run("hedge --uncertain sigma").err, HasSubstr("give NAME=SD"));
  EXPECT_THAT(run("hedge --uncertain p0=1").err, HasSubstr("'p0' cannot be drawn"));
  EXPECT_THAT(run("hedge --uncertain sigma=-1").err, HasSubstr("--uncertain sigma: '-1'"));
}

}  // namespace
}  // namespace firmwatt
