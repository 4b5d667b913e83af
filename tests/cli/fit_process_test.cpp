// From paths to fit, and through its config back to the studies.
#include "tests/cli/shell.hpp"

namespace firmwatt {
namespace {

using FittedProcesses = Shell;

TEST_F(FittedProcesses, TheBestFitOfPathsIsTheirProcessAndItsConfigRuns) {
  for (const auto& [process, key, flags] :
       {std::tuple("jump", "jump",
                   "--jump-rate 0.5 --jump-mean -0.1 --jump-std 0.4 --sigma 0.1 --mu 0"),
        {"mean-reverting", "mean_reverting", "--reversion 1 --long-run-power 40"}}) {
    const std::string model = std::string(" --process ") + process + " " + flags;
    ASSERT_EQ(run("paths --paths 1 --horizon 100 --steps 1000 --output p.csv" + model).code, 0);
    const std::string fit = "fit p.csv --column path_0 --floor 0";
    const nlohmann::json results = run_json(fit)["results"];
    EXPECT_EQ(results["comparison"]["best"], process);
    ASSERT_EQ(run(fit + " --process best --output site.toml").code, 0);
    for (const std::string command : {"hedge", "reserve", "paths"}) {
      const nlohmann::json used = run_json(command + " --config site.toml --paths 2")["parameters"];
      EXPECT_EQ(used["process"], process);
      EXPECT_EQ(used["sigma"], results[key]["sigma"]);
    }
  }
}

TEST_F(FittedProcesses, ABootstrapConfigDrawsFromTheRowsThatWereFitted) {
  write("a.csv",
        "t,p\n2024-05-01 09:00,9\n2024-05-01 10:00,1\n2024-05-01 11:00,2\n2024-05-01 12:00,4\n");
  const std::string fit = "fit a.csv --column p --hours 10-13 --output site.toml --process ";
  ASSERT_EQ(run(fit + "bootstrap").code, 0);
  const nlohmann::json used = run_json("hedge --config site.toml --paths 2")["parameters"];
  ASSERT_EQ(used["returns"].size(), 2);
  for (const double move : used["returns"]) EXPECT_NEAR(std::exp(move), 2, 1e-14);
  EXPECT_THAT(run(fit + "jump").err, testing::HasSubstr("at least 100 returns"));
  EXPECT_THAT(run(fit + "cloud").err, testing::HasSubstr("--process: 'cloud'"));
}

TEST_F(FittedProcesses, AConfigKeepsControlCharactersInAColumnsName) {
  write("a.csv", "sep=,\nt,p\x7F\tq\n0:00,1\n1:00,2\n2:00,1\n3:00,3\n");
  ASSERT_EQ(run("fit a.csv --column 'p\x7F\tq' --output a.toml --process bootstrap").code, 0);
  EXPECT_EQ(run_json("hedge --config a.toml --paths 2")["parameters"]["returns"].size(), 3);
}

}  // namespace
}  // namespace firmwatt
