#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "engine/parameters/fields.hpp"
#include "engine/studies/replay.hpp"
#include "engine/studies/reserve/reserve_tables.hpp"
#include "io/results/csv.hpp"
#include "tests/support/expectations.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/variants.hpp"

namespace firmwatt {
namespace {

using testing::HasSubstr;

/// Every process, each with all the equipment.
std::vector<Parameters> stressed_cases() {
  std::vector<Parameters> cases;
  for (const Process process :
       {Process::kGbm, Process::kMeanReverting, Process::kJump, Process::kBootstrap}) {
    cases.push_back({.p0 = 22,
                     .steps = 131,
                     .contract = process == Process::kJump ? Contract::kFull : Contract::kDeficit,
                     .interval_steps = process == Process::kGbm ? 7U : 0U,
                     .paths = 1100,
                     .process = process,
                     .jump_rate = 9,
                     .returns = {0.05, -0.11, 0.02, 0.07, -0.04, 0.01, -0.03, 0.04},
                     .capacity = 33,
                     .policy_sigma = 0.4,
                     .whole_blocks = true,
                     .exchange_loss = 0.01,
                     .band = 0.02,
                     .battery_power = 6,
                     .battery_energy = 9,
                     .charge_efficiency = 0.9,
                     .discharge_efficiency = 0.8,
                     .initial_charge = 0.5,
                     .surplus = Surplus::kAbsorb});
  }
  return cases;
}

std::string both_results(const Parameters& p, const Execution& execution) {
  return results_json(hedge(p, execution)).dump() + results_json(reserve(p, execution)).dump();
}

TEST(Stress, GivesTheSameBitsOnAnyThreadsAndVectors) {
  for (Parameters p : stressed_cases()) {
    for (const Precision precision : {Precision::kF64, Precision::kF32}) {
      p.precision = precision;
      const Isa narrower = cpu_has(Isa::kAvx512) ? Isa::kAvx2 : Isa::kAuto;
      EXPECT_EQ(both_results(p, {.threads = 1}),
                both_results(p, {.threads = 2, .backend = Backend::kTbb, .isa = narrower}));
    }
  }
}

TEST(Stress, SurvivesTheFormOfCheckpoints) {
  Parameters p = stressed_cases().back();
  for (const bool given : {false, true}) {
    p.size_for_reliability = given;
    for (const Study study : {kHedge, kReserve, kAllocate}) {
      const Json echo = parameters_json(study, p);
      EXPECT_EQ(parameters_json(study, with_fields({}, fields_of(study, p))), echo);
      EXPECT_EQ(echo.contains("reliability"), given || study == kHedge);
    }
  }
  EXPECT_THAT(result_csv(parameters_json(kHedge, p), Json::object()),
              testing::Not(HasSubstr("returns_0")));
}

using Stressed = EveryVariant;
INSTANTIATE_TEST_SUITE_P(All, Stressed, all_variants(), variant_name);

TEST_P(Stressed, TracesEndOnTheReportedExtremes) {
  for (Parameters p : stressed_cases()) {
    p = in_variant(p);
    p.paths = 70;
    const HedgeResult hedged = hedge(p, execution());
    const Trace trace = trace_hedge(p, hedged.worst_path, execution());
    EXPECT_EQ(trace.rows.back().back(), hedged.error.min);
    EXPECT_FALSE(hedged.error.mean.exact);
    EXPECT_FALSE(hedged.battery) << "without battery_use, the limits are the reserve's alone";
    // The whole blocks and the units of one row are worth the portfolio of the next.
    for (std::size_t k = 0; k < p.steps; ++k) {
      const auto& held = trace.rows[k];
      const auto& next = trace.rows[k + 1];
      ASSERT_NEAR(*held[3] * *next[2] + *held[4], *next[5], by_precision(1e-9, 2e-3));
    }
    const ReserveResult reserved = reserve(p, execution());
    EXPECT_EQ(trace_reserve(p, reserved.worst_path, execution()).rows.back().back(),
              reserved.worst_mismatch);
  }
}

TEST_P(Stressed, EachProcessFollowsTheSamePathInEveryVariant) {
  for (Parameters p : stressed_cases()) {
    p.paths = 40;
    const std::vector<double> expected = paths(p);
    const std::vector<double> found = paths(in_variant(p), execution());
    for (std::size_t i = 0; i < found.size(); ++i)
      ASSERT_NEAR(found[i] / expected[i], 1, by_precision(1e-11, 1e-4));
  }
}

TEST_P(Stressed, EnergyBalancesOnEveryPath) {
  for (Parameters p : stressed_cases()) {
    p = in_variant(p);
    p.paths = 1;
    for (p.seed = 1; p.seed <= 8; ++p.seed) {
      p.surplus = p.seed % 2 == 0 ? Surplus::kSpill : Surplus::kAbsorb;
      const std::vector<double> power = paths(p, execution());
      double generated = 0;
      for (std::size_t k = 0; k < p.steps; ++k)
        generated += (power[k] + power[k + 1]) / 2 * 5 / 131;
      const ReserveResult r = reserve(p, execution());
      const double out = *r.battery_energy.value;
      const double in = *r.battery->charged_energy.value;
      const double drawn = *r.battery->drawn_energy.value;
      const double tolerance = by_precision(1e-9, 1e-3);
      EXPECT_NEAR(generated + out - in + *r.unserved_energy.value - *r.spilled_energy.value, 125,
                  tolerance);
      EXPECT_NEAR(drawn, out / 0.8 - in * 0.9, tolerance);
      EXPECT_NEAR(*trace_reserve(p, 0, execution()).rows.back().rbegin()[1], 4.5 - drawn,
                  tolerance);
      EXPECT_LE(std::ranges::max(power), 33);
    }
  }
}

TEST_P(Stressed, BatteriesWorkedOnPaper) {
  const double tolerance = by_precision(1e-8, 2e-3);
  Parameters p = in_variant({.p0 = 24,
                             .mu = 0,
                             .sigma = 0,
                             .paths = 1,
                             .battery_power = 1,
                             .battery_energy = 10,
                             .discharge_efficiency = 0.5});
  // Both limits are reached exactly, which is no loss of load.
  BatteryFigures battery = reserve(p, execution()).battery.value();
  EXPECT_EQ(battery.loss_of_load_probability.value, 0);
  EXPECT_NEAR(*battery.energy_needed.value, 10, tolerance);
  p.horizon = 10;
  battery = reserve(p, execution()).battery.value();
  EXPECT_EQ(battery.survival[10].estimate.value, 1);
  EXPECT_EQ(battery.survival[11].estimate.value, 0);
  EXPECT_NEAR(*battery.unserved_energy.value, 5, tolerance);
  p.battery_power = 0.25;
  EXPECT_NEAR(*reserve(p, execution()).unserved_energy.value, 7.5, tolerance);
  // Of 20 kWh of surplus, 6.25 fill the empty half at an efficiency of 0.8.
  p.p0 = 27;
  p.battery_power = 1;
  p.initial_charge = 0.5;
  p.charge_efficiency = 0.8;
  p.surplus = Surplus::kAbsorb;
  EXPECT_NEAR(*reserve(p, execution()).spilled_energy.value, 13.75, tolerance);
}

TEST(Stress, OptionsAtTheirLimitsAreTheIdealModel) {
  const Parameters ideal{.steps = 40, .paths = 500};
  const double spread = *hedge(ideal).error.std.value;
  const std::vector<std::function<void(Parameters&)>> changes{
      [](Parameters& p) { p.process = Process::kJump, p.jump_rate = 0; },
      [](Parameters& p) { p.capacity = 1e9; }, [](Parameters& p) { p.policy_sigma = 0.3; },
      [](Parameters& p) { p.whole_blocks = true, p.block_power = 1e-11; }};
  for (const auto& change : changes) {
    Parameters p = ideal;
    change(p);
    EXPECT_NEAR(*hedge(p).error.std.value, spread, 1e-9);
  }
  Parameters large = ideal;
  large.battery_energy = 1e6;
  const ReserveResult with = reserve(large);
  EXPECT_EQ(with.unserved_energy.value, reserve(ideal).unserved_energy.value);
  EXPECT_EQ(with.loss_of_load_hours.value, reserve(ideal).loss_of_load_hours.value);
  EXPECT_EQ(with.battery->loss_of_load_probability.value, 0);
  EXPECT_GT(with.battery->loss_of_load_probability.ci95[1], 0);
}

TEST(Stress, AStepOfTheBootstrapSumsTheReturnsThatItSpans) {
  const std::vector<double> power = paths({.horizon = 3,
                                           .steps = 3,
                                           .paths = 5,
                                           .process = Process::kBootstrap,
                                           .returns = {0.3, -0.1, 0.3, -0.1},
                                           .returns_step = 0.5});
  EXPECT_NEAR(power.back(), 25 * std::exp(0.6), 1e-10);
}

TEST(Stress, WithLossesThereIsABestRebalancingRate) {
  const auto buffer = [](std::uint64_t steps) {
    return hedge({.steps = steps, .reliability = 0.95, .paths = 2000, .exchange_loss = 0.01})
        .buffer;
  };
  EXPECT_LT(buffer(150).ci95[1], buffer(10).ci95[0]);
  EXPECT_LT(buffer(150).ci95[1], buffer(1500).ci95[0]);
}

TEST(Stress, TheReplayHonoursTheExchangeAndRefusesABattery) {
  const Parameters p{.steps = 20, .paths = 1, .whole_blocks = true, .exchange_loss = 0.02};
  EXPECT_NEAR(p.demand * replay(kHedge, p, paths(p), {})[kernels::kHedgeError], hedge(p).error.min,
              1e-9);
  EXPECT_THAT(refusal([&] { replay(kReserve, {.battery_energy = 1}, paths(p), {}); }),
              HasSubstr("ideal battery"));
}

TEST(Stress, AReplayedPathGivesTheReservesFiguresOfThatPath) {
  // An odd number of steps reads the spare value of the trend.
  const Parameters p{.p0 = 22, .steps = 21, .paths = 1};
  const ReserveResult simulated = reserve(p);
  const ReserveScales scales(p);
  const std::vector<double> replayed = replay(kReserve, p, paths(p), {});
  EXPECT_NEAR(scales.squared_mismatch * replayed[kernels::kSquaredMismatch],
              *simulated.mean_squared_mismatch.value, 1e-9);
  EXPECT_NEAR(2 * scales.energy * replayed[kernels::kBatteryEnergy],
              *simulated.battery_energy.value, 1e-9);
  EXPECT_EQ(replayed[kernels::kIntervals], simulated.intervals.value);
}

TEST(Stress, TheReliableMixIsMetInBothFormsUpToTheStatedMost) {
  for (const Form form : {Form::kBudget, Form::kBox}) {
    Parameters p{
        .demand = 22, .reliability = 0.99, .form = form, .paths = 0, .size_for_reliability = true};
    EXPECT_NEAR(*allocate(p).simulated.shortfall_probability.exact, 0.01, 1e-9);
    p.demand = form == Form::kBox ? 100 : 30;
    const std::string message = refusal([&] { allocate(p); });
    const double most = std::stod(message.substr(message.find("can be is ") + 10));
    p.demand = most - 1e-4;
    EXPECT_NEAR(*allocate(p).simulated.shortfall_probability.exact, 0.01, 1e-9);
    p.demand = most + 1e-4;
    EXPECT_THROW(allocate(p), InputError);
  }
}

TEST(Stress, BadInputNamesItsFlag) {
  const std::vector<std::pair<Parameters, const char*>> cases{
      {{.capacity = 20}, "--capacity"},
      {{.process = Process::kBootstrap}, "--series"},
      {{.process = Process::kBootstrap, .returns = {0, 0.1}, .returns_step = 0.25}, "--steps 20"},
      {{.process = Process::kBootstrap, .returns = {0, 0.1}, .block_steps = 2}, "--block-steps"},
      {{.process = Process::kBootstrap, .returns = {0, 9}}, "overflows"},
      {{.process = Process::kJump, .jump_rate = 1e4}, "--jump-rate"},
      {{.contract = Contract::kFull, .policy_sigma = 0}, "--policy-sigma"}};
  for (const auto& bad : cases)
    EXPECT_THAT(refusal([&] { hedge(bad.first); }), HasSubstr(bad.second));
  EXPECT_THAT(refusal([] { allocate({.model = Model::kGbm, .size_for_reliability = true}); }),
              HasSubstr("--model normal"));
  EXPECT_THAT(hedge({.paths = 100, .jump_rate = 2}).warnings,
              testing::Contains(HasSubstr("--process jump")));
}

}  // namespace
}  // namespace firmwatt
