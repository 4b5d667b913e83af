// The two checks that hold for every flag: none overwrites an input, and none is idle in silence.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <vector>

#include "commands/request.hpp"
#include "firmwatt/errors.hpp"
#include "io/table/cells.hpp"
#include "tests/cli/shell.hpp"

namespace firmwatt {
namespace {

using testing::HasSubstr;

class EveryFlag : public Shell {
 protected:
  using Given = std::map<std::string, std::string>;

  struct Seen {
    std::string result;
    std::string warnings;
  };

  void SetUp() override {
    Shell::SetUp();
    std::string rows = "Time,Sun (kW),Wind (kW),Load (kW)\n";
    for (int row = 0; row < 480; ++row) {
      rows += fmt::format("2024-03-{:02}  {:02}:00,{:.2f},{:.2f},{:.2f}\n", 1 + row / 24, row % 24,
                          30 + 9 * std::sin(row * row), 20 + 5 * std::sin(row),
                          34 + 6 * std::cos(row * row * row));
    }
    write("site.csv", rows);
    write("policy.csv", "hours,power,units\n0,10,-0.9\n0,40,-0.1\n5,10,-1\n5,40,0\n");
    write("units.csv", "name,mean,variance\nA,22,4\nB,29,9\n");
    write("cases.csv", "label,holdings\na,policy.csv\n");
  }

  [[nodiscard]] std::string path(const std::string& name) const { return folder / name; }

  /// Empty if the command refuses the flags, which is not silence.
  static std::optional<Seen> try_flags(const Command& command,
                                       const std::vector<std::string>& words, const Given& given) {
    Arguments arguments{.command = &command, .words = words};
    for (const auto& [name, value] : given) arguments.flags[name] = value;
    Seen seen;
    try {
      const Request request(
          arguments, [&](Severity, const std::string& said) { seen.warnings += said + '\n'; });
      const Outcome outcome = run_command(request);
      if (!outcome.failure.empty()) return std::nullopt;
      for (const std::string& warning : outcome.warnings) seen.warnings += warning + '\n';
      Json results = outcome.document ? outcome.document()["results"] : Json::object();
      for (Json& one : results["cases"]) {
        one.erase("warnings");
        one.erase("parameters");
      }
      seen.result = results.dump();
    } catch (const InputError&) {
      return std::nullopt;
    }
    return seen;
  }

  /// A value other than the default and the scenario's, which most commands accept.
  [[nodiscard]] std::string other_value(const FlagSpec& flag) const {
    const Given chosen{{"holdings", path("policy.csv")},
                       {"units", path("units.csv")},
                       {"series", path("site.csv")},
                       {"paths", "1100"},
                       {"max_paths", "2000"},
                       {"p0", "23"},
                       {"demand", "27"},
                       {"capacity", "24"},
                       {"target_error", "1e9"},
                       {"tolerance", "1e-4"},
                       {"unit", "W"},
                       {"sheet", "Data"},
                       {"from", "2024-03-02"},
                       {"to", "2024-03-05"},
                       {"hours", "2-22"},
                       {"step", "2h"},
                       {"floor", "25"},
                       {"process", "jump"},
                       {"trace", "1"}};
    if (chosen.contains(flag.name)) return chosen.at(flag.name);
    if (flag.placeholder.empty()) return "true";
    if (flag.placeholder == "N" || flag.placeholder == "INDEX") return "3";
    if (flag.placeholder.starts_with('X') || flag.placeholder == "A,B,...") return "0.4";
    return split_trimmed(flag.placeholder, "|").back();
  }

  /// Adds each of the command's flags in turn. The result must change, or else a warning must say
  /// that the flag has no effect, but not both.
  void walk(const std::string& name, const std::vector<std::string>& words, const Given& scenario) {
    const Command& command = *std::ranges::find(all_commands(), name, &Command::name);
    const std::optional<Seen> usual = try_flags(command, words, scenario);
    ASSERT_TRUE(usual) << name;
    const bool reads_series = scenario.contains("series") || command.words.ends_with("FILE");
    int accepted = 0;
    for (const FlagSpec& flag : described_flags(Request(command))) {
      // These say where and how the same result is made, labelled or written.
      if (flag.is_output || is_listed(flag.name, "threads|backend|isa|format|quiet|power_unit"))
        continue;
      // A reserve counts blocks in its text and its trace, but not in its JSON.
      if (flag.name == "block_power" && (words.empty() ? name : words[0]) == "reserve") continue;
      Given given = scenario;
      given[flag.name] = other_value(flag);
      const std::optional<Seen> seen = try_flags(command, words, given);
      if (!seen) continue;
      ++accepted;
      SCOPED_TRACE(fmt::format("{} {} --{} {}", name, words.empty() ? "" : words[0], flag.name,
                               given[flag.name]));
      const bool warns =
          seen->warnings.find(flag_of(flag.name) + " has no effect") != std::string::npos;
      const bool changes = seen->result != usual->result;
      EXPECT_FALSE(warns && changes) << seen->warnings;
      // A reader heeds these, but whether they change anything depends on the file.
      const bool is_hint = reads_series &&
                           (flag.topic == kReadingTopic || flag.topic == kDataTopic) &&
                           !is_listed(flag.name, "sheet|member");
      EXPECT_TRUE(warns || changes || is_hint || seen->warnings != usual->warnings);
    }
    EXPECT_GE(accepted, 3) << name;
  }

