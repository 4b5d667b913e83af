// Several plants, from their files to a guarantee.
#include <fmt/format.h>

#include <cmath>
#include <string>
#include <vector>

#include "firmwatt/firmwatt.hpp"
#include "tests/cli/shell.hpp"

namespace firmwatt {
namespace {

using testing::HasSubstr;

class PlantFiles : public Shell {
 protected:
  void SetUp() override {
    Shell::SetUp();
    write("plants.csv",
          "name,p0 (MW),mu,sigma,role\nsun,0.012,0.1,0.3,\nwind,0.008,0,0.4,Both\n"
          "\"a,b\",0.005,0.1,0.2,supply\n");
  }

  [[nodiscard]] std::string refused(const std::string& arguments) const {
    const Reply reply = run("hedge --paths 10 " + arguments);
    EXPECT_EQ(reply.code, 2) << arguments;
    return reply.err;
  }
};

TEST_F(PlantFiles, AreMatchedByNameAndRepeatFromTheirResult) {
  write("c.csv", ",wind,\"a,b\",sun\nwind,1,0.1,-0.3\n\"a,b\",0.1,1,0.8\nsun,-0.3,0.8,1\n");
  const std::string hedge = "hedge --plants plants.csv --correlations c.csv --paths 99 --steps 5";
  const auto result = run_json(hedge + " --report r.html");
  EXPECT_EQ(result["parameters"]["plant_p0"], nlohmann::json({12, 8, 5}));
  EXPECT_EQ(result["parameters"]["plant_correlations"],
            nlohmann::json({1, -0.3, 0.8, -0.3, 1, 0.1, 0.8, 0.1, 1}));
  EXPECT_THAT(read("r.html"), HasSubstr("its battery"));
  write("r.json", result.dump());
  EXPECT_EQ(run_json("hedge --config r.json")["results"], result["results"]);
  EXPECT_THAT(run(hedge).out, HasSubstr("portfolio alone"));
  EXPECT_THAT(run(hedge + " --sigma 1").err, HasSubstr("--sigma has no effect"));
  EXPECT_THAT(run(hedge + " --trace 0 --format csv").out, HasSubstr("\"plant_a,b_generation\""));
  EXPECT_THAT(run("paths --plants plants.csv --each-plant --paths 1").out,
              HasSubstr("path_0_sun,path_0_wind,\"path_0_a,b\"\n"));
}

TEST_F(PlantFiles, ThatCannotBeUsedSayWhy) {
  write("names.csv", ",sun,wind,tide\nsun,1,0,0\nwind,0,1,0\ntide,0,0,1\n");
  EXPECT_THAT(refused("--plants plants.csv --correlations names.csv"), HasSubstr("named 'a,b'"));
  write("bad.csv", "1,0.9,-0.9\n0.9,1,0.9\n-0.9,0.9,1\n");
  EXPECT_THAT(refused("--plants plants.csv --correlations bad.csv"), HasSubstr("semidefinite"));
  EXPECT_THAT(refused("--correlations bad.csv"), HasSubstr("give --plants"));
  write("short.csv", "name,p0,sigma\na,1,0.3\n");
  EXPECT_THAT(refused("--plants short.csv"), HasSubstr("no column is named 'mu'"));
  write("negative.csv", "name,p0,mu,sigma\na,1,0,0.3\nb,-1,0,0.3\n");
  EXPECT_THAT(refused("--plants negative.csv"), HasSubstr("line 3"));
}

TEST_F(PlantFiles, AreFittedAllocatedAndThenHedged) {
  constexpr std::size_t kSteps = 2000;
  constexpr double kCorrelation = 0.6;
  const std::vector<double> power = paths({.horizon = kSteps / 60.0,
                                           .steps = kSteps,
                                           .correlation = kCorrelation,
                                           .paths = 1,
                                           .plant_count = 2,
                                           .each_plant = true});
  std::string rows = "North,South\n";
  for (std::size_t k = 0; k <= kSteps; ++k)
    rows += fmt::format("{},{}\n", power[k], power[kSteps + 1 + k]);
  write("meter.csv", rows);
  const std::string fit = "fit meter.csv --columns North,South --step 1min --unit kW --floor 0";
  const auto fitted = run_json(fit)["results"];
  const double error = (1 - kCorrelation * kCorrelation) / std::sqrt(kSteps);
  EXPECT_NEAR(fitted["correlations"][0][1], kCorrelation, 4 * error);
  EXPECT_NEAR(fitted["correlation_std_errors"][0][1], error, error / 2);
  ASSERT_EQ(run(fit + " --output fitted.csv").code, 0);
  ASSERT_EQ(run(fit + " --output fitted.toml").code, 0);
  const std::string small = " --demand 1 --horizon 1 --paths 50";
  const auto shares = run_json("allocate --plants fitted.csv --form box" + small);
  EXPECT_EQ(shares["parameters"]["plant_correlations"][1], fitted["correlations"][0][1]);
  write("shares.json", shares.dump());
  const auto hedged = run_json("hedge --config fitted.toml --weights-from shares.json" + small);
  EXPECT_EQ(hedged["parameters"]["weights"], shares["results"]["weights"]);
  EXPECT_EQ(hedged["parameters"]["plant_sigma"], shares["parameters"]["plant_sigma"]);
  EXPECT_THAT(refused("--plants plants.csv --weights-from shares.json"), HasSubstr("North"));
}

}  // namespace
}  // namespace firmwatt
