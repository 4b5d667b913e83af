// --report, from the real command to a real browser.
#include <fmt/format.h>

#include <random>

#include "report/html/json_tables.hpp"
#include "report/html/repeat_command.hpp"
#include "report/plot/drawing.hpp"
#include "tests/cli/user_files.hpp"

namespace firmwatt {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

std::string part_between(const std::string& text, const std::string& start,
                         const std::string& end) {
  const std::size_t first = text.find(start);
  if (first == std::string::npos) return "";
  return text.substr(first + start.size(), text.find(end, first) - first - start.size());
}

/// What a reader would see and copy.
std::string shown_text(const std::string& html) {
  std::string text;
  for (std::size_t i = 0; i < html.size(); ++i) {
    if (html[i] == '<') {
      i = html.find('>', i);
    } else if (html[i] == '&') {
      text += static_cast<char>(std::stoi(html.substr(i + 2, 3)));
      i = html.find(';', i);
    } else {
      text += html[i];
    }
  }
  return text;
}

class Reports : public UserFiles {
 protected:
  std::string page(const std::string& arguments, const std::string& name = "page.html") const {
    const Reply reply = run(arguments + " --report " + name);
    EXPECT_EQ(reply.code, 0) << arguments << ": " << reply.err;
    return read(name);
  }

