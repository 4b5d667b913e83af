// The command bench, as a user runs it. No assertion depends on a measured time.
#include "tests/cli/shell.hpp"

namespace firmwatt {
namespace {

using BenchCommand = Shell;

TEST_F(BenchCommand, SavesAReportThatItCanShowAndCompare) {
  ASSERT_EQ(run("bench --isa portable --precision f32 --backend tbb --threads 1 --paths 32 "
                "--repeats 6 --output old.json")
                .code,
            0);
  const nlohmann::json results = run_json("bench --load old.json --compare old.json")["results"];
  EXPECT_EQ(results["measurements"],
            nlohmann::json::parse(read("old.json"))["results"]["measurements"]);
  ASSERT_EQ(results["comparison"]["changes"].size(), 3);
  for (const nlohmann::json& change : results["comparison"]["changes"]) {
    EXPECT_EQ(change["ratio"], 1);
    EXPECT_THAT(change["verdict"].get<std::string>(), testing::AnyOf("noise", "inconclusive"));
  }
  EXPECT_THAT(run("bench --load old.json").out, testing::HasSubstr("reserve   portable f32"));
}

TEST_F(BenchCommand, TimesTheOutageFourPlantsAndFarTailsByDefault) {
  const Reply reply = run("bench --precision f64 --threads 1 --repeats 1 --seconds 0.001");
  ASSERT_EQ(reply.code, 0) << reply.err;
  for (const char* row : {"outage", "four_plants", "committed power at 99.9999%"})
    EXPECT_THAT(reply.out, testing::HasSubstr(row));
}

TEST_F(BenchCommand, TimesAChosenScenarioAndFailsOnARegression) {
  ASSERT_EQ(
      run("bench reserve --steps 20 --battery-energy 5 --isa portable --precision f64 "
          "--backend openmp --threads 3,2 --paths 32 --repeats 6 --output old.json --plot s.svg")
          .code,
      0);
  nlohmann::json report = nlohmann::json::parse(read("old.json"));
  EXPECT_EQ(report["results"]["scenario"], "steps=20, battery_energy=5.0");
  for (const char* key : {"date", "compiler", "commit", "cores"})
    EXPECT_FALSE(report["run"][key].empty()) << key;
  EXPECT_THAT(read("s.svg"), testing::HasSubstr("ideal"));
  nlohmann::json& measurements = report["results"]["measurements"];
  ASSERT_EQ(measurements.size(), 4);
  EXPECT_EQ(measurements[3]["name"], "reserve/portable/f64/openmp/threads:3");

  for (const auto& [file, rate] : {std::pair{"old.json", 2e8}, {"new.json", 1e7}}) {
    for (nlohmann::json& measurement : measurements) measurement["rates"] = std::vector(6, 2e8);
    measurements[2]["rates"] = std::vector(6, rate);
    write(file, report.dump());
  }
  const std::string compared = "bench --load new.json --compare old.json";
  const Reply reply = run(compared + " --fail-on-regression 10 --report page.html");
  EXPECT_EQ(reply.code, 1);
  EXPECT_THAT(reply.err, testing::HasSubstr("threads:2 by 95.0%"));
  EXPECT_THAT(read("page.html"), testing::HasSubstr("1 got slower"));
  EXPECT_EQ(run(compared + " --fail-on-regression 96").code, 0);
  EXPECT_EQ(run(compared).code, 0);
}

TEST_F(BenchCommand, RefusesBadInputBeforeItMeasures) {
  write("hedge.json", R"({"format": 1, "study": "hedge"})");
  for (const auto& [flags, cause] : {std::pair{"--compare hedge.json", "study is \"hedge\""},
                                     {"--compare absent.json", "absent.json"},
                                     {"--study hedg", "some of hedge, reserve"},
                                     {"--threads 1,x", "--threads"},
                                     {"--fail-on-regression 5", "--compare"},
                                     {"--repeats 0", "from 1 to 50"},
                                     {"--precision f16", "one of f64, f32"}}) {
    const Reply reply = run(std::string("bench ") + flags);
    EXPECT_EQ(reply.code, 2) << flags;
    EXPECT_THAT(reply.err, testing::HasSubstr(cause));
  }
}

}  // namespace
}  // namespace firmwatt
