// Each front end spells parameters in its own way, and none changes a user's text.
#include "engine/parameters/wording.hpp"

#include <gmock/gmock.h>

#include <string>

#include "firmwatt/firmwatt.hpp"
#include "tests/support/refusal.hpp"

namespace firmwatt {
namespace {

class Wording : public testing::Test {
 protected:
  void TearDown() override { choose_spelling(Spelling::kFlags); }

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
}

}  // namespace
}  // namespace firmwatt
