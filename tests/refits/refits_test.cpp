// Total intervals, and paths that draw their own parameters, through the library.
#include <gmock/gmock.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <random>

#include "engine/runs/campaign.hpp"
#include "firmwatt/analysis.hpp"
#include "io/results/json.hpp"
#include "tests/site/sites.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/variants.hpp"

namespace firmwatt {
namespace {

using testing::HasSubstr;

/// So many readings of the default GBM without drift in its logarithm, a quarter of an hour apart.
Parameters fitted_to_gbm(std::size_t readings, std::uint64_t seed) {
  std::mt19937_64 bits(seed);
  std::normal_distribution<double> move(0, 0.3 / 2);
  MeasuredPower measured{{25}, 0.25};
  while (measured.kilowatts.size() < readings)
    measured.kilowatts.push_back(measured.kilowatts.back() * std::exp(move(bits)));
  Parameters p = fit(measured).parameters;
  p.p0 = p.demand = 25;
  p.steps = 10;
  p.reliability = 0.95;
  p.paths = 8192;
  return p;
}

double width_of(const std::array<std::optional<double>, 2>& ends) {
  return ends[1].value() - ends[0].value();
}

TEST(Refits, HoldTheTruthWhereThePathsAloneDoNot) {
  constexpr int kRecords = 100;
  int total = 0;
  int own = 0;
  for (int record = 0; record < kRecords; ++record) {
    const Parameters p = fitted_to_gbm(90, record);
    const Estimate found = hedge(p, {.threads = 1}).committed_power;
    const double truth = hedge({.mu = 0.045,
                                .steps = p.steps,
                                .reliability = p.reliability,
                                .paths = 20'000,
                                .seed = 2,
                                .policy_sigma = p.sigma},
                               {.threads = 1})
                             .committed_power.value.value();
    const auto holds = [&](const auto& ends) { return ends[0] <= truth && truth <= ends[1]; };
    total += holds(found.total_ci95.value()) ? 1 : 0;
    own += holds(found.ci95) ? 1 : 0;
  }
  EXPECT_GE(total, 0.95 * kRecords - 3.3 * std::sqrt(kRecords * 0.95 * 0.05));
  EXPECT_LE(own, kRecords / 2);
}

TEST(Refits, LeaveTheEstimatesAsTheyAre) {
  Parameters p = fitted_to_gbm(90, 1);
  const Estimate with = reserve(p).mean_squared_mismatch;
  p.refits = 0;
  const Estimate without = reserve(p).mean_squared_mismatch;
  EXPECT_EQ(with.value, without.value);
  EXPECT_EQ(with.std_error, without.std_error);
  EXPECT_EQ(with.ci95, without.ci95);
  EXPECT_GT(width_of(with.total_ci95.value()), width_of(with.ci95));
  EXPECT_FALSE(without.total_ci95);
}

TEST(Refits, TakeAChangedParameterAsCertain) {
  Parameters p = fitted_to_gbm(90, 1);
  const double both = width_of(hedge(p).error.mean.total_ci95.value());
  p.sigma = 0.3;
  EXPECT_LT(width_of(hedge(p).error.mean.total_ci95.value()), both);
  p.mu = 0;
  EXPECT_FALSE(hedge(p).error.mean.total_ci95);
}

TEST(Refits, ThatDoNotFillTheirRowsAreRefused) {
  Parameters p = fitted_to_gbm(90, 1);
  p.refit_values.pop_back();
  EXPECT_THAT(refusal([&] { hedge(p); }), HasSubstr("do not fill rows of 2"));
  p.refit_names = {"steps"};
  EXPECT_THAT(refusal([&] { hedge(p); }), HasSubstr("'steps' is no parameter"));
}

/// Each case of a campaign must have the bits of its own run on one thread.
void expect_as_single_runs(Study study, const std::vector<Parameters>& cases,
                           Isa isa = Isa::kAuto) {
  const auto run = [&](std::span<const Parameters> some, const Execution& execution) {
    return run_campaign({study, some.size(), [&](std::uint64_t i) { return some[i]; }, "listed"},
                        execution);
  };
  const CampaignResult together = run(cases, {.threads = 3, .backend = Backend::kTbb, .isa = isa});
  for (std::size_t i = 0; i < cases.size(); ++i) {
    const CampaignResult alone = run({&cases[i], 1}, {.threads = 1, .isa = isa});
    EXPECT_EQ(results_json(together.cases[i].result.value()),
              results_json(alone.cases[0].result.value()))
        << "case " << i;
  }
}

TEST(Refits, WidenAFarTailAsPlainPathsDo) {
  Parameters p = fitted_to_gbm(90, 1);
  p.reliability = 0.99;
  p.paths = 400'000;
  const double plain = width_of(hedge(p).committed_power.total_ci95.value());
  p.importance = true;
  p.paths = 16'384;
  // The paths make a twentieth of that width, and as much again of each shift.
  EXPECT_NEAR(width_of(hedge(p).committed_power.total_ci95.value()), plain, 0.2 * plain);
}

TEST(Refits, GiveTheSameBitsInASweep) {
  std::vector cases(3, fitted_to_gbm(90, 1));
  cases[1].band = 0.05;
  cases[2].reliability = 0.9;
  expect_as_single_runs(kHedge, cases);
}

TEST(Refits, WidenASitesRecommendation) {
  MeasuredSite site = simulated_site(1, std::size_t{24} * 60);
  site.generation.pop_back();
  Parameters p = fit_site({.reliability = 0.9, .paths = 8192, .refits = 8}, site);
  const OutageResult with = outage(p);
  p.refits = 0;
  const OutageResult without = outage(p);
  EXPECT_EQ(with.energy_needed.ci95, without.energy_needed.ci95);
  EXPECT_GT(with.recommended.value().battery_energy, without.recommended.value().battery_energy);
  EXPECT_GT(width_of(with.energy_needed.total_ci95.value()), width_of(with.energy_needed.ci95));
}

using SharedWeather = EveryVariant;

TEST_P(SharedWeather, LeavesEachCaseAsItsOwnRun) {
  // The longest outages span tiles, and their draws do not all find room.
  for (const double hours : {30, 400}) {
    std::vector cases(4, in_variant(on_true_site({.paths = hours > 100 ? 300U : 2100U})));
    for (Parameters& p : cases) p.duration = hours;
    cases[1].scale = 2;
    cases[2].battery_energy = 20;
    cases[3].site_model = validation::plain_site_model(1, true);
    expect_as_single_runs(kOutage, cases, isa());
  }
}

INSTANTIATE_TEST_SUITE_P(, SharedWeather, all_variants(), variant_name);

/// One case of each process, with all its parameters uncertain by this share of their values.
std::vector<Parameters> uncertain_cases(Parameters p, double share) {
  p.uncertain_sigma = share * p.sigma;
  std::vector cases(3, p);
  cases[0].uncertain_mu = cases[2].uncertain_mu = share * p.mu;
  cases[1].process = Process::kMeanReverting;
  cases[1].long_run_power = 15;
  cases[1].uncertain_long_run_power = share * 15;
  cases[1].uncertain_reversion = share * p.reversion;
  cases[2].process = Process::kJump;
  cases[2].uncertain_jump_rate = share * p.jump_rate;
  cases[2].uncertain_jump_mean = cases[2].uncertain_jump_std = share * p.jump_std;
  return cases;
}

using Uncertain = EveryVariant;

TEST_P(Uncertain, ByAlmostNothingGivesThePlainPaths) {
  for (const Sampler sampler : {Sampler::kPlain, Sampler::kSobol}) {
    const Parameters base = in_variant({.steps = 131, .paths = 70, .sampler = sampler});
    for (std::size_t process = 0; process < 3; ++process) {
      const std::vector<double> plain = paths(uncertain_cases(base, 0)[process], execution());
      const std::vector<double> drawn = paths(uncertain_cases(base, 1e-14)[process], execution());
      for (std::size_t i = 0; i < plain.size(); ++i)
        ASSERT_NEAR(drawn[i] / plain[i], 1, by_precision(1e-11, 2e-5)) << process << ", " << i;
    }
  }
}

TEST_P(Uncertain, GivesTheSameBitsInASweep) {
  const Parameters base = in_variant({.horizon = 1, .steps = 131, .paths = 1100});
  std::vector<Parameters> cases = uncertain_cases(base, 0.1);
  for (const Parameters& p : uncertain_cases(base, 0.05)) cases.push_back(p);
  cases.push_back(base);
  expect_as_single_runs(kHedge, cases, isa());
}

INSTANTIATE_TEST_SUITE_P(, Uncertain, all_variants(), variant_name);

TEST(UncertainPaths, AreTheSameOnBothWideTargets) {
  if (!cpu_has(Isa::kAvx512)) GTEST_SKIP() << "this CPU lacks AVX-512";
  for (const Precision precision : {Precision::kF64, Precision::kF32}) {
    for (const Parameters& p :
         uncertain_cases({.horizon = 1, .steps = 5, .paths = 500, .precision = precision}, 0.2))
      EXPECT_EQ(paths(p, {.isa = Isa::kAvx512}), paths(p, {.isa = Isa::kAvx2}));
  }
}

TEST(UncertainPaths, MatchAnIndependentSimulationOfTheHedge) {
  const HedgeResult result = hedge({.paths = 400'000, .uncertain_sigma = 0.015});
  const auto expect_near = [](const Estimate& found, double value, double error) {
    EXPECT_NEAR(found.value.value(), value, 4 * std::hypot(found.std_error.value(), error));
  };
  expect_near(result.error.std, 0.483476, 0.00032);
  expect_near(result.committed_power, 8.66589, 0.0069);
  EXPECT_FALSE(result.error.mean.exact);
}

TEST(UncertainPaths, ThatCannotBeRunAreRefused) {
  const auto reason = [](const Parameters& p) { return refusal([&] { hedge(p); }); };
  EXPECT_THAT(reason({.uncertain_jump_rate = 0.1}), HasSubstr("gbm do not depend on jump_rate"));
  EXPECT_THAT(reason({.process = Process::kMeanReverting, .uncertain_mu = 0.1}),
              HasSubstr("do not depend on mu"));
  EXPECT_THAT(reason({.sigma = 0, .uncertain_sigma = 0.1}), HasSubstr("give --sigma above 0"));
  EXPECT_THAT(reason({.uncertain_sigma = 3}), HasSubstr("a path could draw sigma"));
  EXPECT_THAT(reason({.uncertain_mu = 30}), HasSubstr("widest draws of --uncertain"));
  EXPECT_THAT(reason({.importance = true, .uncertain_sigma = 0.01}), HasSubstr("of --uncertain"));
  EXPECT_THAT(reason({.plant_count = 2, .uncertain_sigma = 0.01}), HasSubstr("for one plant"));
  EXPECT_THAT(reason({.steps = 5, .process = Process::kJump, .uncertain_jump_rate = 1}),
              HasSubstr("jumps in a step"));
}

}  // namespace
}  // namespace firmwatt
