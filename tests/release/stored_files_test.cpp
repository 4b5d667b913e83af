// The files that releases wrote still open, and give the figures that they gave then.
// scripts/store-release writes them, and docs/developing/contributing.md says what is pinned.
#include <fmt/format.h>

#include <algorithm>

#include "engine/runs/saved_run.hpp"
#include "tests/cli/shell.hpp"

namespace firmwatt {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;

/// A command that a release ran. Its files are called `name`, with an extension for each kind.
struct StoredRun {
  fs::path release;
  std::string name;
  std::string arguments;

  [[nodiscard]] std::string command() const { return arguments.substr(0, arguments.find(' ')); }
  [[nodiscard]] bool is_f32() const { return arguments.find("f32") != std::string::npos; }
  /// At few steps the tilt of 0.1.0 gave too low a chance, so that figure is not pinned.
  [[nodiscard]] bool has_wrong_tilt() const {
    return release.filename() == "0.1.0" && name.ends_with("importance-3-steps");
  }
};

std::ostream& operator<<(std::ostream& out, const StoredRun& run) { return out << run.name; }

/// The runs of every release that left a file whose name ends like this.
std::vector<StoredRun> runs_with(const std::string& ending) {
  std::vector<StoredRun> runs;
  for (const auto& entry : fs::directory_iterator(FIRMWATT_STORED_FILES)) {
    const fs::path& release = entry.path();
    std::ifstream commands(release / "commands.txt");
    for (std::string name, arguments; getline(commands >> name >> std::ws, arguments);) {
      if (exists(release / (name + ending))) runs.push_back({release, name, arguments});
    }
  }
  return runs;
}

std::string run_name(const testing::TestParamInfo<StoredRun>& info) {
  std::string name = info.param.release.filename().string() + "_" + info.param.name;
  std::ranges::replace(name, '.', '_');
  std::ranges::replace(name, '-', '_');
  return name;
}

/// A CSV file as an object, with a list for each column. A cell that holds a number becomes one.
json columns_of(const std::string& text) {
  std::vector<std::vector<std::string>> rows{{""}};
  bool quoted = false;
  for (const char c : text) {
    if (c == '"') {
      quoted = !quoted;
    } else if (c == '\n' && !quoted) {
      rows.emplace_back(1);
    } else if (c == ',' && !quoted) {
      rows.back().emplace_back();
    } else {
      rows.back().back() += c;
    }
  }
  json columns = json::object();
  for (std::size_t row = 1; row + 1 < rows.size(); ++row) {
    for (std::size_t column = 0; column < rows[0].size(); ++column) {
      const std::string& cell = rows[row].at(column);
      columns[rows[0][column]].push_back(json::accept(cell) ? json::parse(cell) : json(cell));
    }
  }
  return columns;
}

class Released : public Shell, public testing::WithParamInterface<StoredRun> {
 protected:
  void SetUp() override {
    Shell::SetUp();
    copy(GetParam().release, folder);
    const Identity then = SavedRun::load(folder / "hedge.checkpoint").identity;
    const Identity now = identity_of(Isa::kAuto);
    is_like_machine =
        then.at("fma") == now.at("fma") && then.at("table_bits") == now.at("table_bits");
  }

  json stored(const std::string& name = GetParam().name) const {
    return json::parse(read(name + ".json"));
  }

  /// Every key of `then` is in `now`, with the same value if it is a pinned one.
  void expect_kept(const json& then, const json& now, const std::string& path = "",
                   bool pinned = true) const {
    if (then.is_object()) {
      for (const auto& [key, member] : then.items()) {
        const std::string place = fmt::format("{}/{}", path, key);
        if (!now.contains(key)) {
          // A mark is there only while it applies, and a config has no target.
          EXPECT_TRUE(key.ends_with("reliable") || (key == "target_reached" && !has_target))
              << place << " is gone";
        } else if (key != "warnings") {
          expect_kept(member, now[key], place,
                      pinned && is_pinned(key, then, now) && !was_wrong(place));
        }
      }
    } else if (then.is_array()) {
      ASSERT_TRUE(now.is_array() && now.size() == then.size()) << path << " is now " << now;
      for (std::size_t i = 0; i < then.size(); ++i)
        expect_kept(then[i], now[i], fmt::format("{}/{}", path, i), pinned);
    } else if (pinned) {
      expect_same_value(then, now, path);
    }
  }

