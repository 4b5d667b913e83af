#include <gmock/gmock.h>

#include "tests/support/expectations.hpp"
#include "tests/support/refusal.hpp"

namespace firmwatt {
namespace {

using testing::ElementsAre;

TEST(Optimize, FindsTheWholeNumberThatASweepFindsOnTheSamePaths) {
  const Parameters base{.paths = 8192, .exchange_loss = 0.1};
  const BestSetting best = optimize("hedge", base, {{"steps=1:30"}, "error_std"});
  double least = HUGE_VAL;
  double chosen = 0;
  for (const SweepCase& row : sweep("hedge", base, {"steps=1:30:30"})) {
    const double spread = std::get<HedgeResult>(row.result.value()).error.std.value.value();
    least = std::min(least, spread);
    if (row.parameters.steps == best.parameters.steps) chosen = spread;
  }
  const Estimate& fresh = std::get<HedgeResult>(best.result).error.std;
  EXPECT_NEAR(chosen, least, fresh.std_error.value());
  EXPECT_NE(best.parameters.seed, base.seed);
  EXPECT_EQ(fresh.value, hedge(best.parameters).error.std.value);
}

// A static hedge of one step is short when the power ends below the demand less its portfolio.
TEST(Optimize, FindsTheEdgeOfALimitAndStaysOnItsSafeSide) {
  Parameters base{.steps = 1, .paths = 50'000};
  base.policy = Policy::kStatic;
  const BestSetting best =
      optimize("hedge", base,
               {{"policy_sigma=0.1:1.5"}, "policy_sigma", "", {"shortfall_probability<=0.05"}});
  ASSERT_TRUE(best.feasible);
  const double portfolio = std::get<HedgeResult>(best.result).initial.portfolio;
  const double score = (std::log(1 - portfolio / 25) - 0.275) / (0.3 * std::sqrt(5));
  const double error = std::sqrt(0.05 * 0.95 / 50'000);
  EXPECT_NEAR(std::erfc(-score / std::sqrt(2)) / 2, 0.05 - 2 * error, 4 * error);
}

TEST(Optimize, RepeatsForAnyThreads) {
  const Parameters base{.steps = 10, .paths = 8192, .exchange_loss = 0.02};
  const Search search{{"band=0:0.5", "policy_sigma=0.2:0.6"}, "error_std"};
  const Parameters one = optimize("hedge", base, search, {.threads = 1}).parameters;
  const Parameters many = optimize("hedge", base, search, {.threads = 3}).parameters;
  EXPECT_EQ(one.band, many.band);
  EXPECT_EQ(one.policy_sigma, many.policy_sigma);
}

// The objective ignores one of the axes, so rounding in the fitted model decides where to look.
TEST(Optimize, BreaksTiesAsRelease020Did) {
  const Search search{{"battery_energy=1:200", "battery_power=1:40"},
                      "battery_power",
                      "",
                      {"battery_loss_of_load_probability<=0.02"}};
  const Parameters best =
      optimize("reserve", {.p0 = 18, .steps = 10, .paths = 1024, .seed = 5}, search).parameters;
  EXPECT_EQ(best.battery_power, 19.0409);
  EXPECT_EQ(best.battery_energy, 80.1855);
}

TEST(Optimize, NamesABoundAFlatOptimumAndAnInfeasibleProblem) {
  const Parameters base{.steps = 4, .paths = 4096};
  const BestSetting calm = optimize("hedge", base, {{"sigma=0.1:0.5", "band=0:1e-6"}, "error_std"});
  EXPECT_EQ(calm.parameters.sigma, 0.1);
  EXPECT_THAT(calm.on_bound, testing::Contains("sigma"));
  EXPECT_THAT(calm.flat, ElementsAre("band"));
  const BestSetting none =
      optimize("hedge", base, {{"sigma=0.1:0.5"}, "", "sigma", {"error_std<=0.001"}});
  EXPECT_FALSE(none.feasible);
  EXPECT_THAT(none.warnings, testing::Contains(testing::HasSubstr("nothing is feasible")));
}

TEST(Optimize, WeighsParametersAndFigures) {
  const Parameters base{.steps = 2, .paths = 2048};
  const BestSetting best = optimize(
      "hedge", base,
      {{"policy-sigma=0.1:0.6"}, "-2 + 1e-1*policy-sigma*demand - 3*error.mean+error_std * 4"});
  const auto& error = std::get<HedgeResult>(best.result).error;
  EXPECT_NEAR(best.objective.value.value(),
              -2 + 2.5 * best.parameters.policy_sigma.value() - 3 * error.mean.value.value() +
                  4 * error.std.value.value(),
              1e-12);
  EXPECT_NEAR(best.objective.ci95[1].value() - best.objective.value.value(),
              3 * (error.mean.value.value() - error.mean.ci95[0].value()) +
                  4 * (error.std.ci95[1].value() - error.std.value.value()),
              1e-12);
}

// The limit's edge is the curve band * block_power = 1, on which the price is least at (0.5, 2).
TEST(Optimize, FollowsTheEdgeOfALimitToTheLeastPrice) {
  const Search search{
      {"band=0:5", "block_power=0.1:9"}, "4*band + block_power", "", {"band*block_power>=1"}};
  const BestSetting best = optimize("hedge", {.steps = 1, .paths = 8}, search);
  EXPECT_TRUE(best.feasible);
  EXPECT_NEAR(best.objective.value.value(), 4, 0.04);
}

TEST(Optimize, RefusesAProblemThatIsBadlyStated) {
  const auto says = [](const Search& search) {
    return refusal([&] { optimize("hedge", {.steps = 2, .paths = 100}, search); });
  };
  using testing::HasSubstr;
  EXPECT_THAT(says({{}, "buffer"}), HasSubstr("--vary"));
  EXPECT_THAT(says({{"band=0:1"}}), HasSubstr("--minimize"));
  EXPECT_THAT(says({{"band=0:1"}, "bufer"}), HasSubstr("buffer"));
  EXPECT_THAT(says({{"band=0:1"}, "2*band + 3*bufer"}), HasSubstr("'bufer' is neither"));
  EXPECT_THAT(says({{"band=0:1"}, "buffer*error_std"}), HasSubstr("two estimates"));
  for (const char* sum : {"2*band +", "2 band", "(band + buffer)*2", "band/2", "band**2"})
    EXPECT_THAT(says({{"band=0:1"}, sum}), HasSubstr("cannot be read")) << sum;
  EXPECT_THAT(says({{"band=0:1"}, "buffer", "", {"error_std=1"}}), HasSubstr("<="));
}

}  // namespace
}  // namespace firmwatt
