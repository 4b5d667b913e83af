#include <cstring>

#include "io/results/csv.hpp"
#include "io/text/layout.hpp"
#include "tests/cli/shell.hpp"
#include "tests/support/expectations.hpp"

namespace firmwatt {
namespace {

using testing::HasSubstr;
using Commands = Shell;

TEST_F(Commands, JsonHasThePromisedKeys) {
  const std::map<std::string, std::vector<std::string>> promised{
      {"hedge",
       {"initial/portfolio", "initial/generation_units", "initial/battery_blocks",
        "initial/non_critical_load", "error/mean/exact", "error/std/std_error",
        "error/skewness/value", "error/excess_kurtosis/ci95/1", "error/min", "error/max",
        "error/quantiles/0/probability", "shortfall_probability/value", "expected_shortfall/value",
        "buffer/value", "worst_path"}},
      {"reserve",
       {"first_interval/steps", "first_interval/hours", "first_interval/battery_blocks",
        "first_interval/expected_mismatch", "mean_squared_mismatch/value",
        "predicted_mismatch/value", "intervals/value", "unmet_intervals/value",
        "battery_energy/value", "unserved_energy/value", "spilled_energy/value",
        "loss_of_load_hours/value", "worst_path", "worst_mismatch"}},
      {"allocate",
       {"weights/3", "case", "multipliers/demand", "multipliers/budget", "multipliers/lower/3",
        "multipliers/upper/3", "kkt_residual", "optimum/mean", "optimum/variance",
        "simulated/mean/value", "simulated/variance/exact", "simulated/shortfall_probability/value",
        "rivals/0/name", "rivals/1/weights/0", "rivals/1/variance/value"}}};
  for (const auto& [study, keys] : promised) {
    const nlohmann::json flat = run_json(study + " --paths 2e3").flatten();
    EXPECT_EQ(flat["/format"], 1);
    EXPECT_EQ(flat["/study"], study);
    for (const std::string& key : keys) EXPECT_TRUE(flat.contains("/results/" + key)) << key;
    for (const std::string key :
         {"version", "isa", "backend", "threads", "seconds", "path_steps_per_second"}) {
      EXPECT_TRUE(flat.contains("/run/" + key)) << key;
    }
  }
}

TEST_F(Commands, AResultFileRepeatsItsRun) {
  write("units.csv", "name,mean,std\nroof,20,2\nridge,30,5\n");
  write("covariance.csv", "4,1\n1,25\n");
  for (const std::string arguments : {"hedge --sigma 0.41", "reserve --tolerance 0.02",
                                      "allocate --units units.csv --covariance covariance.csv"}) {
    ASSERT_EQ(run(arguments + " --paths 999 --seed 18446744073709551615 --output first.json").code,
              0);
    const nlohmann::json first = nlohmann::json::parse(read("first.json"));
    EXPECT_EQ(first["parameters"]["seed"], "18446744073709551615");
    EXPECT_EQ(run_json(first["study"].get<std::string>() + " --config first.json")["results"],
              first["results"]);
  }
}

TEST_F(Commands, AStoredResultOfFormat1StillRepeats) {
  const std::string path = FIRMWATT_STORED_FILES "/format-1-result.json";
  const nlohmann::json stored = nlohmann::json::parse(std::ifstream(path))["results"].flatten();
  const nlohmann::json repeated = run_json("reserve --config '" + path + "'")["results"].flatten();
  for (const auto& [key, value] : stored.items()) {
    EXPECT_TRUE(repeats_stored(key, repeated.at(key), value));
  }
}

TEST_F(Commands, FlagsOverrideAConfigThatServesSeveralStudies) {
  write("site.toml",
        "\xEF\xBB\xBF"
        "format = 1\r\nsigma = 0.2\r\nmu = 0\r\nblock-power = 2\r\npaths = 1e2\r\ntolerance = "
        "0.5\r\nmeans = [1, 2]\r\n");
  const nlohmann::json parameters = run_json("hedge --config site.toml --mu -0.1")["parameters"];
  EXPECT_EQ(parameters["sigma"], 0.2);
  EXPECT_EQ(parameters["mu"], -0.1);
  EXPECT_EQ(parameters["block_power"], 2);
  EXPECT_EQ(parameters["paths"], 100);
}

TEST_F(Commands, TraceOfTheWorstPathEndsOnTheReportedExtreme) {
  const nlohmann::json results = run_json("hedge --paths 3000")["results"];
  const nlohmann::json trace =
      run_json("hedge --trace " + results["worst_path"].dump())["results"]["trace"];
  ASSERT_EQ(trace.size(), 301);
  EXPECT_EQ(trace[300]["error"], results["error"]["min"]);
  EXPECT_THAT(run("reserve --trace 0 --format csv").out,
              testing::StartsWith("step,time_hours,generation,"));
}

TEST_F(Commands, PathsAreTheSameInCsvNpyAndJson) {
  const std::string arguments = "paths --paths 3 --steps 4";
  const nlohmann::json last = run_json(arguments)["results"]["paths"][2][4];
  EXPECT_THAT(run(arguments).out,
              testing::AllOf(testing::StartsWith("time_hours,path_0,path_1,path_2\n0,25,25,25\n"),
                             testing::EndsWith("," + last.dump() + "\n")));
  ASSERT_EQ(run(arguments + " --output p.npy").code, 0);
  const std::string npy = read("p.npy");
  ASSERT_EQ(npy.size(), 128 + 15 * sizeof(double));
  EXPECT_THAT(npy, HasSubstr("'shape': (3, 5)"));
  double stored = 0;
  std::memcpy(&stored, &npy[npy.size() - sizeof stored], sizeof stored);
  EXPECT_EQ(stored, last);
}

TEST_F(Commands, TextSaysWhatTheResultMeans) {
  EXPECT_THAT(run("hedge --paths 1").out, HasSubstr("One path gives no standard error"));
  EXPECT_THAT(run("hedge --paths 1000 --p0 1e6").out, HasSubstr("none seen, below 0.00368"));
  EXPECT_THAT(run("reserve --paths 1000").out, HasSubstr("mostly surplus"));
  EXPECT_THAT(run("allocate --means 25,25 --variances 0,0 --paths 0").out, HasSubstr("unique"));
  EXPECT_THAT(run("hedge --help").out, HasSubstr("Examples:"));
  EXPECT_THAT(run("--version").out, testing::StartsWith("firmwatt 0."));
}

TEST_F(Commands, CsvNamesEachFigureByItsJsonPath) {
  EXPECT_THAT(run("hedge --paths 10 --format csv").out,
              HasSubstr(",error_std,error_std_std_error,error_std_ci95_low,"));
  EXPECT_EQ(csv_text_cell("=SUM(\"A\")"), "\"'=SUM(\"\"A\"\")\"");
}

TEST_F(Commands, MemoryDoesNotGrowWithThePaths) {
#ifdef FIRMWATT_SANITIZED
  GTEST_SKIP() << "the sanitizer holds memory of its own";
#endif
  const long few = run("hedge --steps 1 --threads 2 --paths 1e6").peak_kilobytes;
  const long many = run("hedge --steps 1 --threads 2 --paths 1e8").peak_kilobytes;
  EXPECT_LT(many, 64 * 1024);
  // More of the quantile sketch's bins come into use. One byte a path would be 100 MB.
  EXPECT_LT(many - few, 6 * 1024);
}

TEST(Text, RoundsAnEstimateToItsStandardError) {
  EXPECT_EQ(estimate_text({0.332891, 0.000324}), "0.33289 ± 0.00032");
  EXPECT_EQ(estimate_text({1036.2, 128.0}), "1040 ± 130");
  EXPECT_EQ(estimate_text({-123456.0, 2140.0}), "-123500 ± 2100");
  EXPECT_EQ(estimate_text({-3.0, 128.0}), "0 ± 130");
  EXPECT_EQ(estimate_text({1.234567e9, 5.43e5}), "1.23457e+09 ± 5.4e+05");
  const Estimate noisy{15.00000000000001, 4.7e-15, {15.0, 15.00000000000002}};
  EXPECT_EQ(estimate_row("", noisy, ""), (TextRow{"", "15 (no spread)", "", "", ""}));
}

TEST_F(Commands, ListANumberedFamilyOfFiguresOnce) {
  const std::string message = run("reserve --target-error 1 --target-metric zzzzzzzzzzzz").err;
  EXPECT_THAT(message, testing::HasSubstr("battery_survival_N, battery_survival_hours"));
}

TEST_F(Commands, TellAMinusBetweenNamesFromAHyphen) {
  const auto best = [&](const std::string& goal) {
    return run_json(
        "optimize hedge --steps 3 --paths 200 --reliability 0.9 --vary battery_power=5:30 "
        "--minimize '" +
        goal + "'")["results"]["best"]["parameters"];
  };
  const auto spaced = best("committed_power - battery_power");
  EXPECT_EQ(spaced["battery_power"], 30);
  EXPECT_EQ(best("committed_power-battery_power"), spaced);
  EXPECT_EQ(best("committed_power-battery-power"), spaced);
}

TEST(Text, WritesALargeSitesFiguresWithoutAnExponent) {
  EXPECT_EQ(short_number(15123.0), "15100");
  EXPECT_EQ(short_number(999.7), "1000");
  EXPECT_EQ(short_number(-30423.0, 4), "-30420");
  EXPECT_EQ(short_number(1.397), "1.4");
  EXPECT_EQ(short_number(1.234e12), "1.23e+12");
}

TEST(Text, ProgressShowsTheTimeLeft) {
  EXPECT_EQ(progress_line(0.25, 30), "[#######                       ]  25%  1 min 30 s left");
}

}  // namespace
}  // namespace firmwatt
