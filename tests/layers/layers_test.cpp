// The layout that docs/developing/architecture.md describes, read from the sources' #include lines.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <vector>

namespace firmwatt {
namespace {

namespace fs = std::filesystem;
using testing::IsEmpty;

/// A folder may include those before it, except that cli/ and python/ both stand last.
constexpr std::array<std::string_view, 10> kLayers{"kernels",    "engine", "io",     "analysis",
                                                   "validation", "bench",  "report", "commands",
                                                   "cli",        "python"};

struct SourceLine {
  std::string file;
  std::string text;
};

std::vector<SourceLine> lines_of(std::string_view folder) {
  std::vector<SourceLine> lines;
  for (const auto& entry : fs::recursive_directory_iterator(fs::path(FIRMWATT_ROOT) / folder)) {
    const fs::path& file = entry.path();
    if (file.extension() != ".cpp" && file.extension() != ".hpp") continue;
    std::ifstream in(file);
    for (std::string text; std::getline(in, text);) lines.push_back({file.string(), text});
  }
  EXPECT_FALSE(lines.empty()) << folder << " has no sources";
  return lines;
}

/// The folder's includes whose path satisfies `is_forbidden`, each with its file.
template <typename Predicate>
std::vector<std::string> forbidden_includes(std::string_view folder, Predicate is_forbidden) {
  std::vector<std::string> found;
  for (const auto& [file, text] : lines_of(folder)) {
    if (text.starts_with("#include") && is_forbidden(text.substr(text.find_first_of("<\"") + 1)))
      found.emplace_back(file).append(": ").append(text);
  }
  return found;
}

TEST(Layers, IncludeOnlyThoseBelow) {
  for (const std::string_view folder : kLayers) {
    const auto points_up = [folder](std::string_view path) {
      std::string_view top = path.substr(0, path.find('/'));
      if (top == "firmwatt") top = "engine";  // The public headers are in engine/include.
      if (top == ".." || top == "tests" || (folder == "python" && top == "cli")) return true;
      const auto layer = std::ranges::find(kLayers, top);
      return layer != kLayers.end() && layer > std::ranges::find(kLayers, folder);
    };
    EXPECT_THAT(forbidden_includes(folder, points_up), IsEmpty());
  }
}

TEST(Layers, TheEngineKnowsNoFileFormat) {
  const auto is_format = [](std::string_view path) {
    return path.starts_with("nlohmann/") || path.starts_with("toml") || path.starts_with("io/");
  };
  EXPECT_THAT(forbidden_includes("kernels", is_format), IsEmpty());
  EXPECT_THAT(forbidden_includes("engine", is_format), IsEmpty());
}

TEST(Layers, TheCommandLineIsThin) { EXPECT_LT(lines_of("cli").size(), std::size_t{1200}); }

TEST(Layers, ErrorsAndWarningsLeaveTheSpellingOfFlagsToTheFrontEnd) {
  for (const char* folder : {"engine", "io", "analysis", "report", "commands"}) {
    std::string statement;
    for (const auto& [file, text] : lines_of(folder)) {
      const auto has = [&](const char* part) { return statement.find(part) != std::string::npos; };
      statement += text;
      if (!text.ends_with(';') && !text.ends_with('{')) continue;
      const bool is_message = has("throw InputError(") || has("warn(") || has("warnings.");
      EXPECT_FALSE(is_message && (has("\"--") || has(" --")) && !has("phrase(") &&
                   !has("own_flag("))
          << file << statement;
      statement.clear();
    }
  }
}

}  // namespace
}  // namespace firmwatt
