// The hedge's battery, its tail mean, and units that do not follow the plant.
#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>
#include <utility>
#include <vector>

#include "engine/statistics/estimates.hpp"
#include "engine/statistics/tail_mean.hpp"
#include "io/results/json.hpp"
#include "tests/support/expectations.hpp"

namespace firmwatt {
namespace {

// The errors of these independent simulations are a third of ours or less.
TEST(HedgeBattery, AgreesWithIndependentSimulations) {
  using Expected = std::array<double, 5>;
  for (auto [p, expected] :
       {std::pair{Parameters{}, Expected{0.332896, 7.96772, 8.19674, 25.8881, 119.17}},
        {{.unit_correlation = 0.99}, {0.893109, 9.7862, 10.1232, 27.8646, 120.076}},
        {{.unit_correlation = 0.9}, {2.5402, 15.9396, 16.864, 31.1001, 118.697}},
        {{.battery_power = 22}, {0.620779, 8.50058, 8.6608, 22, 108.6}}}) {
    p.paths = 100'000;
    p.precision = Precision::kF32;
    p.battery_use = true;
    const HedgeResult result = hedge(p);
    EXPECT_TRUE(agrees(result.error.std, expected[0]));
    EXPECT_TRUE(agrees(result.committed_power, expected[1]));
    EXPECT_TRUE(agrees(result.committed_tail_mean, expected[2]));
    EXPECT_TRUE(agrees(result.battery.value().power_needed, expected[3]));
    EXPECT_TRUE(agrees(result.battery.value().energy_needed, expected[4]));
  }
}

TEST(HedgeBattery, FollowingItChangesNoOtherFigure) {
  for (Parameters p :
       {Parameters{}, Parameters{.contract = Contract::kFull, .control_variates = true},
        Parameters{.process = Process::kJump, .whole_blocks = true, .band = 0.02},
        Parameters{.exchange_loss = 0.01, .policy = Policy::kWhalleyWilmott},
        Parameters{.shortfall_above = 3, .importance = true}, Parameters{.policy = Policy::kStatic},
        Parameters{.plant_count = 2}}) {
    p.steps = 20;
    p.paths = 1000;
    const Json plain = results_json(hedge(p));
    p.battery_use = true;
    Json followed = results_json(hedge(p));
    EXPECT_EQ(followed.erase("battery"), 1);
    EXPECT_EQ(followed, plain);
  }
}

TEST(HedgeBattery, NeverGivesMoreThanItsLimit) {
  for (Parameters p : {Parameters{}, Parameters{.whole_blocks = true, .exchange_loss = 0.02},
                       Parameters{.band = 0.1}, Parameters{.plant_count = 3}}) {
    p.steps = 30;
    p.paths = 1;
    p.battery_power = 12.6;
    p.battery_use = true;
    double most = 0;
    for (const int path : {0, 1, 2, 3}) {
      const Trace trace = trace_hedge(p, path);
      const auto column = std::ranges::find(trace.columns, "battery_power") - trace.columns.begin();
      for (const auto& row : trace.rows) most = std::max(most, row.at(column).value_or(0));
    }
    EXPECT_NEAR(most, p.whole_blocks ? 12 : 12.6, 1e-9);
    EXPECT_NEAR(hedge(p).initial.battery_blocks, most, 1e-9);
  }
}

TEST(TailMean, OfEvenlySpreadValuesIsTheMiddleOfTheTail) {
  std::vector<double> values(1000);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = static_cast<double>(i) - 999.5;
  Tally tally({.quantiles = true}, 0);
  tally.add_block(values, 0);
  EXPECT_NEAR(estimate_tail_mean(tally.bins(), 0.1).value.value(), -950, 0.5);
}

// With one step and no units, the committed power is the deficit, whose tail has a closed form.
TEST(TailMean, ItsIntervalHoldsTheTruth) {
  constexpr int kRuns = 600;
  Parameters p{.steps = 1, .reliability = 0.975, .paths = 1000, .policy = Policy::kStatic};
  const double width = p.sigma * std::sqrt(p.horizon);
  const double below = std::erfc((kZ95 + width) / std::numbers::sqrt2) / 2;
  const double truth = p.demand - p.p0 * std::exp(p.mu * p.horizon) * below / 0.025;
  int held = 0;
  for (p.seed = 1; p.seed <= kRuns; ++p.seed) {
    const Estimate tail = hedge(p, {.threads = 1}).committed_tail_mean;
    held += tail.reliable && tail.ci95[0] <= truth && truth <= tail.ci95[1] ? 1 : 0;
  }
  EXPECT_NEAR(held, 0.95 * kRuns, 4 * std::sqrt(0.95 * 0.05 * kRuns));
  p.paths = 500;
  EXPECT_FALSE(hedge(p).committed_tail_mean.reliable);
}

}  // namespace
}  // namespace firmwatt
