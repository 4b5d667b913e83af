// Each front end spells parameters in its own way, and none changes a user's text.
#include "engine/parameters/wording.hpp"

#include <gmock/gmock.h>

#include <string>

#include "commands/request.hpp"
#include "firmwatt/firmwatt.hpp"
#include "io/series/series.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/scratch_file.hpp"

namespace firmwatt {
namespace {

class Wording : public ScratchFile {
 protected:
  void TearDown() override {
    choose_spelling(Spelling::kFlags);
    ScratchFile::TearDown();
  }

  static std::string advice(Spelling spelling) {
    choose_spelling(spelling);
    return phrase("{}: --from and --battery-power need --process site, --step 15min or --paths {}.",
                  "Bob's --sigma 2.csv", 40);
  }
};

TEST_F(Wording, FollowsTheFrontEndButLeavesArgumentsAlone) {
  EXPECT_EQ(advice(Spelling::kFlags),
            "Bob's --sigma 2.csv: --from and --battery-power need --process site, --step 15min or "
            "--paths 40.");
  EXPECT_EQ(advice(Spelling::kKeywords),
            "Bob's --sigma 2.csv: from_ and battery_power need process=\"site\", step=\"15min\" or "
            "paths=40.");
  EXPECT_EQ(
      advice(Spelling::kMembers),
      "Bob's --sigma 2.csv: from and battery_power need process=site, step=15min or paths=40.");
}

TEST_F(Wording, TheLibraryNamesMembers) {
  choose_spelling(kSpellingOfLibrary);
  EXPECT_THAT(refusal([] { reserve({.battery_power = -1}); }),
              testing::StartsWith("battery_power: '-1' cannot be used"));
  EXPECT_THAT(hedge({.steps = 2, .paths = 100, .jump_rate = 3}).warnings,
              testing::Contains("without process=jump, jump_rate has no effect"));
  EXPECT_THAT(refusal([] {
                reserve({.plant_count = 2, .plant_correlations = {1, 0, 0}});
              }),
              testing::StartsWith("correlations: the matrix has 3 entries"));
}

TEST_F(Wording, ReachesTheAdviceOnAnEncodingAndOnACase) {
  choose_spelling(Spelling::kKeywords);
  const std::string path = file("time,Z\xE4hler\n2024-01-01 00:00,1\n2024-01-01 01:00,2\n");
  EXPECT_THAT(refusal([&] { read_series(path, {"power"}); }), testing::EndsWith("give encoding."));
  const Command sweep = sweep_command();
  EXPECT_THAT(refusal([&] {
                Request({&sweep, {}, {{"case", {"calm,holdings=a.csv"}}}}, {});
              }),
              testing::StartsWith("case: "));
}

}  // namespace
}  // namespace firmwatt
