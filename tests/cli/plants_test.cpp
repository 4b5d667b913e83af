// Several plants, from their files to a guarantee.
#include <fmt/format.h>

#include <algorithm>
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

/// Three plants, and a matrix that has them in another order.
class NamedPlants : public PlantFiles {
 protected:
  void SetUp() override {
    PlantFiles::SetUp();
    write("p.csv", titled("name"));
    write("c.csv", ",c,a,b\nc,1,0.8,-0.2\na,0.8,1,0.1\nb,-0.2,0.1,1\n");
  }

  static std::string titled(const std::string& title) {
    return title + ",p0,mu,sigma\na,14,0.1,0.25\nb,11,0.1,0.4\nc,5,0,0.2\n";
  }

  const std::string quick = " --paths 10 --steps 2";
  const nlohmann::json in_order{1, 0.1, 0.8, 0.1, 1, -0.2, 0.8, -0.2, 1};
};

TEST_F(NamedPlants, TakeTheirNamesFromTheOnlyColumnThatCanHoldThem) {
  const std::string hedge = "hedge --plants other.csv --correlations c.csv" + quick;
  for (const char* title : {"site", "id", "turbine"}) {
    write("other.csv", titled(title));
    EXPECT_EQ(run_json(hedge)["parameters"]["plant_correlations"], in_order) << title;
  }
  write("other.csv", "site,owner,p0,mu,sigma\na,x,14,0.1,0.25\nb,y,11,0.1,0.4\nc,z,5,0,0.2\n");
  EXPECT_THAT(refused("--plants other.csv --correlations c.csv"), HasSubstr("plants have none"));
  EXPECT_EQ(run_json(hedge + " --plant-names a,b,c")["parameters"]["plant_correlations"], in_order);
  EXPECT_THAT(refused("--plant-p0 1,2,3 --plant-mu 0,0,0 --plant-sigma 1,1,1 --correlations c.csv"),
              HasSubstr("plants have none"));
  EXPECT_EQ(
      run_json("hedge --plant-count 3 --correlations c.csv" + quick)["parameters"]["plant_names"],
      nlohmann::json({"c", "a", "b"}));
  write("other.csv", "p0,mu,sigma,rol,x,y\n14,0.1,0.25,supply,1,1\n11,0.1,0.4,both,2,2\n");
  EXPECT_THAT(run("hedge --plants other.csv" + quick).err, HasSubstr("leaves out 'rol', 'x', 'y'"));
}

TEST_F(NamedPlants, AsUnitsAreMatchedByAnyColumnThatHasTheNames) {
  write("u.csv", "note,site,mean\nx,a,14\ny,b,11\nz,c,5\n");
  const std::string allocate = "allocate --covariance c.csv --demand 10 --paths 0";
  EXPECT_EQ(run_json(allocate + " --units u.csv")["parameters"]["covariance"], in_order);
  EXPECT_EQ(run(allocate + " --units u.csv").err, "");
  EXPECT_THAT(run(allocate + " --means 14,11,5").err, HasSubstr("taken in its own order"));
}

TEST_F(NamedPlants, IgnoreNoFlagInSilence) {
  EXPECT_THAT(refused("--plants p.csv --plant-names c,b,a"), HasSubstr("leave out --plant-names"));
  const std::string list = " --plant-correlations 1,0,0,0,1,0,0,0,1";
  EXPECT_THAT(refused("--plants p.csv --correlations c.csv" + list),
              HasSubstr("leave out --plant-correlations"));
  write("own.csv",
        "name,p0,mu,sigma,correlation with a,correlation with b\na,9,0,1,1,0.5\nb,9,0,1,0.5,1\n");
  EXPECT_EQ(run_json("hedge --plants own.csv --plant-correlations 1,0.2,0.2,1" +
                     quick)["parameters"]["plant_correlations"][1],
            0.2);
  // As the flag does, an axis takes the place of the table's own correlations.
  EXPECT_EQ(run_json("sweep hedge --plants own.csv --vary correlation=0,0.2" +
                     quick)["results"]["cases"][0]["results"],
            run_json("hedge --plants own.csv --correlation 0" + quick)["results"]);
}

TEST_F(NamedPlants, RefuseACaseThatWouldHaveAFalseLabel) {
  write("cases.csv", "correlation\n0\n");
  for (const std::string cases :
       {"sweep hedge --vary correlation=0,0.5", "compare hedge --case correlation=0 --case steps=3",
        "sweep hedge --cases cases.csv", "optimize hedge --vary correlation=0:1 --minimize buffer",
        "sweep hedge --vary plant_count=1,2"}) {
    EXPECT_EQ(run(cases + " --plants p.csv --correlations c.csv --paths 10").code, 2) << cases;
  }
  EXPECT_THAT(run("compare hedge --case plants=p.csv --case plants=q.csv").err,
              HasSubstr("set plant_p0"));
}

TEST_F(NamedPlants, WarnOfAVariedParameterThatHasNoEffect) {
  write("cases.csv", "sigma\n0.1\n0.5\n");
  for (const std::string cases :
       {"sweep hedge --vary sigma=0.1,0.5", "compare hedge --case sigma=0.1 --case sigma=0.5",
        "sweep reserve --cases cases.csv",
        "optimize hedge --vary sigma=0.1:0.5 --minimize error_std"}) {
    EXPECT_THAT(run(cases + " --plants p.csv" + quick).err, HasSubstr("--sigma has no effect"))
        << cases;
  }
  const std::string sweep = "sweep hedge --vary risk_aversion=1,2 --exchange-loss 0.01" + quick;
  EXPECT_THAT(run(sweep).err, HasSubstr("--risk-aversion has no effect"));
  EXPECT_THAT(run(sweep + " --vary policy=paper,whalley-wilmott").err,
              testing::Not(HasSubstr("no effect")));
}

TEST_F(NamedPlants, TakeTheirWeightsByName) {
  const auto shares = run_json("allocate --plants p.csv --form box --demand 20 --paths 0");
  write("shares.json", shares.dump());
  write("reversed.csv", "name,p0,mu,sigma\nc,5,0,0.2\nb,11,0.1,0.4\na,14,0.1,0.25\n");
  auto weights = shares["results"]["weights"].get<std::vector<double>>();
  ASSERT_NE(weights.front(), weights.back());
  std::ranges::reverse(weights);
  EXPECT_EQ(run_json("hedge --plants reversed.csv --weights-from shares.json" +
                     quick)["parameters"]["weights"],
            weights);
  EXPECT_THAT(refused("--plants plants.csv --weights-from shares.json"),
              HasSubstr("is for 'a', 'b', 'c', and not"));
}

}  // namespace
}  // namespace firmwatt
