// What the compiler cannot check when a figure, a process or a study is added.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <stdexcept>

#include "engine/processes/process.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

using testing::Contains;

/// For each struct, known by its size: the size of each of its members that has a row.
using MemberSizes = std::map<std::size_t, std::map<std::string_view, std::size_t>>;

void collect_sizes(const FigureTable& figures, MemberSizes& sizes) {
  for (const FigureSpec& figure : figures) {
    sizes[figure.member.struct_bytes][figure.key] = figure.member.bytes;
    collect_sizes(figure.parts, sizes);
  }
}

/// Bytes of the result's structs that no row accounts for, if each member is padded to a double.
std::size_t bytes_without_a_row(const FigureTable& figures) {
  MemberSizes sizes;
  collect_sizes(figures, sizes);
  sizes[figures.back().member.struct_bytes]["run and warnings"] =
      sizeof(RunInfo) + sizeof(std::vector<std::string>);
  std::size_t missing = 0;
  for (const auto& [whole, members] : sizes) {
    std::size_t listed = 0;
    for (const auto& [key, bytes] : members) listed += std::max(bytes, sizeof(double));
    missing += whole - std::min(whole, listed);
  }
  return missing;
}

TEST(Descriptions, GiveEveryMemberOfAResultItsRow) {
  for (const StudyDescription* study : all_studies())
    EXPECT_EQ(bytes_without_a_row(study->outline), 0) << study->name;
  FigureTable lacking = StudyRef(kHedge)->outline;
  std::erase_if(lacking, [](const FigureSpec& figure) { return figure.key == "buffer"; });
  EXPECT_EQ(bytes_without_a_row(lacking), sizeof(Estimate));
}

TEST(Descriptions, NameEachEstimateOnceAndTheirDefaultsAmongThem) {
  for (const StudyDescription* study : all_studies()) {
    const std::vector<std::string> names = estimate_names(study->outline);
    EXPECT_EQ(std::set(names.begin(), names.end()).size(), names.size()) << study->name;
    EXPECT_THAT(names, Contains(study->main_mean));
    EXPECT_FALSE(study->summary.empty() || study->examples.empty() || study->headline.empty());
    for (const std::string& name : study->headline)
      EXPECT_NE(figure_of_column(study->outline, name), nullptr) << name;
  }
}

/// With the record that an outage needs, and that the other studies ignore.
Parameters with_days(Parameters p) {
  p.record_generation.assign(100, 20);
  p.record_step = 1;
  return p;
}

TEST(Descriptions, WriteEveryColumnThatTheyDeclare) {
  constexpr std::size_t kCount = kernels::kMaxLanes;
  const Parameters stressed{.steps = 10, .band = 0.01, .battery_energy = 5};
  for (const StudyDescription* study : all_studies()) {
    for (const Parameters& p : {Parameters{.steps = 10}, stressed}) {
      const Simulation simulation =
          study->plan(settled(*study, with_days(p)), kernels::widest_target()).simulation;
      std::vector<double> values(simulation.columns.size() * kCount, std::nan(""));
      std::vector<std::byte> scratch(simulation.scratch_bytes);
      simulation.evaluate({1, 0, kCount}, {values.data(), kCount}, scratch.data());
      EXPECT_THAT(values, testing::Each(testing::Not(testing::IsNan()))) << study->name;
    }
  }
}

TEST(Descriptions, HaveResultsThatAPublicSweepCanHold) {
  for (const StudyDescription* study : all_studies()) {
    const std::vector<SweepCase> cases = sweep(study->name, with_days({.paths = 10}), {"seed=1,2"});
    EXPECT_TRUE(cases.at(1).result || cases.at(1).outage) << study->name << " is not in SweepCase";
  }
}

TEST(Descriptions, GiveEveryProcessAName) {
  Parameters p;
  const std::vector<Setting> settings = settings_of(p);
  const std::size_t named =
      std::get<Choice>(std::ranges::find(settings, "process", &Setting::name)->value).names.size();
  EXPECT_NO_THROW(describe(static_cast<Process>(named - 1)));
  EXPECT_THROW(describe(static_cast<Process>(named)), std::logic_error);
}

}  // namespace
}  // namespace firmwatt
