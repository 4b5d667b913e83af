// Each reason for a mark, and each interval that takes the place of one.
#include <gmock/gmock.h>

#include <cmath>
#include <numeric>

#include "engine/processes/log_law.hpp"
#include "engine/runs/campaign.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/statistics/reliability.hpp"
#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;

auto warns(const char* figure, const char* reason, const char* remedy) {
  return Contains(AllOf(HasSubstr(figure), HasSubstr(reason), HasSubstr(remedy)));
}

TEST(LogLaw, NeedsTheLognormalTailUnderGbm) {
  // With μ = -1.5σ², E[P⁴] is the same at all times, whose mean is then half the horizon. The
  // weighted paths lie 4 · 0.5 · √1 = 2 standard deviations out.
  const Parameters p{.mu = -0.375, .sigma = 0.5, .horizon = 2, .steps = 8};
  EXPECT_NEAR(LogLaw(p).paths_to_see_generation(4), 1 / 0.0227501319, 1e-5);
  EXPECT_NEAR(LogLaw(p).paths_to_see_step(8), 1 / 0.0227501319 / 8, 1e-5);
  Parameters capped = p;
  capped.capacity = 25 * std::exp(-0.5 + 0.5);
  EXPECT_NEAR(LogLaw(capped).paths_to_see_generation(4), 1 / 0.158655254, 1e-5);
  // The median stays at the start.
  EXPECT_NEAR(LogLaw({.mu = 0.125, .sigma = 0.5}).hours_below(25), 2.5, 1e-12);
}

TEST(LogLaw, TakesTheBootstrapOfNormalReturnsForGbm) {
  // These three values have the first five moments of a normal law of deviation 0.01.
  const double move = 0.01 * std::sqrt(3.0);
  const Parameters resampled{.horizon = 900,
                             .steps = 900,
                             .process = Process::kBootstrap,
                             .returns = {0, 0, move, 0, 0, -move},
                             .block_steps = 1};
  const Parameters gbm{.mu = 0.5e-4, .sigma = 0.01, .horizon = 900, .steps = 900};
  EXPECT_NEAR(LogLaw(resampled).paths_to_see_generation(4) / LogLaw(gbm).paths_to_see_generation(4),
              1, 1e-4);
}

