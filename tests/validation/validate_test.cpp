#include "validation/validate.hpp"

#include <gmock/gmock.h>

namespace firmwatt::validation {
namespace {

TEST(Validate, PassesEveryCheckByDefault) {
#ifdef FIRMWATT_SANITIZED
  GTEST_SKIP() << "slow when sanitized, and the next test runs the same code";
#endif
  const Report report = validate({.paths = kDefaultPaths});
  EXPECT_THAT(report.failures(), testing::IsEmpty());
  EXPECT_TRUE(report.skipped.empty());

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
  EXPECT_GT(report.checks.size(), 50);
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
