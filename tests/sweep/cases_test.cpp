#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <set>

#include "analysis/sweep/cases/listed_cases.hpp"
#include "analysis/sweep/sweep.hpp"
#include "firmwatt/errors.hpp"
#include "tests/support/scratch_file.hpp"

namespace firmwatt {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

std::vector<std::string> axis_values(const std::string& axis) {
  return Sweep({.vary = {axis}}).variables()[0].values;
}

class CaseFiles : public ScratchFile {
 protected:
  std::vector<std::string> cases_in_table(const std::string& text, Study study = kHedge) {
    return read_cases(file(text), study, {}, {}).cases;
  }
};

TEST(Ranges, GiveTheNumbersThatAUserWouldType) {
  EXPECT_THAT(axis_values("sigma=0.1:0.3:5"), ElementsAre("0.1", "0.15", "0.2", "0.25", "0.3"));
  EXPECT_THAT(axis_values("mu=-0.3:0.1:5"), ElementsAre("-0.3", "-0.2", "-0.1", "0", "0.1"));
  EXPECT_THAT(axis_values("p0=100:0.1:4:log"), ElementsAre("100", "10", "1", "0.1"));
  EXPECT_THAT(axis_values("steps=1:4:7:log"), ElementsAre("1", "2", "3", "4"));
  EXPECT_THAT(axis_values("Block-Power=1, 2:3:2 ,1e1"), ElementsAre("1", "2", "3", "1e1"));
  EXPECT_THAT(axis_values("seed=9007199254740993:9007199254740995:3"),
              ElementsAre("9007199254740993", "9007199254740994", "9007199254740995"));
}

TEST(Grid, ChangesItsLastAxisFastestAndItsListedCasesSlowest) {
  const Sweep sweep({.vary = {"steps=1,2", "mu=3,4,5"}, .cases = {"p0=7", "label=a, b,sigma=0.5"}});
  ASSERT_EQ(sweep.size(), 12);
  for (std::size_t i = 0; i < 12; ++i) {
    const Parameters p = sweep.parameters(i);
    EXPECT_EQ(p.mu, 3 + i % 3);
    EXPECT_EQ(p.steps, 1 + i / 3 % 2);
    EXPECT_EQ(p.p0, i < 6 ? 7 : 25);
    EXPECT_EQ(p.sigma, i < 6 ? 0.3 : 0.5);
    EXPECT_EQ(sweep.label(i), i < 6 ? "" : "a, b");
  }
}

TEST(Grid, VariesEverySettingOfEveryStudy) {
  for (const Study study : {kHedge, kReserve, kAllocate}) {
    Parameters scratch;
    for (const Setting& setting : settings_of(scratch)) {
      if ((setting.studies & study) == 0) continue;
      const auto* choice = std::get_if<Choice>(&setting.value);
      const bool count = std::holds_alternative<std::uint64_t*>(setting.value);
      const std::string name(setting.name);
      const std::string value(choice != nullptr ? choice->names.back() : (count ? "7" : "0.625"));
      const Sweep sweep({study, {}, {std::string(name).append("=").append(value)}});
      EXPECT_THAT(parameters_json(study, sweep.parameters(0)).at(name).dump(), HasSubstr(value));
    }
  }
}

TEST(Grid, VariesAListWholeOrByItem) {
  const Sweep sweep({kAllocate, {}, {"means_1=26:27:2", "variances=1/2/3/4,5/6/7/8"}});
  EXPECT_THAT(sweep.parameters(3).means, ElementsAre(20, 27, 30, 40));
  EXPECT_THAT(sweep.parameters(3).variances, ElementsAre(5, 6, 7, 8));
}

TEST(Hypercube, HasOnePointInEachPartOfEachRange) {
  SweepSpec spec{.vary = {"mu=0:50", "p0=1:1024:log", "steps=1:10"}, .latin = 50};
  const Sweep sweep(spec);
  ASSERT_EQ(sweep.size(), 50);
  std::set<int> mu_parts;
  std::set<int> p0_parts;
  std::multiset<std::uint64_t> steps;
  double product = 0;
  for (std::size_t i = 0; i < 50; ++i) {
    const Parameters p = sweep.parameters(i);
    mu_parts.insert(static_cast<int>(std::floor(p.mu)));
    p0_parts.insert(static_cast<int>(std::floor(5 * std::log2(p.p0))));
    steps.insert(p.steps);
    product += (p.mu / 50 - 0.5) * (std::log2(p.p0) / 10 - 0.5);
  }
  for (const std::set<int>& parts : {mu_parts, p0_parts}) {
    EXPECT_EQ(parts.size(), 50);
    EXPECT_EQ(*parts.begin(), 0);
    EXPECT_EQ(*parts.rbegin(), 49);
  }
  for (std::uint64_t count = 1; count <= 10; ++count) EXPECT_EQ(steps.count(count), 5);
  // The correlation of two random orders has a standard error of 1 / sqrt(49).
  EXPECT_LT(std::abs(product * 12 / 50), 4.0 / 7);
  spec.base.seed = 2;
  EXPECT_NE(Sweep(spec).parameters(0).mu, sweep.parameters(0).mu);
}

TEST(Description, GivesTheSameCasesAgain) {
  const Sweep sweep(
      {kReserve, {.mu = 0.1 + 0.2, .seed = ~0ULL}, {"demand=5,6", "p0=1:9"}, 3, {"steps=4", ""}});
  const Sweep again = Sweep::from_json(Json::parse(sweep.json().dump()), sweep.size());
  ASSERT_EQ(again.size(), 12);
  for (std::size_t i = 0; i < 12; ++i)
    EXPECT_EQ(again.parameters_json(i), sweep.parameters_json(i));
  EXPECT_EQ(again.parameters_json(1)["base_power"], 6);
  EXPECT_THROW(Sweep::from_json({{"study", "hedge"}, {"vary", 3}}, 1), InputError);
}

TEST(Misspelling, IsRefusedWithItsCause) {
  const std::vector<std::pair<SweepSpec, const char*>> examples{
      {{}, "nothing varies"},
      {{.vary = {"sigam=1"}}, "did you mean sigma?"},
      {{.vary = {"tolerance=1"}}, "not a parameter of this study"},
      {{.vary = {"sigma"}}, "NAME=VALUES"},
      {{.vary = {"sigma=0.1,,2"}}, "give a number"},
      {{.vary = {"sigma=nan"}}, "give a number"},
      {{.vary = {"contract=ful"}}, "one of deficit, full"},
      {{.vary = {"contract=1:2:2"}}, "only a number has a range"},
      {{.vary = {"sigma=0.1:0.5"}}, "has no count"},
      {{.vary = {"sigma=0.1:0.5:0.1"}}, "not a step"},
      {{.vary = {"sigma=0.1:0.5:1"}}, "from 2 to"},
      {{.vary = {"sigma=0:1:3:log"}}, "above 0"},
      {{.vary = {"sigma=0:1:3:lin"}}, "low:high:count:log"},
      {{.vary = {"steps=0.5:3:2"}}, "whole numbers"},
      {{.vary = {"mu=1", "mu=2"}}, "varied already"},
      {{kAllocate, {}, {"means=1/2", "means_0=2"}}, "varied already, by means"},
      {{.vary = {"mu=0:1:1001", "p0=1:2:1000"}}, "1001000 cases"},
      {{.vary = {"mu=0:1:3"}, .latin = 5}, "--latin needs ranges"},
      {{.cases = {"mu=1,mu=2"}}, "given twice"},
      {{.cases = {"0.3"}}, "write a case as"}};
  for (const auto& example : examples) {
    EXPECT_THAT([&] { return Sweep(example.first); },
                ThrowsMessage<InputError>(HasSubstr(example.second)));
  }
}

TEST_F(CaseFiles, ReadsWhatSpreadsheetsSave) {
  EXPECT_THAT(
      cases_in_table("\xEF\xBB\xBFPlan\r\nName;Sigma;Block power (kW);Contract;seed\r\n"
                     "x,mu=1;0,25;2;Full;18446744073709551615\r\ncalm;;1,5;deficit;2\r\n"),
      ElementsAre("sigma=0.25,block_power=2,contract=full,seed=18446744073709551615,label=x, mu=1",
                  "block_power=1.5,contract=deficit,seed=2,label=calm"));
  EXPECT_THAT(cases_in_table("means,variances_0\n\"1,2,3,4\",5\n", kAllocate),
              ElementsAre("means=1,2,3,4,variances_0=5"));
}

TEST_F(CaseFiles, EveryRowWithALabelOrAValueIsACase) {
  EXPECT_THAT(cases_in_table("name,sigma,p0\nbase,,\nb,0.2,20\nas it is today,,\n"),
              ElementsAre("label=base", "sigma=0.2,p0=20,label=b", "label=as it is today"));
  EXPECT_THAT(cases_in_table("name,sigma\nMin,0.1\nMean,0.2\nTotal,0.3\nSource: a guess\n"),
              ElementsAre("sigma=0.1,label=Min", "sigma=0.2,label=Mean", "sigma=0.3,label=Total"));
  EXPECT_THAT(cases_in_table("name,sigma\n#1,0.1\n# calm, then windy\n# 2,0.2\n#b,0.3\n"),
              ElementsAre("sigma=0.1,label=#1", "sigma=0.2,label=#2", "sigma=0.3,label=#b"));
  const CaseTable pasted =
      read_cases(file("```\nname,mu\na,1\n#b,2\nTotal,3\n```\n"), kHedge, {}, {});
  EXPECT_EQ(pasted.cases.size(), 3);
  EXPECT_THAT(pasted.warnings,
              ElementsAre(HasSubstr("line 6 is left out"), HasSubstr("line 4 starts with #"),
                          HasSubstr("line 5 is run as a case")));
  // Without a column of labels, a # can only start a comment.
  EXPECT_THAT(cases_in_table("mu,sigma\n1,2\n# 3,4\n"), ElementsAre("mu=1,sigma=2"));
  const std::filesystem::path beside = std::filesystem::path(file("")).parent_path() / "own.csv";
  EXPECT_THAT(cases_in_table("name,holdings\npaper,\nmine,own.csv\n"),
              ElementsAre("label=paper", "holdings=" + beside.string() + ",label=mine"));
}

TEST(Ranges, OfADurationAreRoundedToTheRecordsSteps) {
  const Parameters record{.record_generation = std::vector<double>(400), .record_step = 0.25};
  const auto durations = [&](const std::string& range, std::uint64_t latin = 0) {
    return Sweep({kOutage, record, {"duration=" + range}, latin}).variables()[0].values;
  };
  EXPECT_THAT(durations("1:2:4"), ElementsAre("1", "1.25", "1.75", "2"));
  EXPECT_THAT(durations("1.1:0.1:9"), ElementsAre("1", "0.75", "0.5", "0.25"));
  EXPECT_THAT(durations("0.9:1.8", 4), testing::UnorderedElementsAre("1", "1.25", "1.5", "1.75"));
  EXPECT_THAT([&] { durations("1.05:1.2:2"); },
              ThrowsMessage<InputError>(HasSubstr("steps of 0.25 h")));
  // What an earlier release saved has a case for each value.
  const Json saved = Sweep({kOutage, record, {"duration=1:2:9"}}).json();
  EXPECT_EQ(Sweep::from_json(saved, 9).variables()[0].values[1], "1.125");
}

TEST_F(CaseFiles, NamesThePlaceOfAFault) {
  const auto refused = [&](const char* text, const char* cause) {
    EXPECT_THAT([&] { cases_in_table(text); }, ThrowsMessage<InputError>(HasSubstr(cause)));
  };
  refused("mu,sigma\n1,2\n3,high\n4,5\n", "line 3, column 2");
  refused("mu,sigam\n1,2\n", "did you mean sigma?");
  refused("mu,demand (MW)\n1,2\n", "give demand in kW");
  refused("mu,MU\n1,2\n", "two columns give mu");
}

}  // namespace
}  // namespace firmwatt