  /// Finished work gives the release's figures, and those of a straight run of this build.
  void expect_straight_result(const json& finished) const {
    expect_kept(stored(), finished);
    if (GetParam().is_f32() || GetParam().has_wrong_tilt()) return;
    EXPECT_EQ(finished["results"], run_json(GetParam().arguments)["results"]);
  }

  /// Whether this machine rounds as the one that wrote the files did.
  bool is_like_machine = false;
  bool has_target = true;

 private:
  /// Release 0.2.0 ignored --wrap in the whole record's energy. It also had rules of their own for
  /// the errors of a replay's differences, and for those of a site model's bins.
  static bool was_wrong(const std::string& place) {
    const auto has = [](const std::string& text, const char* part) {
      return text.find(part) != std::string::npos;
    };
    const std::string& arguments = GetParam().arguments;
    if (GetParam().release.filename() != "0.2.0" || !has(arguments, "outage")) return false;
    if (has(place, "whole_record")) return has(arguments, "--wrap");
    const bool is_replay = has(arguments, "--series");
    if (place.ends_with("/std_error")) return has(place, is_replay ? "/difference/" : "/by_");
    return is_replay && (place.ends_with("paths_needed") || place.ends_with("reliable"));
  }

  /// `then` and `now` are the objects that hold the key.
  static bool is_pinned(const std::string& key, const json& then, const json& now) {
    if (key == "run" || key.find("ci95") != std::string::npos) return false;
    if (GetParam().has_wrong_tilt() && (key == "shortfall_above" || key == "effective_sample_size"))
      return false;
    // A CSV's standard errors are those of the JSON, where their figure and its mark are at hand.
    if (key.ends_with("_std_error")) return GetParam().command() == "fit";
    return key != "std_error" || (now.value("reliable", true) && then.value("value", json()) != 0);
  }