  void expect_kept(const std::string& arguments, const std::string& input) const {
    const std::string before = read(input);
    const Reply reply = run(arguments + " --paths 100");
    EXPECT_EQ(reply.code, 2) << arguments;
    EXPECT_THAT(reply.err, HasSubstr("which this command reads")) << arguments;
    EXPECT_EQ(read(input), before) << arguments;
  }
};

TEST_F(EveryFlag, OfAStudyActsOrWarns) {
  const Given small{{"paths", "1000"}, {"steps", "8"}};
  for (const char* name : {"hedge", "reserve"}) walk(name, {}, small);
  walk("hedge", {}, {{"trace", "0"}, {"steps", "8"}});
  walk("paths", {}, {{"steps", "8"}});
  walk("allocate", {}, {{"paths", "1000"}});
  walk("allocate", {}, {{"paths", "0"}});
}

TEST_F(EveryFlag, OfAReplayActsOrWarns) {
  walk("outage", {},
       {{"series", path("site.csv")},
        {"column", "Sun"},
        {"demand", "31"},
        {"duration", "6"},
        {"battery_energy", "12"},
        {"reliability", "0.6"}});
}

TEST_F(EveryFlag, OfSeveralCasesActsOrWarns) {
  const Given small{{"paths", "1000"}, {"steps", "4"}, {"vary", "mu=0,0.1"}};
  walk("sweep", {"reserve"}, small);
  walk("compare", {"hedge"}, small);
}

TEST_F(EveryFlag, OfMeasuredDataActsOrWarns) {
  walk("fit", {path("site.csv")}, {{"column", "Sun"}, {"to", "2024-03-03"}});
  walk("backtest", {"hedge", path("site.csv")},
       {{"column", "Sun"},
        {"steps", "2"},
        {"to", "2024-03-01T12:00"},
        {"paths", "1000"},
        {"mu", "0"},
        {"sigma", "0.3"},
        {"reliability", "0.9"}});
}

TEST_F(EveryFlag, AWarningSaysWhyAndAConfigGetsNone) {
  const std::string replay = "outage --series site.csv --column Sun --demand 31 --duration 6 ";
  for (const auto& [arguments, warning] :
       Given{{"hedge --paths 100 --unit W", "without --series, --unit has no effect"},
             {replay + "--sheet Data", "as no file has sheets, --sheet has no effect"},
             {replay + "--precision f32", "in f64, --precision has no effect"},
             {"backtest outage site.csv --column Sun --demand 31 --duration 2 --every 99 --paths "
              "1000 --band 1",
              "--band has no effect on outage"},
             {"bench --study hedge --tolerance 1 --repeats 1 --paths 1 --steps 1 --threads 1",
              "--tolerance has no effect on hedge"}})
    EXPECT_THAT(run(arguments).err, HasSubstr(warning)) << arguments;
  write("shared.toml", "format = 1\nunit = \"W\"\nfuel = 3\npaths = 100\n");
  EXPECT_THAT(run("hedge --config shared.toml").err, testing::Not(HasSubstr("no effect")));
}

TEST_F(EveryFlag, NoOutputReplacesAFileThatACaseReads) {
  const std::string compare = "compare hedge --case label=a ";
  expect_kept(compare + "--case holdings=policy.csv --output policy.csv", "policy.csv");
  expect_kept(compare + "--cases cases.csv --output ./policy.csv", "policy.csv");
  const Command& command = *std::ranges::find(all_commands(), "sweep", &Command::name);
  const Given names{
      {"output", "a.csv"}, {"report", "a.html"}, {"plot", "a.svg"}, {"checkpoint", "a"}};
  for (const FlagSpec& flag : described_flags(Request(command))) {
    if (!flag.is_output) continue;
    const std::string& name = names.at(flag.name);
    std::filesystem::create_symlink("policy.csv", folder / name);
    std::filesystem::create_hard_link(folder / "policy.csv", folder / ("hard" + name));
    for (const std::string& link : {name, "hard" + name})
      expect_kept(fmt::format("sweep hedge --case holdings=policy.csv --{} {}", flag.name, link),
                  "policy.csv");
  }
}

TEST_F(EveryFlag, TwoOutputsCannotShareAFileThroughALink) {
  std::filesystem::create_symlink("a.svg", folder / "a.html");
  EXPECT_THAT(run("sweep hedge --vary mu=0,1 --plot a.svg --report a.html").err,
              HasSubstr("name the same file"));
}

}  // namespace
}  // namespace firmwatt
