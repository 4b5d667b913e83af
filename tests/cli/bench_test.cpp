// The command bench, as a user runs it. No assertion depends on a measured time.
#include "tests/cli/shell.hpp"

namespace firmwatt {
namespace {

using BenchCommand = Shell;

TEST_F(BenchCommand, SavesAReportThatItCanShowAndCompare) {
  ASSERT_EQ(run("bench --isa portable --precision f32 --backend tbb --threads 1 --paths 32 "
                "--repeats 6 --output old.json")
                .code,
            0);
  const nlohmann::json results = run_json("bench --load old.json --compare old.json")["results"];
  EXPECT_EQ(results["measurements"],
            nlohmann::json::parse(read("old.json"))["results"]["measurements"]);
  ASSERT_EQ(results["comparison"]["changes"].size(), 3);
  for (const nlohmann::json& change : results["comparison"]["changes"]) {
    EXPECT_EQ(change["ratio"], 1);
    EXPECT_EQ(change["verdict"], "noise");
  }
  EXPECT_THAT(run("bench --load old.json").out, testing::HasSubstr("reserve   portable f32"));
}

TEST_F(BenchCommand, RefusesBadInputBeforeItMeasures) {
  write("hedge.json", R"({"format": 1, "study": "hedge"})");
  for (const auto& [flags, cause] : {std::pair{"--compare hedge.json", "study is \"hedge\""},
                                     {"--compare absent.json", "absent.json"},
                                     {"--repeats 0", "from 1 to 50"},
                                     {"--precision f16", "one of f64, f32"}}) {
    const Reply reply = run(std::string("bench ") + flags);
    EXPECT_EQ(reply.code, 2) << flags;
    EXPECT_THAT(reply.err, testing::HasSubstr(cause));
  }
}

}  // namespace
}  // namespace firmwatt