  void expect_same_value(const json& then, const json& now, const std::string& path) const {
    if (then.is_null()) return;  // What was undefined may gain a value.
    if (then.is_string()) {
      // Sentences may be reworded, and a file is named by its full path.
      const auto text = then.get<std::string>();
      if (text.empty() || text.find(' ') != std::string::npos || text.ends_with(".csv")) return;
    }
    if (!then.is_number() || !now.is_number() || (is_like_machine && !GetParam().is_f32())) {
      EXPECT_EQ(now, then) << path;
    } else {
      // Rounding can move a quantile by one bin, which is a thousandth of it.
      EXPECT_NEAR(now.get<double>(), then.get<double>(), 1e-4 + 2e-3 * std::abs(then.get<double>()))
          << path;
    }
  }
};

using Results = Released;

TEST_P(Results, RepeatAsConfigs) {
  const StoredRun& about = GetParam();
  json then = stored();
  has_target = false;
  then.erase("target");  // A config has the paths that the target took in its place.
  expect_kept(then, run_json(fmt::format("{} --config {}.json", about.command(), about.name)));
}

TEST_P(Results, KeepTheirFlagsKeysAndColumns) {
  expect_kept(stored(), run_json(GetParam().arguments));
  const Reply reply = run(GetParam().arguments + " --format csv");
  ASSERT_EQ(reply.code, 0) << reply.err;
  const json then = columns_of(read(GetParam().name + ".csv"));
  ASSERT_FALSE(then.empty());
  expect_kept(then, columns_of(reply.out));
}

INSTANTIATE_TEST_SUITE_P(Stored, Results, testing::ValuesIn(runs_with(".json")), run_name);

using FinishedCheckpoints = Released;

TEST_P(FinishedCheckpoints, GiveTheirResults) {
  const std::string file = GetParam().name + ".checkpoint";
  expect_kept(stored(), run_json("merge " + file));
  if (is_like_machine)
    expect_straight_result(run_json(GetParam().arguments + " --checkpoint " + file));
}

INSTANTIATE_TEST_SUITE_P(Stored, FinishedCheckpoints, testing::ValuesIn(runs_with(".checkpoint")),
                         run_name);

using UnfinishedCheckpoints = Released;

TEST_P(UnfinishedCheckpoints, CanBeFinished) {
  const std::string file = GetParam().name + ".unfinished";
  const json before = run_json("inspect " + file);
  EXPECT_EQ(before["finished"], false);
  EXPECT_GT(before["paths_done"], 0);
  if (!is_like_machine) GTEST_SKIP() << "paths of a machine that rounds otherwise cannot be added";
  expect_straight_result(run_json(GetParam().arguments + " --checkpoint " + file));
  // Only the first release rounded otherwise in f32.
  const bool is_mixed = GetParam().is_f32() && GetParam().release.filename() == "0.1.0";
  EXPECT_EQ(read("err").find("rounds differently") != std::string::npos, is_mixed);
  EXPECT_EQ(run("merge " + file).err.find("rounds differently") != std::string::npos, is_mixed);
  EXPECT_EQ(run_json("inspect " + file)["finished"], true);
}

INSTANTIATE_TEST_SUITE_P(Stored, UnfinishedCheckpoints, testing::ValuesIn(runs_with(".unfinished")),
                         run_name);

using HalfOfTheShards = Released;

TEST_P(HalfOfTheShards, MergeWithTheOtherHalfFromThisBuild) {
  const std::string& name = GetParam().name;
  EXPECT_EQ(run_json(fmt::format("inspect {}-3.shard", name))["shard"], "3/4");
  if (!is_like_machine) GTEST_SKIP() << "paths of a machine that rounds otherwise cannot be added";
  for (const int part : {2, 4}) {
    const Reply reply = run(
        fmt::format("{0} --shard {1}/4 --output {2}-{1}.shard", GetParam().arguments, part, name));
    ASSERT_EQ(reply.code, 0) << reply.err;
  }
  expect_straight_result(run_json(fmt::format("merge {}-?.shard", name)));
}

INSTANTIATE_TEST_SUITE_P(Stored, HalfOfTheShards, testing::ValuesIn(runs_with("-1.shard")),
                         run_name);

/// The files that each release has one of.
using OtherFiles = Released;

TEST_P(OtherFiles, ATomlConfigGivesItsResult) {
  expect_kept(stored(), run_json(GetParam().arguments));
}

TEST_P(OtherFiles, ABenchReportLoadsAndCompares) {
  const json now = run_json("bench --load bench.json --compare bench.json")["results"];
  expect_kept(stored("bench")["results"], now);
  EXPECT_TRUE(now.contains("comparison"));
}

TEST_P(OtherFiles, AValidationRepeatsItsChecks) {
  const json then = stored("validate");
  const json now = run_json("validate --config validate.json");
  expect_kept(then["parameters"], now["parameters"]);
  const json& checks = now["results"]["checks"];
  for (const json& check : then["results"]["checks"]) {
    const auto same = std::find_if(checks.begin(), checks.end(), [&](const json& other) {
      return other["name"] == check["name"];
    });
    ASSERT_NE(same, checks.end()) << check["name"];
    expect_kept(check, *same, check["name"], /*pinned=*/false);
    EXPECT_EQ((*same)["passed"], true) << check["name"];
  }
}

INSTANTIATE_TEST_SUITE_P(Stored, OtherFiles, testing::ValuesIn(runs_with(".toml")), run_name);

}  // namespace
}  // namespace firmwatt
