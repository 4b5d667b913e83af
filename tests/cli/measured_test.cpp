// fit, backtest and allocate --series, as a user runs them.
#include <cmath>
#include <cstdlib>

#include "tests/cli/shell.hpp"

namespace firmwatt {
namespace {

class MeasuredCommands : public Shell {
 protected:
  using Document = nlohmann::json;

  void SetUp() override {
    Shell::SetUp();
    std::filesystem::copy(FIRMWATT_STORED_FILES "/../../../examples/synthetic-meter.csv",
                          folder / "meter.csv");
  }

  void expect_refusal(const std::string& arguments, const std::string& words) const {
    const Reply reply = run(arguments);
    EXPECT_EQ(reply.code, 2) << arguments;
    EXPECT_THAT(reply.err, testing::HasSubstr(words)) << arguments;
  }
};

TEST_F(MeasuredCommands, FitRecoversWhatPathsWroteAndWritesAConfig) {
  ASSERT_EQ(
      run("paths --paths 1 --mu 0.2 --sigma 0.4 --horizon 20 --steps 5000 --output p.csv").code, 0);
  const Document results = run_json("fit p.csv --column path_0 --floor 0")["results"];
  const Document& gbm = results["gbm"];
  EXPECT_EQ(gbm["returns"], 5000);
  EXPECT_NEAR(gbm["mu"], 0.2, 4 * 0.4 / std::sqrt(20));
  EXPECT_NEAR(gbm["sigma"], 0.4, 4 * 0.4 / std::sqrt(10'000));
  EXPECT_EQ(results["diagnostics"]["trust"], "good");
  ASSERT_EQ(run("fit p.csv --column path_0 --floor 0 --output site.toml").code, 0);
  for (const std::string command : {"hedge", "reserve", "paths"}) {
    const Document parameters = run_json(command + " --config site.toml --paths 2")["parameters"];
    EXPECT_EQ(parameters["mu"], gbm["mu"]);
    EXPECT_EQ(parameters["sigma"], gbm["sigma"]);
  }
}

TEST_F(MeasuredCommands, SeriesStayInTheFilesUnitAndPowersAreInKilowatts) {
  write("a.csv",
        "time,P (MW)\n2024-05-01 09:00,9\n2024-05-01 10:00,1\n2024-05-01 11:00,2\n2024-05-01 "
        "12:00,3\n2024-05-01 13:00,7\n");
  write("b.csv",
        "time,P (W)\n2024-05-01 10:00,6000\n2024-05-01 11:00,2000\n2024-05-01 12:00,4000\n");
  const Document fit = run_json("fit a.csv --column P --hours 10-13")["results"];
  EXPECT_EQ(fit["series"]["max"], 9);
  EXPECT_EQ(fit["selection"]["floor"], 0.06);
  EXPECT_EQ(fit["gbm"]["returns"], 2);
  const Document windows = run_json(
      "backtest hedge a.csv --column P --steps 1 --mu 0 --sigma 1 --from '2024-05-01 10:00'")
      ["results"]["windows"];
  ASSERT_EQ(windows.size(), 3);
  EXPECT_EQ(windows[1]["p0"], 2000);
  EXPECT_THAT(windows[1]["start"].get<std::string>(), testing::StartsWith("2024-05-01T11:00"));
  // At the money the hedge starts with D·erf(w/√8) and holds -Φ(-w/2), with w = 1.
  EXPECT_NEAR(windows[1]["error"],
              2000 * std::erf(1 / std::sqrt(8)) - 500 * std::erfc(1 / std::sqrt(8)), 1e-6);
  const Document mix = run_json("allocate --series a.csv b.csv --columns P --holdout 0 --paths 0");
  EXPECT_EQ(mix["parameters"]["means"], Document({2000, 4}));
  EXPECT_EQ(mix["parameters"]["covariance"], Document({1e6, -1000, -1000, 4}));
  EXPECT_TRUE(mix["results"]["later"].is_null());
}

TEST_F(MeasuredCommands, AResultRepeatsItsRun) {
  for (const std::string command :
       {"fit meter.csv --column Hill --hours 6-18:30 --floor 5%",
        "backtest hedge meter.csv --column Hill --steps 8 --demand 40 --reliability 0.9 --paths "
        "200",
        "backtest reserve meter.csv --column Hill --steps 8 --demand-ratio 1.2 --to 2024-03-09 "
        "--paths 200",
        "allocate --series meter.csv --columns Hill,Shore --holdout 0.5 --paths 100"}) {
    ASSERT_EQ(run(command + " --output first.json").code, 0) << command;
    EXPECT_EQ(run_json(command.substr(0, command.find(' ')) + " --config first.json")["results"],
              Document::parse(read("first.json"))["results"])
        << command;
  }
}

TEST_F(MeasuredCommands, ABacktestWarnsOfTheOtherPolicysFlags) {
  const std::string flags =
      " meter.csv --column Hill --steps 4 --paths 200 --reliability 0.9 --tolerance 0.1";
  using testing::HasSubstr;
  EXPECT_THAT(run("backtest hedge" + flags).err,
              AllOf(HasSubstr("--tolerance has no effect"), Not(HasSubstr("--reliability"))));
  EXPECT_THAT(run("backtest reserve" + flags).err,
              AllOf(HasSubstr("--reliability has no effect"), Not(HasSubstr("--tolerance"))));
}

TEST_F(MeasuredCommands, TheExampleGetsAPlainVerdictAPlotAndATable) {
  EXPECT_THAT(run("fit meter.csv --column Hill").out,
              testing::HasSubstr("Do not trust a GBM here"));
  const std::string backtest =
      "backtest hedge meter.csv --column Hill --steps 4 --demand 40 --reliability 0.99 --paths 500";
  EXPECT_THAT(run(backtest + " --plot h.svg").out, testing::HasSubstr("worse than the model"));
  EXPECT_THAT(read("h.svg"), testing::HasSubstr("Replication error (kW)"));
  EXPECT_THAT(run(backtest + " --format csv").out,
              testing::StartsWith("start,p0,demand,mu,sigma,error,"));
  EXPECT_THAT(run(backtest + " --to 2024-03-02").out, testing::HasSubstr("99% takes 368 windows"));
}

TEST_F(MeasuredCommands, TheHelpOfBacktestShowsCountsAndUnits) {
  EXPECT_THAT(run("backtest --help-all").out,
              testing::AllOf(testing::HasSubstr("--paths N"), testing::HasSubstr("--seed N"),
                             testing::HasSubstr("for each window (default 10000)"),
                             testing::ContainsRegex("--block-power X[^\n]*\\[kW\\]")));
}

TEST_F(MeasuredCommands, BadInputNamesItsCause) {
  const std::string hedge = "backtest hedge meter.csv --column Hill ";
  expect_refusal("fit", "a file is needed");
  expect_refusal("fit meter.csv --column Hill --hours 10", "--hours: '10'");
  expect_refusal("fit meter.csv --column Hill --from 2030-01-01", "runs from 2024-03-01");
  expect_refusal("fit meter.csv --column Hill --floor 500", "lower --floor");
  expect_refusal("backtest meter.csv", "hedge or reserve");
  expect_refusal(hedge, "--steps is needed");
  expect_refusal(hedge + "--steps 4 --process jump", "beside a GBM");
  expect_refusal(hedge + "--steps 5000", "longest unbroken run");
  expect_refusal(hedge + "--steps 4 --warm-up 1e6", "give --mu and --sigma");
  expect_refusal(hedge + "--steps 4 --demand 1 --demand-ratio 1", "keep one");
  expect_refusal(hedge + "--steps 4 --paths 300", "give 5000 to");
  expect_refusal("allocate --series meter.csv", "with --columns;");
  expect_refusal("allocate --columns Hill", "--series");
  expect_refusal("allocate --series meter.csv --columns Hill,Shore --means 1,2", "leave out");
  expect_refusal("allocate --series meter.csv meter.csv --columns a,b,c", "3 names for 2 files");
}

TEST_F(MeasuredCommands, PublicExportsMatchTheirPublishedSummaries) {
  const char* data = std::getenv("FIRMWATT_DATA_DIR");
  if (data == nullptr) GTEST_SKIP() << "FIRMWATT_DATA_DIR is not set";
  const std::string exports = std::string(data) + "/generation/";
  const Document files = Document::parse(std::ifstream(exports + "expected.json"));
  ASSERT_FALSE(files.empty());
  for (const Document& expected : files) {
    const std::string name = expected["file"];
    std::string arguments = "fit '" + exports;
    arguments += name + "' --column ";
    const Document series = run_json(arguments + expected["column"].dump())["results"]["series"];
    for (const char* key : {"rows", "numeric", "mean", "min", "max", "step_seconds"}) {
      const double value = expected[key];
      EXPECT_NEAR(series[key], value, 1e-12 * std::abs(value)) << name << ' ' << key;
    }
  }
}

}  // namespace
}  // namespace firmwatt