TEST(Marks, ComeFromTheParametersWhenNoHighPathHas) {
  const ReserveResult wild = reserve({.sigma = 0.6, .steps = 10, .paths = 30'000});
  EXPECT_FALSE(wild.mean_squared_mismatch.reliable);
  EXPECT_TRUE(wild.battery_energy.reliable);
  EXPECT_THAT(wild.warnings, warns("mean_squared_mismatch", "rare paths", "paths or more"));
  EXPECT_THAT(reserve({.sigma = 2, .steps = 10, .paths = 1000}).warnings,
              warns("mean_squared_mismatch", "rare paths", "--capacity"));
  EXPECT_TRUE(reserve({.sigma = 0.8, .steps = 10, .paths = 30'000, .capacity = 60})
                  .mean_squared_mismatch.reliable);
}

TEST(Marks, CountTheJumpsThatThePathsCanExpect) {
  Parameters p{
      .steps = 10, .paths = 2000, .process = Process::kJump, .jump_rate = 1e-4, .jump_mean = -2};
  EXPECT_THAT(hedge(p).warnings, warns("error_std", "can expect only 1;", "run 60000 paths"));
  p.jump_mean = -0.01;
  EXPECT_TRUE(hedge(p).error.std.reliable);
}

TEST(Marks, AskMorePathsOfAHigherMoment) {
  const HedgeResult few = hedge({.steps = 10, .paths = 1000});
  EXPECT_TRUE(few.error.mean.reliable);
  EXPECT_TRUE(few.error.std.reliable);
  EXPECT_FALSE(few.error.excess_kurtosis.reliable);
  EXPECT_THAT(few.warnings, warns("error_excess_kurtosis", "too few paths", "paths or more"));
}

TEST(Marks, NoticeOnePathThatHoldsMuchOfTheVariance) {
  std::vector<double> values(1000);
  std::iota(values.begin(), values.end(), 0);
  const auto doubt = [&] {
    Tally tally({}, 0);
    tally.add_block(values, 0);
    return doubt_of_moment(tally, Order::kMean, "path").value_or(Doubt()).reason;
  };
  EXPECT_EQ(doubt(), "");
  values[7] = 10'000;
  EXPECT_THAT(doubt(), HasSubstr("over a quarter of the variance"));
}

TEST(Marks, CountThePathsThatComeNearTheDemand) {
  // The errors look tame, as the paths that would make their spread are one in a million.
  EXPECT_THAT(hedge({.p0 = 60, .sigma = 0.1, .steps = 10, .paths = 30'000}).warnings,
              warns("error_std", "rare paths", "paths or more"));
  // These paths all pass through the demand, however narrow their law.
  EXPECT_TRUE(hedge({.p0 = 20, .sigma = 0.001, .steps = 10, .paths = 30'000}).error.std.reliable);
}

TEST(Marks, FollowEachRivalsOwnUnits) {
  const AllocateResult result = allocate({.demand = 10,
                                          .means = {20, 30},
                                          .variances = {4, 90'000},
                                          .model = Model::kGbm,
                                          .paths = 10'000});
  ASSERT_EQ(result.rivals.size(), 2);
  EXPECT_FALSE(result.rivals[0].simulated.variance.reliable);
  EXPECT_TRUE(result.rivals[1].simulated.variance.reliable);
  EXPECT_THAT(result.warnings, warns("rivals_equal_variance", "rare paths", "closed form"));
}

TEST(Marks, CallABufferBeyondThePathsALowerBound) {
  const HedgeResult result = hedge({.steps = 10, .reliability = 0.9999, .paths = 1000});
  EXPECT_FALSE(result.buffer.reliable);
  EXPECT_FALSE(result.buffer.ci95[1]);
  EXPECT_THAT(result.warnings, warns("buffer", "a lower bound", "run 40000 paths"));
  EXPECT_TRUE(hedge({.steps = 10, .reliability = 0.9999, .paths = 40'000}).buffer.reliable);
}

TEST(Marks, ShowWhereTheFirstPointsDecideTheLossOfLoad) {
  for (const double mu : {0.0, 1e-9}) {
    Parameters p{.mu = mu, .steps = 20, .interval_steps = 1, .paths = 10'000};
    const ReserveResult coarse = reserve(p);
    EXPECT_NEAR(coarse.loss_of_load_hours.value.value(), mu == 0 ? 0.94 : 2.34,
                0.005 + 4 * coarse.loss_of_load_hours.std_error.value());
    EXPECT_FALSE(coarse.loss_of_load_hours.reliable);
    EXPECT_THAT(coarse.warnings, warns("loss_of_load_hours", "first points", "more steps"));
    p.steps = 400;
    p.interval_steps = 20;
    EXPECT_TRUE(reserve(p).loss_of_load_hours.reliable);
  }
}

TEST(Marks, ShowShortfallsNearRoundingNoiseInBothPrecisions) {
  for (const Precision precision : {Precision::kF64, Precision::kF32}) {
    const HedgeResult result =
        hedge({.p0 = 60, .sigma = 0.1, .steps = 30, .paths = 10'000, .precision = precision});
    EXPECT_FALSE(result.shortfall_probability.reliable);
    EXPECT_THAT(result.warnings,
                warns("shortfall_probability", "rounding noise", "--shortfall-above"));
  }
}

TEST(Marks, ShowAnErrorBarThatIsOnlyRounding) {
  Parameters p{.p0 = 5, .sigma = 1e-6, .paths = 1000};
  const Estimate right = reserve(p).unserved_energy;
  EXPECT_TRUE(right.reliable);
  p.precision = Precision::kF32;
  const ReserveResult rounded = reserve(p);
  EXPECT_FALSE(rounded.unserved_energy.reliable);
  EXPECT_THAT(rounded.warnings, warns("unserved_energy", "rounding noise", "--precision f64"));
}

TEST(Marks, AreNoneWithoutRandomness) {
  EXPECT_THAT(hedge({.sigma = 0, .steps = 10, .paths = 3}).warnings, testing::IsEmpty());
}

TEST(Marks, ReachAnEvaluatorsFigures) {
  const Evaluator evaluator{{{"final", {0.5, 0.9999}}, {"never"}}, [](const PathBatch& batch) {
                              std::ranges::copy(batch.power(1), batch.figure(0).begin());
                            }};
  const EvaluatorResult result = evaluate(evaluator, {.sigma = 0.05, .steps = 1, .paths = 1000});
  EXPECT_TRUE(result.figures[0].mean.reliable);
  EXPECT_TRUE(result.figures[0].quantiles[0].estimate.reliable);
  EXPECT_FALSE(result.figures[0].quantiles[1].estimate.reliable);
  EXPECT_THAT(result.warnings, warns("never_mean", "no two paths differ", "paths or more"));
}

TEST(UnseenEvents, GetAnUpperLimitAndNoMark) {
  const Estimate charged =
      reserve({.p0 = 0.5, .steps = 10, .paths = 1000, .surplus = Surplus::kAbsorb})
          .battery.value()
          .charged_energy;
  EXPECT_EQ(charged.value, 0.0);
  EXPECT_TRUE(charged.reliable);
  // The chance that 1000 paths cannot rule out, times the 125 kWh of the demand.
  EXPECT_NEAR(charged.ci95[1].value(), (1 - std::pow(0.025, 1e-3)) * 125, 1e-9);
  const Estimate lost = hedge({.steps = 10, .paths = 1000, .exchange_loss = 0.01, .band = 2})
                            .exchange.value()
                            .lost_power;
  EXPECT_EQ(lost.value, 0.0);
  EXPECT_GT(lost.ci95[1], 0.0);
}

TEST(RoomForSkew, ComesCloseToTheExactLimitOfAFewEvents) {
  // Garwood's exact upper limits for a Poisson count.
  for (const auto& [events, limit] : {std::pair{1, 5.572}, {4, 10.242}, {16, 25.983}}) {
    std::vector<double> values(1000);
    std::fill_n(values.begin(), events, 1);
    Tally tally({}, 0);
    tally.add_block(values, 0);
    EXPECT_NEAR(1000 * estimate_mean(tally).ci95[1].value() / limit, 1, 0.1) << events;
  }
}

TEST(RoomForSkew, LeavesASymmetricSampleAlone) {
  std::vector<double> values(101);
  std::iota(values.begin(), values.end(), -50);
  Tally tally({}, 0);
  tally.add_block(values, 0);
  const Estimate mean = estimate_mean(tally);
  EXPECT_NEAR(mean.ci95[1].value(), 1.98397152 * std::sqrt(8.5), 1e-7);
  EXPECT_EQ(mean.ci95[0], -mean.ci95[1].value());
}

CaseResult run_to_target(Study study, const Parameters& p, const ErrorTarget& target) {
  Campaign campaign = single_run(study, p);
  campaign.target = target;
  return run_campaign(campaign, {}).cases.at(0);
}

TEST(ErrorTarget, NeverStopsOnAMarkedFigure) {
  const CaseResult wild = run_to_target(kReserve, {.sigma = 0.8, .steps = 10}, {1e9, "", 50'000});
  EXPECT_EQ(wild.target_reached, false);
  EXPECT_EQ(wild.paths, 50'000);
  const CaseResult later =
      run_to_target(kHedge, {.steps = 10}, {1e9, "error_excess_kurtosis", 1'000'000});
  EXPECT_EQ(later.target_reached, true);
  EXPECT_GT(later.paths, 8192);
  EXPECT_TRUE(later.result.value().as<HedgeResult>().error.excess_kurtosis.reliable);
}

TEST(ErrorTarget, IsNotReachedByAFigureWithNoEvents) {
  for (const char* metric :
       {"battery_survival_hours", "battery_survival_20", "battery_unserved_energy"}) {
    EXPECT_EQ(run_to_target(kReserve, {.steps = 10, .battery_energy = 1000}, {1, metric, 20'000})
                  .target_reached,
              false)
        << metric;
  }
}

}  // namespace
}  // namespace firmwatt
