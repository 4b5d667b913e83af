// The flags of the readers, as a user gives them.
#include <fmt/format.h>

#include <cmath>
#include <cstdlib>
#include <map>

#include "tests/cli/shell.hpp"

namespace firmwatt {
namespace {

using ReaderFlags = Shell;

/// Two days of hourly power, with `keys` after each time.
std::string hourly_rows(int first_hour, const char* keys, int sign = 1) {
  std::string text;
  for (int i = 0; i < 48; ++i) {
    const int hour = first_hour + i;
    text += fmt::format("2024-03-{} {:02}:00,{}{}\n", 15 + hour / 24, hour % 24, keys,
                        sign * (20 + i * i % 13));
  }
  return text;
}

TEST_F(ReaderFlags, ARepeatedFlagAddsOrIsRefused) {
  write("long.csv", "t,a,b,kW\n" + hourly_rows(0, "x,u,") + hourly_rows(48, "y,u,"));
  ASSERT_EQ(run("fit long.csv --where a=x --where b=u --output fit.json").code, 0);
  EXPECT_EQ(run_json("fit --config fit.json")["results"]["series"]["rows"], 48);
  for (const char* arguments :
       {"allocate --units a.csv --units b.csv", "fit long.csv --time-column t --time-column a",
        "fit long.csv --unit W --unit kW", "fit long.csv --scale 2 --scale 3"}) {
    const Reply reply = run(arguments);
    EXPECT_EQ(reply.code, 2) << arguments;
    EXPECT_THAT(reply.err, testing::ContainsRegex("is given (twice|2 times)"));
  }
  EXPECT_EQ(run("hedge --paths 10 --paths 10 --quiet --quiet").code, 0);
}

TEST_F(ReaderFlags, ASettingThatIsGivenAgainIsOverriddenWithAWarning) {
  const std::string twice = "hedge --paths 10 --sigma 0.1 --sigma 0.2";
  EXPECT_EQ(run_json(twice)["parameters"]["sigma"], 0.2);
  EXPECT_THAT(run(twice).err, testing::HasSubstr("as '0.1' and as '0.2'; the last counts"));
}

TEST_F(ReaderFlags, EachFileMayHaveItsOwnStampsAndScale) {
  write("a.csv", "t,kW\n" + hourly_rows(0, ""));
  write("b.csv", "t,kW\n" + hourly_rows(1, "", -1));
  const auto result = run_json(
      "allocate --series a.csv b.csv --stamps start end --scale 1 --scale -1 --demand 20 --paths "
      "0");
  const auto& covariance = result["parameters"]["covariance"];
  EXPECT_EQ(covariance[1], covariance[0]);
  EXPECT_EQ(covariance[3], covariance[0]);
  const auto& second = result["results"]["series"][1];
  EXPECT_EQ(second["first_time"], "2024-03-15T00:00:00");
  EXPECT_EQ(second["kilowatts_per_unit"], -1);
  EXPECT_EQ(second["max"], -20);
}

TEST_F(ReaderFlags, AChoiceMayBeInCapitals) {
  write("case.toml", "contract = \"FULL\"\npaths = 10\n");
  EXPECT_EQ(run_json("hedge --config case.toml")["parameters"]["contract"], "full");
  EXPECT_EQ(run("allocate --power-unit mW").code, 2);
}

TEST_F(ReaderFlags, ARoundedCovarianceIsRepairedWithANoteAndRepeats) {
  write("r.csv", "4.33,5.41\n5.41,6.75\n");
  const Reply reply =
      run("allocate --means 3,4 --demand 3 --covariance r.csv --paths 0 --output r.json");
  EXPECT_EQ(reply.code, 0);
  EXPECT_THAT(reply.err, testing::HasSubstr("no entry changes by more than 0.00"));
  EXPECT_EQ(run_json("allocate --config r.json")["results"],
            nlohmann::json::parse(read("r.json"))["results"]);
  write("r.csv", "4.33,5.45\n5.45,6.75\n");
  EXPECT_THAT(run("allocate --means 3,4 --demand 3 --covariance r.csv").err,
              testing::HasSubstr("not positive semidefinite"));
  write("r.csv", "a,b\nMW^2,MW^2\n4,1\n1,9\n");
  EXPECT_THAT(run("allocate --means 3,4 --demand 3 --covariance r.csv").err,
              testing::HasSubstr("is in 'MW^2', but the means are in kW"));
}

TEST_F(ReaderFlags, AwkwardExportsAreReadAsTheirListSays) {
  const char* data = std::getenv("FIRMWATT_DATA_DIR");
  if (data == nullptr) GTEST_SKIP() << "set FIRMWATT_DATA_DIR to the folder of public data";
  std::filesystem::copy(std::filesystem::path(data) / "awkward", folder);
  const std::map<std::string, std::string> refusals{{"negative_generation.csv", "--scale -1"},
                                                    {"nem12.csv", "NEM12"},
                                                    {"table.parquet", "read_parquet"}};
  for (nlohmann::json expected : nlohmann::json::parse(read("expected.json"))) {
    const std::string name = expected["file"];
    SCOPED_TRACE(name);
    std::string arguments = expected.contains("mean") ? "fit " + name : "";
    if (expected.contains("column")) arguments += " --column " + expected["column"].dump();
    for (const auto& flag : expected["flags"]) arguments += " " + flag.dump();
    if (refusals.contains(name)) {
      EXPECT_THAT(run(arguments).err, testing::HasSubstr(refusals.at(name)));
      continue;
    }
    const auto series = run_json(arguments)["results"]["series"];
    expected.update(expected.value("also", nlohmann::json::object()));
    for (const auto& [key, found] : series.items()) {
      if (key == "column" || !expected.contains(key)) continue;
      if (found.is_number()) {
        EXPECT_NEAR(found, expected[key], 1e-12 * std::abs(found.get<double>())) << key;
      } else {
        EXPECT_EQ(found, expected[key]) << key;
      }
    }
  }
}

}  // namespace
}  // namespace firmwatt
