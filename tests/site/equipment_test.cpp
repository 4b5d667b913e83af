// Generators that fail, rules of dispatch, random durations, seasons, and sites with no grid.
#include <gmock/gmock.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>

#include "engine/studies/outage/outage.hpp"
#include "engine/studies/study.hpp"
#include "io/results/json.hpp"
#include "tests/site/sites.hpp"
#include "tests/support/refusal.hpp"

namespace firmwatt {
namespace {

using testing::Contains;
using testing::HasSubstr;

/// REopt's case: 24 h of 100 kW, with one generator and four hours of storage.
Parameters flat_case(std::uint64_t paths) {
  Parameters p{.demand = 100,
               .reliability = 0.9,
               .paths = paths,
               .battery_energy = 400,
               .wrap = true,
               .generator_power = 100};
  p.start_failure = 0.118;
  p.mttf = 100;
  return with_record(p, {{std::vector<double>(1000)}});
}

Parameters failing_site(Dispatch rule) {
  Parameters p{.reliability = 0.9,
               .paths = 20'000,
               .battery_power = 1,
               .battery_energy = 3,
               .charge_efficiency = 0.9,
               .scale = 0.4,
               .generator_power = 0.5,
               .fuel = 5,
               .fuel_slope = 0.3,
               .fuel_intercept = 0.05};
  p.generators = 2;
  p.start_failure = 0.05;
  p.mttf = 100;
  p.dispatch = rule;
  p.minimum_charge = 0.2;
  return p;
}

double binomial_error(double chance, std::uint64_t paths) {
  return std::sqrt(chance * (1 - chance) / static_cast<double>(paths));
}

TEST(Failures, GiveREoptsFlatCaseWithAnIntervalThatCoversIt) {
  constexpr double kExact = 0.721394;
  const OutageResult result = outage(flat_case(128'000));
  EXPECT_EQ(result.starts, 1000);
  EXPECT_NEAR(result.survival_probability.value.value(), kExact,
              4 * binomial_error(kExact, 128'000));
  int covered = 0;
  Parameters p = flat_case(4000);
  for (p.seed = 1; p.seed <= 100; ++p.seed) {
    const auto [low, high] = outage(p, {.threads = 1}).survival_probability.ci95;
    covered += low <= kExact && kExact <= high ? 1 : 0;
  }
  EXPECT_GE(covered, 88);  // 95 less three standard errors.
}

// The generator carries what the wind leaves in every row, but could not carry a calm.
TEST(Failures, DoNotHideWeatherThatTheRecordLacks) {
  Parameters p = flat_case(50'000);
  p.record_generation.assign(2400, 50);
  const auto lower_margin = [&] {
    const Estimate share = outage(p).survival_probability;
    return share.value.value() - share.ci95[0].value();
  };
  EXPECT_LT(lower_margin(), 0.01);
  p.generator_power = 60;
  EXPECT_GT(lower_margin(), 3.0 / 100);
}

TEST(Failures, ThatNeverComeChangeNoFigure) {
  Parameters p = with_record(failing_site(Dispatch::kGeneratorFirst), simulated_site(1, 700));
  p.start_failure = p.mttf = std::nullopt;
  p.generators = 1;
  const OutageResult perfect = outage(p);
  EXPECT_THAT(perfect.warnings, Contains(HasSubstr("taken as perfect")));
  p.start_failure = 0;
  for (const std::uint64_t repeats : {1, 5, 64}) {
    p.paths = repeats * perfect.starts;
    const OutageResult result = outage(p);
    EXPECT_THAT(result.warnings, testing::Not(Contains(HasSubstr("taken as perfect"))));
    EXPECT_EQ(result.starts, perfect.starts);
    EXPECT_EQ(result.by_hour.at(3).starts, perfect.by_hour.at(3).starts);
    EXPECT_EQ(result.worst_starts.at(2).time, perfect.worst_starts.at(2).time);
    EXPECT_DOUBLE_EQ(result.survival_probability.value.value(),
                     perfect.survival_probability.value.value());
    EXPECT_NEAR(result.fuel_used.value().value.value(), perfect.fuel_used.value().value.value(),
                1e-9);
  }
}

TEST(Failures, GiveTheSameBitsOnAnyThreadsAndInATrace) {
  Parameters given = failing_site(Dispatch::kCycleCharging);
  given.duration = 6;
  given.duration_spread = 0.4;
  given.paths = 5000;
  MeasuredSite site = simulated_site(2, 900);
  site.load[333] = NAN;
  Parameters many = with_record(given, site);
  many.paths = 50'000;
  for (const Parameters& p : {with_record(given, site), many, on_true_site(given)}) {
    EXPECT_EQ(results_json(outage(p, {.threads = 1})), results_json(outage(p, {.threads = 3})));
    const PathFigures paths = per_path("outage", p);
    ASSERT_EQ(paths.names.at(2), "unserved_energy");
    for (std::size_t path = 1; path < 4000; path += 131) {
      double lost = 0;
      for (const auto& row : trace_outage(p, path).rows) lost += row[7].value_or(0);
      EXPECT_NEAR(lost, paths.values[path * paths.names.size() + 2], 1e-7) << path;
    }
  }
}

TEST(Failures, AreToldFromTheOtherCausesOfLoss) {
  Parameters p = settled(kOutage, flat_case(8000));
  const auto causes = [&] { return causes_of_loss(p, kernels::widest_target()); };
  const double lost = 1 - outage(p).survival_probability.value.value();
  EXPECT_NEAR(causes().generator.value.value(), lost, 1e-12);
  p.fuel = p.fuel_slope = 1;
  EXPECT_EQ(causes().fuel.value, 1);
  p.generator_power = 90;
  p.battery_power = 5;
  EXPECT_EQ(causes().power.value, 1);
  p.battery_energy = 200;
  EXPECT_EQ(causes().energy.value, 1);
}

TEST(Dispatch, ItsRecommendedBatteryHoldsOnOtherYears) {
  for (const Dispatch rule :
       {Dispatch::kGeneratorFirst, Dispatch::kBatteryFirst, Dispatch::kCycleCharging}) {
    Parameters p = failing_site(rule);
    const OutageResult sized = outage(with_record(p, simulated_site(4, 8760)));
    const BatterySize size = sized.recommended.value();
    EXPECT_LT(size.battery_energy, 2 * sized.energy_needed.value.value());
    p.battery_energy = size.battery_energy;
    p.battery_power = size.battery_power;
    p.paths = 1;
    EXPECT_GE(outage(with_record(p, simulated_site(5, 43'800))).survival_probability.value, 0.9);
  }
}

TEST(Durations, AreLognormalAndRoundedUpToSteps) {
  Parameters p{.demand = 1,
               .reliability = 0.9,
               .paths = 64'000,
               .battery_energy = 10,
               .duration = 5.5,
               .wrap = true};
  p.duration_spread = 0.6;
  const OutageResult result = outage(with_record(p, {{std::vector<double>(2000)}}));
  const auto ended_by = [](double hours) {
    return std::erfc(-std::log(hours / 5.5) / 0.6 / std::numbers::sqrt2) / 2;
  };
  EXPECT_NEAR(result.survival_probability.value.value(), ended_by(10),
              4 * binomial_error(ended_by(10), p.paths));
  double mean = 1;
  for (int hours = 1; hours < 10; ++hours) mean += 1 - ended_by(hours);
  EXPECT_NEAR(result.survival_hours.mean.value.value(), mean, 4 * 5 / std::sqrt(p.paths));
  EXPECT_EQ(result.energy_needed.value, 12);  // The 90th percentile is 11.87 h.
}

TEST(Months, KeepJustTheStartsOfTheSeason) {
  Parameters p{.paths = 4096, .battery_energy = 3, .scale = 0.4};
  const MeasuredSite site = simulated_site(6, 8760);
  const OutageResult year = outage(with_record(p, site));
  p.months = {"12-1", "Jun"};
  const OutageResult season = outage(with_record(p, site));
  const OutageResult simulated = outage(on_true_site(p));
  ASSERT_EQ(season.by_month.size(), 3);
  ASSERT_EQ(simulated.by_month.size(), 3);
  for (const auto& [place, month] : {std::pair{0, 0}, {1, 5}, {2, 11}}) {
    EXPECT_EQ(simulated.by_month[place].number, month + 1);
    EXPECT_EQ(season.by_month[place].starts, year.by_month[month].starts);
    EXPECT_EQ(season.by_month[place].survival_hours.value,
              year.by_month[month].survival_hours.value);
  }
}

TEST(ColumnScales, ResizeEachColumnOnItsOwn) {
  Parameters p{.paths = 2048, .battery_energy = 3, .scale = 0.5};
  MeasuredSite site = simulated_site(7, 500);
  Parameters scaled = p;
  scaled.column_scales = {2, 0};
  const OutageResult result = outage(with_record(scaled, site));
  site.generation.pop_back();
  p.scale = 1;
  EXPECT_EQ(result.unserved_energy.value, outage(with_record(p, site)).unserved_energy.value);
  const auto simulated = [](const Parameters& own) {
    return outage(on_true_site(own)).unserved_energy.value;
  };
  EXPECT_GT(simulated(scaled), simulated(p));
  scaled.column_scales = {2, 2};
  EXPECT_EQ(simulated(scaled), simulated(p));
}

TEST(OffGrid, NeedsTheLeastCapacityThatKeepsTheUnservedShare) {
  Parameters p{.reliability = 0.98, .charge_efficiency = 0.9};
  p.off_grid = true;
  p.minimum_charge = 0.1;
  p = with_record(p, simulated_site(8, 8760));
  const OutageResult sized = outage(p);
  const auto share_with = [&](double capacity) {
    p.battery_energy = capacity;
    return outage(p).unserved_share.value().value.value();
  };
  EXPECT_LE(share_with(sized.energy_needed.value.value()), 0.02 + 1e-12);
  EXPECT_GT(share_with(0.9999 * sized.energy_needed.value.value()), 0.02);
  p = with_record(p, simulated_site(9, 26'280));
  p.battery_power = sized.recommended.value().battery_power;
  EXPECT_LE(share_with(sized.recommended->battery_energy), 0.02);
  p.scale = 0.05;
  p.battery_power.reset();
  const OutageResult starved = outage(p);
  EXPECT_FALSE(starved.recommended);
  EXPECT_THAT(starved.warnings, Contains(HasSubstr("generates less than it uses")));
}

TEST(Equipment, ThatCannotBeUsedIsRefused) {
  const auto says = [](void (*alter)(Parameters&)) {
    Parameters p = flat_case(1000);
    alter(p);
    return refusal([&] { outage(p); });
  };
  EXPECT_THAT(says([](Parameters& p) { p.start_failure = 1.1; }), HasSubstr("from 0 to 1"));
  EXPECT_THAT(says([](Parameters& p) { p.generators = 9; }), HasSubstr("from 0 to 8"));
  EXPECT_THAT(says([](Parameters& p) { p.months = {"13"}; }), HasSubstr("--months"));
  EXPECT_THAT(says([](Parameters& p) { p.months = {"7"}; }), HasSubstr("no whole outage"));
  EXPECT_THAT(says([](Parameters& p) { p.duration_spread = 2; }), HasSubstr("longest outage"));
  EXPECT_THAT(says([](Parameters& p) { p.duration_spread = NAN; }), HasSubstr("--duration-spread"));
  EXPECT_THAT(says([](Parameters& p) {
                p.duration_hours = p.duration_probabilities = {0.5, 0.4};
              }),
              HasSubstr("sum to 0.9"));
  EXPECT_THAT(says([](Parameters& p) { p.column_scales = {1, 2}; }), HasSubstr("--column-scales"));
  EXPECT_THAT(says([](Parameters& p) { p.off_grid = true; }), HasSubstr("repairs"));
  EXPECT_THAT(says([](Parameters& p) { p.minimum_charge = 2 * (p.initial_charge = 0.2); }),
              HasSubstr("--minimum-charge"));
}

}  // namespace
}  // namespace firmwatt