  /// Runs the text in a shell in another folder, where `firmwatt` writes JSON.
  nlohmann::json pasted(const std::string& command) const {
    write("pasted.sh", "firmwatt() { '" FIRMWATT_COMMAND
                       "' \"$@\" --format json; }\nmkdir -p elsewhere\ncd elsewhere\n" +
                           command + '\n');
    const Reply reply = run("", "exec sh pasted.sh");
    EXPECT_EQ(reply.code, 0) << command << '\n' << reply.err;
    return nlohmann::json::parse(reply.out, nullptr, false);
  }
};

TEST_F(Reports, TheCommandOnThePageRepeatsTheRun) {
  write("site.toml", "sigma = 0.123456789012345\nmu = -1e-7\nseed = \"18446744073709551615\"\n");
  write("covariance.csv", "4,1,0\n1,9,0\n0,0,16\n");
  run("fit it*.csv --column @Shore --process bootstrap --output bootstrap.toml");
  for (int i = 1; i <= 2; ++i)
    run(fmt::format("reserve --steps 4 --paths 3000 --shard {0}/2 --output {0}.shard", i));
  for (const char* arguments :
       {"hedge --config site.toml --steps 4 --paths 500 --contract full --precision f32",
        "hedge --steps 4 --target-error 0.1 --isa portable",
        "reserve --steps 4 --paths 500 --demand 30 --base-power 25", "merge 1.shard 2.shard",
        "allocate --units units.csv --paths 500 --weights=-0.5,1,0.5",
        "allocate --units units.csv --covariance covariance.csv --paths 0",
        "allocate --series it*.csv --columns \"$(cat column),@Shore\" --paths 500",
        "sweep hedge --cases cases.csv --vary steps=2,4 --target-error 0.2",
        "sweep reserve --vary p0=10:30 --vary demand=10:30 --latin 3 --steps 4 --paths 100",
        "validate --filter hedge --steps 4 --paths 20000",
        "fit it*.csv --column \"$(cat column)\" --hours 1-23",
        "backtest reserve it*.csv --column @Shore --steps 8 --paths 200 --mu 0.1",
        "hedge --steps 4 --paths 500 --process jump --whole-blocks --exchange-loss 0.01",
        "hedge --config bootstrap.toml --horizon 1 --steps 4 --paths 500",
        "reserve --steps 4 --paths 500 --battery-energy 20 --reliability 0.9",
        "allocate --paths 500 --demand 20 --reliability 0.9 --frontier 5"}) {
    const nlohmann::json first = run_json(std::string(arguments) + " --report page.html");
    const std::string command =
        shown_text(part_between(read("page.html"), "<pre", "</pre>").insert(0, "<"));
    const nlohmann::json again = pasted(command);
    EXPECT_EQ(again["parameters"], first["parameters"]) << command;
    EXPECT_EQ(again["results"], first["results"]) << command;
  }
}

TEST_F(Reports, TheCommandNamesLargeFilesInsteadOfHoldingThem) {
  std::string table = "hours,power,units\n";
  std::string series = "PV\n";
  for (int i = 0; i < 2000; ++i) {
    table += fmt::format("{},{},-0.{}\n", i / 50, 1 + i % 50, i);
    series += fmt::format("1.{}\n", i * 37 % 100);
  }
  write("big.csv", table);
  write("pv.csv", series);
  for (const char* arguments :
       {"hedge --holdings big.csv --steps 4 --paths 500 --mu=-0.1 --whole-blocks",
        "compare hedge --case label=a --case label=b,holdings=big.csv --steps 4 --paths 500",
        "outage --series pv.csv --step 1h --demand 1.5 --battery-energy 4"}) {
    const nlohmann::json first = run_json(std::string(arguments) + " --report page.html");
    const std::string command =
        shown_text(part_between(read("page.html"), "<pre", "</pre>").insert(0, "<"));
    EXPECT_LT(command.size(), 400);
    EXPECT_THAT(command, HasSubstr(".csv"));
    EXPECT_EQ(pasted(command)["results"], first["results"]) << command;
  }
}

TEST_F(Reports, NameThePolicyAndWhatEachFigureIsFor) {
  const std::string hedge =
      "hedge --steps 4 --paths 500 --policy whalley-wilmott --exchange-loss 0.01 "
      "--shortfall-above 3";
  for (const std::string& text : {run(hedge).out, page(hedge)}) {
    EXPECT_THAT(text, HasSubstr("due in 5 h, whalley-wilmott policy"));
    EXPECT_THAT(text, HasSubstr("chance of over 3 kW short"));
    EXPECT_THAT(text, HasSubstr("buffer for 99.9%"));
    EXPECT_THAT(text, HasSubstr("mean shortfall"));
    EXPECT_THAT(text, Not(HasSubstr("expected shortfall")));
    EXPECT_THAT(text, Not(HasSubstr("band of 0 units")));
  }
}

TEST_F(Reports, AnyNamesSurviveTheCommand) {
  const std::vector<std::string> pieces{"'",  "\"", "$HOME", "`", "\\", " ", "\t",  "\n", ",", "-",
                                        "--", "[",  "]",     "é", "*",  "#", "END", "=",  "!"};
  std::mt19937 random(1);
  for (int turn = 0; turn < 25; ++turn) {
    std::vector<std::string> names{"", ""};
    for (int i = 0; i < 5; ++i) names[i % 2] += pieces[random() % pieces.size()];
    const Json given{{"means", {30, 40}}, {"variances", {1, 2}}, {"names", names}, {"paths", 0}};
    const std::string command = report::repeat_command("allocate", given);
    const std::string html = report::to_html({.title = "t", .command = command});
    EXPECT_EQ(pasted(shown_text(part_between(html, "<pre>", "</pre>")))["parameters"]["names"],
              names)
        << command;
  }
}

TEST_F(Reports, SayWhatTheTextSaysAndLeaveTheOutputAlone) {
  for (const std::string study : {"hedge --steps 4", "reserve --steps 4", "allocate"}) {
    const std::string arguments = study + " --paths 5000";
    std::string text = run(arguments).out;
    std::ranges::replace(text, '\n', ' ');
    const std::string html = page(arguments);
    const std::string conclusion = shown_text(part_between(html, "\"conclusion\">", "</p>"));
    EXPECT_GT(conclusion.size(), 40);
    EXPECT_THAT(text, HasSubstr(conclusion));
    const std::string first_estimate =
        part_between(part_between(html, "<tbody>", "</tr>"), "</td><td>", " ±");
    EXPECT_THAT(text, HasSubstr(' ' + first_estimate + " ±"));
    EXPECT_EQ(run(arguments + " --format csv --report page.html").out,
              run(arguments + " --format csv").out);
  }
}

TEST_F(Reports, DrawTheSurvivalCurveAndTheFrontierWhenTheyAreAskedFor) {
  const std::string reserve = "reserve --steps 20 --paths 500";
  EXPECT_THAT(page(reserve), Not(HasSubstr("<title>Survival<")));
  EXPECT_THAT(page(reserve + " --battery-energy 20"), HasSubstr("<title>Survival<"));
  EXPECT_THAT(page("allocate --paths 0"), Not(HasSubstr(">efficient frontier<")));
  EXPECT_THAT(page("allocate --paths 0 --frontier 9"), HasSubstr(">efficient frontier<"));
}

TEST_F(Reports, AreWrittenForPlainAndOddRuns) {
  for (const char* arguments :
       {"hedge --paths 1 --steps 1", "hedge --paths 50 --sigma 0", "hedge --paths 50 --p0 1e6",
        "hedge --paths 50 --sigma 5 --horizon 10 --precision f32", "reserve --paths 1 --steps 1",
        "reserve --paths 50 --sigma 0 --mu 0", "allocate --means 30 --variances 0 --paths 0",
        "sweep hedge --vary sigma=0.2 --paths 10",
        "sweep allocate --vary demand=20:45:300 --paths 0",
        "sweep hedge --vary sigma=0.1,0.2 --vary steps=2,3 --vary p0=20,30 --paths 10"}) {
    const std::string html = page(arguments);
    EXPECT_THAT(html, testing::EndsWith("</html>\n")) << arguments;
    EXPECT_THAT(html, Not(testing::ContainsRegex("[^a-z](nan|inf)[^a-z]"))) << arguments;
    std::filesystem::remove(folder / "page.html");
  }
}

// Valgrind computes long double in 64 bits, as some platforms do.
TEST_F(Reports, AreWrittenUnderValgrind) {
#ifdef FIRMWATT_SANITIZED
  GTEST_SKIP() << "valgrind cannot run a sanitized program";
#endif
  if (run("", "command -v valgrind #").code != 0) GTEST_SKIP() << "install the package valgrind";
  const std::string arguments = "reserve --steps 8 --paths 200 --threads 1 --report page.html";
  const Reply reply = run(arguments + " --format json", "exec valgrind --quiet --tool=none");
  ASSERT_EQ(reply.code, 0) << reply.err;
  const nlohmann::json narrow = nlohmann::json::parse(reply.out)["results"];
  const nlohmann::json usual = run_json(arguments)["results"];
  for (const char* figure : {"mean_squared_mismatch", "unserved_energy", "loss_of_load_hours"}) {
    const double value = usual[figure]["value"];
    EXPECT_NEAR(narrow[figure]["value"], value, 1e-9 * value) << figure;
  }
}

TEST_F(Reports, BadFilesAreRefusedBeforeTheRun) {
  for (const auto& [flags, cause] : std::vector<std::pair<std::string, std::string>>{
           {"--report page.pdf", "ends in .html"},
           {"--report absent/page.html", "--report: cannot write 'absent/page.html'"},
           {"--report a.html --output ./a.html --format text", "name the same file"},
           {"--report a.html --checkpoint a.html", "name the same file"},
           {"--report a.html --trace 1", "leave out --report"}}) {
    const Reply reply = run("hedge --paths 1e15 " + flags);
    EXPECT_EQ(reply.code, 2) << flags;
    EXPECT_THAT(reply.err, HasSubstr(cause));
  }
  EXPECT_THAT(run("hedge --paths 10 --shard 1/2 --output a.shard --report a.html").err,
              HasSubstr("give --report to merge"));
  EXPECT_FALSE(exists(folder / "a.html"));
}

TEST_F(Reports, FitAPhoneAndKeepNamesAsTextInChromium) {
  if (run("", "command -v chromium #").code != 0)
    GTEST_SKIP() << "no browser; install the package chromium";
  run("bench --repeats 1 --paths 64 --isa portable --precision f64 --output speed.json");
  const std::vector<std::pair<std::string, bool>> runs{
      {"hedge --steps 4 --paths 5000", false},
      {"reserve --steps 4 --paths 500", false},
      {"allocate --units units.csv --paths 500", true},
      {"sweep hedge --cases cases.csv --vary steps=2,4 --paths 100", true},
      {"validate --filter hedge --steps 4 --paths 20000", false},
      {"bench --load speed.json --compare speed.json", false},
      {"fit it*.csv --column \"$(cat column)\"", true},
      {"backtest reserve it*.csv --column \"$(cat column)\" --steps 8 --paths 200", true}};
  std::string frames;
  for (std::size_t i = 0; i < runs.size(); ++i) {
    page(runs[i].first, fmt::format("{}.html", i));
    frames += fmt::format(R"(<iframe src="{}.html" width="360" height="9000"></iframe>)", i);
  }
  write("frames.html", R"(<meta charset="utf-8">)" + frames + R"(<script>
onload = () => document.body.textContent = JSON.stringify([...document.querySelectorAll('iframe')].map(frame => {
  const page = frame.contentDocument;
  const outside = text => {
    const inner = text.getBoundingClientRect(), outer = text.closest('svg').getBoundingClientRect();
    return inner.width > 0 && (inner.left < outer.left - 1 || inner.right > outer.right + 1);
  };
  page.getSelection().selectAllChildren(page.querySelector('pre'));
  return {copies: page.getSelection().toString() == page.querySelector('pre').textContent,
          width: page.documentElement.scrollWidth,
          plots: [...page.querySelectorAll('svg')].filter(svg => svg.clientWidth > 300).length,
          cut: [...page.querySelectorAll('svg text')].filter(outside).length,
          foreign: page.querySelectorAll('b, script, link, [src], [href]').length,
          named: page.body.innerText.includes()" +
                           nlohmann::json(kMarkupName).dump() + ")};\n}));\n</script>");
  // The browser reads only these files: no name resolves, and its own traffic is off.
  const Reply reply = run(
      "",
      "HOME=$PWD DBUS_SESSION_BUS_ADDRESS=disabled: DBUS_SYSTEM_BUS_ADDRESS=disabled: exec timeout "
      "120 chromium --headless --no-sandbox --disable-gpu --user-data-dir=profile "
      "--allow-file-access-from-files --no-proxy-server --disable-background-networking "
      "--disable-component-update '--host-resolver-rules=MAP * ~NOTFOUND' --dump-dom frames.html "
      "#");
  const auto seen =
      nlohmann::json::parse(part_between(reply.out, "<body>", "</body>"), nullptr, false);
  ASSERT_EQ(seen.size(), runs.size()) << reply.out << reply.err;
  for (std::size_t i = 0; i < runs.size(); ++i) {
    SCOPED_TRACE(runs[i].first);
    EXPECT_EQ(seen[i]["copies"], true);
    EXPECT_EQ(seen[i]["width"], 360);
    EXPECT_GT(seen[i]["plots"], 0);
    EXPECT_EQ(seen[i]["cut"], 0);
    EXPECT_EQ(seen[i]["foreign"], 0);
    EXPECT_EQ(seen[i]["named"], runs[i].second);
  }
}

TEST(ReportTables, ShowFiguresThatTheyHaveNeverMet) {
  const Json estimate = estimate_json({1.5, 0.25, {1, 2}});
  const std::vector<report::Table> tables =
      report::result_tables({{"new_part", {{"idle_hours", estimate}, {"count", 3}}},
                             {"curve", Json::array({{{"size", 2}, {"chance", estimate}}})}});
  ASSERT_EQ(tables.size(), 3);
  EXPECT_THAT(tables[0].rows,
              Contains(TextRow{"new part: idle hours", "1.50 ± 0.25", "", "1.00 to 2.00", ""}));
  EXPECT_THAT(tables[1].rows, ElementsAre(TextRow{"size", "chance"}, TextRow{"2", "1.50 ± 0.25"}));
  EXPECT_THAT(tables[2].rows, Contains(TextRow{"new part: count", "3"}));
}

TEST(ReportText, IsUtf8WhateverItIsGiven) {
  EXPECT_EQ(plot::xml_text("é\xE9<\"\x01\xED\xA0\x80\xF0\x9F\x94\x8B\xC3"),
            "é\uFFFD&#60;&#34; \uFFFD\uFFFD\uFFFD\U0001F50B\uFFFD");
  EXPECT_EQ(plot::shortened("ééé", 30), "éé…");
  EXPECT_EQ(plot::shortened("ééé", 40), "ééé");
}

}  // namespace
}  // namespace firmwatt
