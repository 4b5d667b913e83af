#include <algorithm>
#include <string>

#include "commands/request.hpp"
#include "tests/cli/shell.hpp"

namespace firmwatt {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

using Help = Shell;

TEST_F(Help, IsShortAndHelpAllHasEveryFlag) {
  EXPECT_LE(std::ranges::count(run("--help").out, '\n'), 50);
  for (const Command& command : all_commands()) {
    const std::string brief = run(command.name + " --help").out;
    EXPECT_LE(std::ranges::count(brief, '\n'), 50) << brief;
    EXPECT_THAT(brief, AllOf(HasSubstr("\nOutput:\n"), HasSubstr(command.examples.back()),
                             Not(HasSubstr("--record-breaks"))));
    const std::string full = run(command.name + " --help-all").out;
    for (const FlagSpec& flag : described_flags(Request(command)))
      EXPECT_THAT(full, testing::ContainsRegex("\n  " + flag_of(flag.name) + "[ \n]"));
  }
}

TEST_F(Help, AMistypedFlagGetsASuggestionAndNoList) {
  EXPECT_THAT(run("outage --batery-energy 1").err, HasSubstr("did you mean --battery-energy?"));
  EXPECT_THAT(run("reserve --efficiency 1").err, HasSubstr("did you mean --charge-efficiency?"));
  for (const char* command : {"sweep", "merge"}) {
    const std::string far = run(std::string(command) + " --zzzzzzzzzzzzzz 1").err;
    EXPECT_THAT(far, HasSubstr("--help-all"));
    EXPECT_LT(far.size(), 150U) << far;
  }
  write("far.toml", "zzzzzzzzzzzzzz = 1\n");
  EXPECT_LT(run("hedge --config far.toml").err.size(), 200U);
}

}  // namespace
}  // namespace firmwatt
