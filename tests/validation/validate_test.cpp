#include "validation/validate.hpp"
#include "tests/support/refusal.hpp"

#include <gmock/gmock.h>

namespace firmwatt::validation {
namespace {

constexpr std::size_t kAllChecks = 131;

TEST(Validate, PassesEveryCheckByDefault) {
#ifdef FIRMWATT_SANITIZED
  GTEST_SKIP() << "slow when sanitized, and the next test runs the same code";
#endif
  const Report report = validate({.paths = kDefaultPaths});
  EXPECT_THAT(report.failures(), testing::IsEmpty());
  EXPECT_TRUE(report.skipped.empty());
  EXPECT_EQ(report.checks.size(), kAllChecks);

  const Report alone = validate({.paths = kDefaultPaths}, {}, "paths.volatility");
  ASSERT_EQ(alone.checks.size(), 1);
  const auto among_all = std::ranges::find(report.checks, "paths.volatility", &Check::name);
  EXPECT_EQ(alone.checks[0].observed, among_all->observed);
  EXPECT_EQ(alone.checks[0].tolerance, among_all->tolerance);
}

TEST(Validate, PassesInAnotherScenarioAndPrecision) {
  const Report report = validate({.p0 = 18,
                                  .mu = -0.2,
                                  .sigma = 0.5,
                                  .horizon = 2,
                                  .steps = 37,
                                  .block_power = 2.5,
                                  .correlation = -0.2,
                                  .form = Form::kBox,
                                  .paths = 20'000,
                                  .precision = Precision::kF32});
  EXPECT_THAT(report.failures(), testing::IsEmpty());
  std::vector<std::string> skipped;
  for (const auto& [name, reason] : report.skipped) {
    skipped.push_back(name);
    EXPECT_THAT(reason, testing::HasSubstr("tail is too heavy")) << name;
  }
  EXPECT_THAT(skipped, testing::ElementsAre("hedge.full.mean", "hedge.full.spread",
                                            "hedge.deficit.order", "hedge.deficit.order_limit",
                                            "hedge.full.order", "hedge.full.order_limit"));
  EXPECT_EQ(report.checks.size(), kAllChecks - skipped.size());
}

TEST(Validate, ARefusalIsASkipOnlyIfTheScenarioIsToBlame) {
  const auto refusing_from = [](double sigma) {
    Subject subject;
    subject.paths = [sigma](const Parameters& p, const Execution& execution) {
      if (p.sigma >= sigma) throw InputError("too wide");
      return paths(p, execution);
    };
    return validate({.sigma = 0.5, .paths = 20'000}, {}, "paths.volatility", subject);
  };
  const Report broken = refusing_from(0);
  EXPECT_THAT(broken.failures(), testing::ElementsAre("paths.volatility"));
  EXPECT_THAT(broken.notes, testing::ElementsAre(testing::HasSubstr("too wide")));

  const Report limited = refusing_from(0.4);
  ASSERT_EQ(limited.skipped.size(), 1);
  EXPECT_EQ(limited.skipped[0].reason, "too wide");
  EXPECT_FALSE(limited.passed()) << "nothing was checked";
}

TEST(Validate, ListsTheGroupsForAFilterThatFindsNothing) {
  EXPECT_THAT([] { validate({}, {}, "absent"); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("process, policy, exchange")));
}

TEST(Validate, SaysWhatItSkipsAndWhy) {
  const Report report = validate({.sigma = 0, .steps = 10}, {}, "hedge.deficit");
  EXPECT_THAT(report.failures(), testing::IsEmpty());
  EXPECT_EQ(report.checks.size(), 2);
  ASSERT_EQ(report.skipped.size(), 5);
  EXPECT_THAT(report.skipped[0].reason, testing::HasSubstr("--sigma"));
}

}  // namespace
}  // namespace firmwatt::validation
