#include <algorithm>
#include <string>
#include <utility>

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

TEST_F(Help, ListsEachTopicOnceAndTheLoadsTwinsAfterTheirOriginals) {
  const std::string text = run("optimize --help-all").out;
  EXPECT_EQ(text.find("\nCases:"), text.rfind("\nCases:"));
  EXPECT_LT(text.find("\nHow to read a file:"), text.find("\nHow to read the load alone:"));
}

TEST_F(Help, OffersOnlyWhatTheStudyTakesWithItsOwnDefaults) {
  EXPECT_THAT(run("outage --help").out,
              AllOf(HasSubstr("--process replay|site\n"), HasSubstr("(default replay)"),
                    HasSubstr("in place of a measured one [kW]\n"), Not(HasSubstr("gbm")),
                    Not(HasSubstr("buffer"))));
  for (const std::string command : {"hedge", "reserve", "paths"}) {
    EXPECT_THAT(run(command + " --help-all").out,
                AllOf(HasSubstr("--process gbm|mean-reverting|jump|bootstrap|site\n"),
                      HasSubstr("Law of the generation (default gbm)")));
  }
  // These size nothing for a reliability unless it is given.
  for (const std::string command : {"reserve", "allocate"})
    EXPECT_THAT(run(command + " --help-all").out, Not(HasSubstr("0.999")));
  EXPECT_THAT(run("sweep --help-all").out, HasSubstr("bootstrap|site|replay\n"));
}

TEST_F(Help, AMisplacedWordIsToldWhereItBelongs) {
  write("meter.csv", "");
  for (const auto& [arguments, advice] :
       {std::pair{"compare hedge --shard 1/2", "that is for hedge, reserve"},
        {"hedge --tolerance 1", "that is for reserve\n"},
        {"backtest outage meter.csv --mttf 3", "that is for outage, not for a backtest"},
        {"hedge --vary sigma=1,2", "that is for sweep, compare and optimize\n"},
        {"fit --series meter.csv", "give the file with no flag"},
        {"outage meter.csv", "such as --series"},
        {"hedge --version", "with no command"},
        {"hedge -o out.json", "--help-all"},
        {"help", "did you mean --help?"},
        {"--paths 3 hedge", "write the command before its flags"},
        {"hedge --paths --sigma 1", "--paths needs a value"},
        {"outage --series meter.csv --column --wrap", "--column needs a value"},
        {"outage --wrap=maybe", "--wrap: 'maybe' cannot be used; give one of false, true"}}) {
    const Reply reply = run(arguments);
    EXPECT_EQ(reply.code, 2) << arguments;
    EXPECT_THAT(reply.err, HasSubstr(advice)) << arguments;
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
