// The replay of outages on a record.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <random>

#include "io/results/json.hpp"
#include "tests/site/sites.hpp"
#include "tests/support/refusal.hpp"
#include "validation/reference/plain_outage.hpp"

namespace firmwatt {
namespace {

using testing::HasSubstr;

TEST(Replay, MatchesACaseWorkedOnPaper) {
  // Net loads of 1, 1, -2, 1, 2, 0 kW. The surplus puts 1 kWh back.
  const OutageResult result = outage(with_record({.demand = 2,
                                                  .reliability = 0.5,
                                                  .battery_energy = 2,
                                                  .charge_efficiency = 0.5,
                                                  .duration = 3},
                                                 {{{1, 1, 4, 1, 0, 2}}}));
  EXPECT_EQ(result.starts, 4);
  EXPECT_EQ(result.survival_hours.mean.value, (3 + 3 + 2 + 1) / 4.0);
  EXPECT_EQ(result.survival_hours.min, 1);
  EXPECT_EQ(result.survival[1].estimate.value, 0.75);
  EXPECT_EQ(result.survival_probability.value, 0.5);
  EXPECT_EQ(result.unserved_energy.value, 0.5);
  EXPECT_EQ(result.energy_needed.value, 2);
  EXPECT_EQ(result.power_needed.value, 1);
  EXPECT_EQ(result.whole_record_energy_needed, 4);
  EXPECT_EQ(result.worst_starts.at(0).time, "1970-01-01T02:00");
  EXPECT_FALSE(result.survival_probability.reliable);
}

TEST(Replay, RunsJustTheStartsThatMeetNoGap) {
  std::seed_seq seeds{17};
  std::mt19937_64 random(seeds);
  for (int round = 0; round < 40; ++round) {
    const std::size_t rows = 150 + random() % 1200;
    const std::size_t steps = 1 + random() % (round % 4 == 0 ? 140 : 9);
    MeasuredSite site = simulated_site(round, rows);
    for (std::size_t gaps = steps > 9 ? 0 : random() % 40; gaps > 0; --gaps)
      site.load[random() % rows] = NAN;
    if (round % 5 == 1) site.load.back() = NAN;
    Parameters p{.battery_power = 1.2,
                 .battery_energy = 2,
                 .charge_efficiency = 0.9,
                 .discharge_efficiency = 0.8,
                 .initial_charge = 0.6,
                 .duration = static_cast<double>(steps),
                 .wrap = round % 2 == 1,
                 .scale = 0.5,
                 .generator_power = 0.3,
                 .fuel = 0.45,
                 .fuel_slope = round % 3 * 0.2,
                 .fuel_intercept = 0.1};
    p = with_record(p, site);
    const PathFigures found = per_path("outage", p);
    std::vector<double> expected;
    const std::size_t possible = p.wrap ? rows : rows - steps + 1;
    for (std::size_t start = 0; start < possible; ++start) {
      std::vector<double> net;
      for (std::size_t row = start; row < start + steps; ++row)
        net.push_back(site.load[row % rows] -
                      0.5 * (site.generation[0][row % rows] + site.generation[1][row % rows]));
      if (std::ranges::any_of(net, [](double value) { return std::isnan(value); })) continue;
      const validation::PlainOutage plain = validation::plain_outage(p, net, 1);
      expected.insert(expected.end(),
                      {static_cast<double>(start), plain.survival_hours, plain.unserved_energy,
                       plain.energy_needed, plain.power_needed});
    }
    ASSERT_THAT(found.values, testing::Pointwise(testing::DoubleNear(1e-10), expected)) << round;
    EXPECT_EQ(outage(p).starts_left_out, possible - expected.size() / found.names.size());
  }
}

TEST(Replay, GivesTheSameBitsHoweverTheWorkIsSplit) {
  const Parameters p =
      with_record({.reliability = 0.9, .battery_energy = 5, .scale = 0.5}, simulated_site(1, 5000));
  const Json first = results_json(outage(p, {.threads = 1}));
  EXPECT_EQ(results_json(outage(p, {.threads = 3, .backend = Backend::kTbb})), first);
  // The second case reads the first one's tallies, and has run none of the starts itself.
  const std::vector<SweepCase> cases = sweep("outage", p, {"reliability=0.5,0.9"});
  EXPECT_EQ(results_json(cases[1].outage.value()), first);
  EXPECT_EQ(cases[1].parameters.paths, 5000 - 23);
}

TEST(Replay, SplitsItsStartsByMonthAndHour) {
  const Parameters p =
      with_record({.battery_energy = 4, .scale = 0.5}, simulated_site(2, 70 * std::size_t{24}));
  const OutageResult result = outage(p);
  const PathFigures paths = per_path("outage", p);
  const auto mean_where = [&](auto is_member) {
    double sum = 0;
    double count = 0;
    for (std::size_t i = 0; i < paths.values.size(); i += paths.names.size()) {
      if (!is_member(paths.values[i])) continue;
      sum += paths.values[i + 1];
      ++count;
    }
    return sum / count;
  };
  ASSERT_EQ(result.by_month.size(), 3);
  EXPECT_EQ(result.by_month[1].name, "Feb");
  EXPECT_EQ(result.by_month[1].starts, 28 * 24);
  EXPECT_NEAR(result.by_month[1].survival_hours.value.value(),
              mean_where([](double hour) { return hour >= 31 * 24 && hour < 59 * 24; }), 1e-12);
  EXPECT_NEAR(result.by_hour.at(17).survival_hours.value.value(),
              mean_where([](double hour) { return std::fmod(hour, 24) == 17; }), 1e-12);
}

TEST(Replay, MarksASizeThatTheRecordIsTooShortFor) {
  Parameters p = with_record({.reliability = 0.999}, simulated_site(3, 8760));
  OutageResult result = outage(p);
  EXPECT_FALSE(result.energy_needed.reliable);
  EXPECT_FALSE(result.energy_needed.ci95[1]);
  EXPECT_THAT(result.warnings,
              testing::Contains(HasSubstr("too short for a reliability of 99.9%")));
  p.reliability = 0.9;
  result = outage(p);
  EXPECT_TRUE(result.energy_needed.reliable);
  EXPECT_THAT(result.warnings, testing::IsEmpty());
}

TEST(Replay, FindsThatABatterysSizeLeavesTheSizeNeededAsItIs) {
  const Parameters small =
      with_record({.reliability = 0.9, .battery_energy = 4, .scale = 0.5}, simulated_site(4, 8760));
  Parameters large = small;
  large.battery_energy = 6;
  const std::vector<ComparedCase> cases = compare("outage", {{small}, {large}}, {});
  EXPECT_EQ(cases[1].verdicts.at("survival_probability").word, "better");
  EXPECT_EQ(cases[1].verdicts.at("energy_needed").word, "same");
}

TEST(Replay, RefusesWhatItCannotRun) {
  const MeasuredSite site = simulated_site(5, 100);
  const auto refused = [&](Parameters p) {
    return refusal([&] { outage(with_record(std::move(p), site)); });
  };
  EXPECT_THAT(refusal([] { outage({}); }), HasSubstr("needs measured generation"));
  EXPECT_THAT(refused({.duration = 101}), HasSubstr("past the record"));
  EXPECT_THAT(refused({.duration = 101, .wrap = true}), HasSubstr("past the record"));
  EXPECT_THAT(refused({.duration = 2.5}), HasSubstr("not a whole number of steps"));
  EXPECT_THAT(refused({.duration = NAN}), HasSubstr("--duration"));
  EXPECT_THAT(refused({.fuel = 3}), HasSubstr("--generator-power"));
  EXPECT_THAT(refused({.generator_power = 1, .fuel = 3}), HasSubstr("--fuel-slope"));
  EXPECT_THAT(refusal([&] { trace_outage(with_record({}, site), 77); }),
              HasSubstr("starts 0 to 76"));
  EXPECT_THAT(refusal([&] { with_record({}, {{{1, 2}, {1}}}); }), HasSubstr("need as many times"));
  Parameters p = with_record({}, site);
  p.record_breaks = {0, 0, 0, 500, 0, 1};
  EXPECT_THAT(refusal([&] { outage(p); }), HasSubstr("--record-breaks"));
}

TEST(Replay, WrapsTheWholeRecordToo) {
  // The worst stretch runs over the join, so every start is tried here by plain bookkeeping.
  for (const bool has_generator : {false, true}) {
    MeasuredSite site = simulated_site(3, 240);
    for (const std::size_t row : {0, 1, 2, 237, 238, 239}) site.load[row] += 6;
    Parameters p{.battery_power = 9, .battery_energy = 1, .charge_efficiency = 0.8, .duration = 2};
    if (has_generator) p.generator_power = 0.5;
    p = with_record(p, site);
    p.wrap = true;
    std::vector<double> net;
    net.reserve(480);
    for (std::size_t i = 0; i < 480; ++i)
      net.push_back(p.record_load[i % 240] - p.record_generation[i % 240]);
    std::vector<double> needs;
    needs.reserve(240);
    for (std::size_t start = 0; start < 240; ++start)
      needs.push_back(
          validation::plain_outage(p, std::span(net).subspan(start, 240), 1).energy_needed);
    EXPECT_GT(std::ranges::max(needs), needs[0] + 5);
    EXPECT_NEAR(outage(p).whole_record_energy_needed.value(), std::ranges::max(needs), 1e-9);
  }
}

TEST(Replay, RunsOutagesOfVeryManySteps) {
  const MeasuredSite site{{std::vector(100'010, 0.0)}, {}, 1.0 / 64};
  const OutageResult result =
      outage(with_record({.demand = 1, .battery_energy = 1500, .duration = 100'000.0 / 64}, site));
  EXPECT_EQ(result.survival[95'999].estimate.value, 1);
  EXPECT_EQ(result.survival[96'000].estimate.value, 0);
}

TEST(Replay, GivesADifferenceFromAConstantTheErrorOfTheFigure) {
  Parameters large = with_record({.battery_energy = 1000, .scale = 0.7}, simulated_site(1, 8760));
  Parameters small = large;
  small.battery_energy = 5;
  const ComparedCase found = compare("outage", {{large}, {small}})[1];
  for (const char* name : {"survival_probability", "survival_hours_mean", "unserved_energy",
                           "survival_20", "by_month_Dec_survival_hours"}) {
    const double error = found.figures.at(name).std_error.value();
    EXPECT_GT(error, 0) << name;
    EXPECT_NEAR(found.differences.at(name).std_error.value(), error, 1e-12) << name;
  }
}

TEST(Replay, HasDifferencesThatCoverTheTruth) {
  constexpr int kRecords = 100;
  const auto differences = [](double duration, const MeasuredSite& site) {
    const Parameters base = with_record({.reliability = 0.9,
                                         .battery_energy = duration > 24 ? 14 : 2.5,
                                         .duration = duration,
                                         .scale = 0.7},
                                        site);
    std::vector<Contender> cases(4, {base});
    cases[1].parameters.battery_energy = *base.battery_energy * 1.05;
    cases[2].parameters.scale = 0.75;
    cases[3].parameters.scale = 2;
    std::vector<Estimate> found;
    const std::vector<ComparedCase> compared = compare("outage", cases);
    for (std::size_t i = 1; i < cases.size(); ++i) {
      for (const char* name : {"survival_probability", "survival_hours_mean", "unserved_energy",
                               "energy_needed", "power_needed"})
        found.push_back(compared[i].differences.at(name));
    }
    return found;
  };
  const MeasuredSite ages = simulated_site(kRecords, std::size_t{100} * 8760);
  for (const double duration : {4, 72}) {
    const std::vector<Estimate> truth = differences(duration, ages);
    std::vector<int> covered(truth.size());
    for (int record = 0; record < kRecords; ++record) {
      const std::vector<Estimate> found = differences(duration, simulated_site(record, 8760));
      for (std::size_t i = 0; i < truth.size(); ++i)
        covered[i] +=
            found[i].ci95[0] <= truth[i].value && truth[i].value <= found[i].ci95[1] ? 1 : 0;
    }
    RecordProperty("covered_" + std::to_string(duration), testing::PrintToString(covered));
    EXPECT_THAT(covered, testing::Each(testing::Ge(0.9 * kRecords))) << duration;
  }
}

/// 95% intervals must hold the truth in at least 90% of 200 records, which is three standard errors
/// below 95%. The truth is that of 150 more years of the same model.
TEST(Replay, HasIntervalsThatCoverTheTruth) {
  constexpr int kRecords = 200;
  const MeasuredSite ages = simulated_site(kRecords, std::size_t{150} * 8760);
  for (const double duration : {4, 72}) {
    const Parameters base{.reliability = duration > 24 ? 0.9 : 0.95,
                          .battery_energy = duration > 24 ? 14 : 2.5,
                          .duration = duration,
                          .scale = 0.7};
    const OutageResult truth = outage(with_record(base, ages));
    const auto figures = [](const OutageResult& result) {
      return std::array{
          result.survival_probability, result.survival_hours.mean,
          result.unserved_energy,      result.energy_needed,
          result.power_needed,         result.survival[result.survival.size() / 2].estimate};
    };
    std::array<int, 6> covered{};
    int bounded = 0;
    for (int record = 0; record < kRecords; ++record) {
      const OutageResult found =
          outage(with_record(base, simulated_site(record, 8760)), {.threads = 1});
      bounded += found.energy_needed.reliable ? 1 : 0;
      for (std::size_t i = 0; i < covered.size(); ++i) {
        const auto [low, high] = figures(found)[i].ci95;
        const double value = figures(truth)[i].value.value();
        covered[i] += low.value() <= value && value <= high.value_or(HUGE_VAL) ? 1 : 0;
      }
    }
    EXPECT_THAT(covered, testing::Each(testing::Ge(0.9 * kRecords))) << duration;
    EXPECT_GT(bounded, 0.9 * kRecords) << duration;
  }
}

}  // namespace
}  // namespace firmwatt
