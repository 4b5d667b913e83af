// The recommended battery, tested by following the recommendation.
#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <memory>
#include <random>
#include <string>
#include <vector>

#include "tests/site/sites.hpp"

namespace firmwatt {
namespace {

using testing::HasSubstr;

OutageResult with_battery(Parameters p, const BatterySize& size) {
  p.battery_energy = size.battery_energy;
  p.battery_power = size.battery_power;
  return outage(p, {.threads = 1});
}

Parameters random_equipment(std::mt19937_64& random) {
  const auto between = [&](double low, double high) {
    return low + (high - low) * static_cast<double>(random() >> 11) * 0x1p-53;
  };
  Parameters p{.reliability = between(0.5, 0.95),
               .charge_efficiency = between(0.6, 1),
               .discharge_efficiency = between(0.6, 1),
               .initial_charge = std::min(between(0.2, 1.8), 1.0),
               .duration = std::ceil(between(0, 60)),
               .scale = between(0.1, 3)};
  if (random() % 2 == 0) p.battery_power = between(0, 1);
  if (random() % 3 == 0) p.generator_power = between(0.1, 1);
  if (p.generator_power && random() % 2 == 0) {
    p.fuel = between(0.5, 4);
    p.fuel_slope = 0.3;
  }
  return p;
}

TEST(Recommendation, ReachesTheReliabilityOnItsOwnRecord) {
  std::mt19937_64 random(1);
  int recommended = 0;
  for (int trial = 0; trial < 120; ++trial) {
    SCOPED_TRACE(trial);
    MeasuredSite site = simulated_site(trial, 4000);
    Parameters p = random_equipment(random);
    if (trial % 4 == 0) site.load.clear();
    p.demand = 0.6;
    if (trial % 5 == 0) site.generation[0][1000 + trial] = std::nan("");
    p = with_record(p, site);
    p.wrap = trial % 2 == 0;
    for (std::size_t row = 0; trial % 7 == 0 && row < p.record_generation.size(); ++row)
      p.record_charge.push_back(static_cast<double>(10 + row % 24));
    const OutageResult result = outage(p, {.threads = 1});
    EXPECT_NE(result.recommended.has_value(), result.why_not_recommended.has_value());
    if (result.best_supported) {
      p.reliability = result.best_supported->reliability;
      EXPECT_EQ(outage(p).recommended.value().battery_energy,
                result.best_supported->size.battery_energy);
    } else if (!result.recommended) {
      continue;
    }
    recommended += result.recommended ? 1 : 0;
    const BatterySize size = result.recommended ? *result.recommended : result.best_supported->size;
    EXPECT_GE(with_battery(p, size).survival_probability.value, p.reliability);
  }
  EXPECT_GT(recommended, 80);
}

TEST(Recommendation, ReachesTheReliabilityOnAModel) {
  std::mt19937_64 random(2);
  for (int trial = 0; trial < 8; ++trial) {
    Parameters p = on_true_site(random_equipment(random));
    // Some runs have more paths than the search takes.
    p.paths = trial % 2 == 0 ? 3000 : 12'000;
    if (trial % 3 == 0) p.start_hour = 24 * 30 * trial + 17;
    if (trial > 4) p.precision = Precision::kF32;
    EXPECT_GE(with_battery(p, outage(p).recommended.value()).survival_probability.value,
              p.reliability)
        << trial;
  }
}

TEST(Recommendation, CountsTheRoomThatTheSunRefills) {
  // Three hours in four have a surplus, and an outage that starts in the fourth needs 1 kWh at
  // once. The other starts fill the battery first.
  MeasuredSite site{{{}}};
  for (int hour = 0; hour < 4000; ++hour) site.generation[0].push_back(hour % 4 == 0 ? 0 : 3);
  Parameters p = with_record({.demand = 1, .initial_charge = 0.5, .duration = 4}, site);
  for (const auto& [reliability, capacity] : {std::pair{0.6, 1.0}, {0.9, 2.0}}) {
    p.reliability = reliability;
    const BatterySize size = outage(p).recommended.value();
    EXPECT_EQ(size.battery_energy, capacity);
    EXPECT_EQ(size.battery_power, 1);
  }
}

TEST(Recommendation, SaysWhyThereIsNone) {
  const MeasuredSite site = simulated_site(1, 8760);
  const OutageResult rare = outage(with_record({.reliability = 0.9999}, site));
  EXPECT_THAT(rare.why_not_recommended.value(), HasSubstr("too short to size one for 99.99%"));
  EXPECT_EQ(rare.best_supported.value().reliability, 0.98);
  EXPECT_THAT(outage(with_record({.reliability = 0.9, .initial_charge = 0}, site))
                  .why_not_recommended.value(),
              HasSubstr("too little charge"));

  const MeasuredSite days{{std::vector(400, 1.0)}, std::vector(400, 0.5), 24};
  const OutageResult daily = outage(with_record({.reliability = 0.9, .battery_energy = 0}, days));
  EXPECT_THAT(daily.why_not_recommended.value(), HasSubstr("too long to show a night"));
  EXPECT_FALSE(daily.best_supported);
  EXPECT_FALSE(daily.survival_probability.reliable);
  EXPECT_FALSE(daily.energy_needed.reliable);
  EXPECT_FALSE(daily.energy_needed.ci95[1]);
}

/// Hourly generation over many years, from the public data.
class ManyYears : public testing::Test {
 protected:
  void SetUp() override {
    const char* data = std::getenv("FIRMWATT_DATA_DIR");  // NOLINT(concurrency-mt-unsafe)
    if (data == nullptr) GTEST_SKIP() << "set FIRMWATT_DATA_DIR to run the tests on public data";
    folder_ = data;
  }

  [[nodiscard]] std::map<int, std::vector<double>> years_of(const std::string& name) const {
    const std::string command = "gzip -dc '" + folder_ + "/years/" + name + ".csv.gz'";
    // NOLINTNEXTLINE(bugprone-command-processor): the shell only unpacks the test's own data.
    const std::unique_ptr<FILE, int (*)(FILE*)> pipe(popen(command.c_str(), "r"), pclose);
    std::map<int, std::vector<double>> years;
    for (std::array<char, 100> line{}; fgets(line.data(), line.size(), pipe.get()) != nullptr;) {
      const std::string text = line.data();
      if (!text.starts_with("time"))
        years[std::stoi(text)].push_back(std::stod(text.substr(text.find(',') + 1)));
    }
    return years;
  }

 private:
  std::string folder_;
};

TEST_F(ManyYears, ABatteryFromOneYearServesTheOthers) {
  for (const auto& [name, scale] : {std::pair{"bahraich_pv", 8.0}, {"horns_rev_wind", 4.0}}) {
    const std::map<int, std::vector<double>> years = years_of(name);
    for (const auto& [duration, reliability] :
         {std::pair{24.0, 0.9}, {24.0, 0.95}, {72.0, 0.9}, {72.0, 0.95}}) {
      SCOPED_TRACE(testing::Message() << name << ", " << duration << " h, " << reliability);
      const Parameters base{
          .demand = 1, .reliability = reliability, .duration = duration, .scale = scale};
      std::vector<double> excess;
      double served = 0;
      for (const auto& [year, generation] : years) {
        const OutageResult own = outage(with_record(base, {{generation}}));
        if (!own.recommended) continue;
        EXPECT_TRUE(own.energy_needed.reliable);
        MeasuredSite others{{{}}};
        for (const auto& [other, hours] : years) {
          std::vector<double>& joined = others.generation[0];
          if (other != year) joined.insert(joined.end(), hours.begin(), hours.end());
        }
        const OutageResult tried = with_battery(with_record(base, others), *own.recommended);
        served += tried.survival_probability.value >= reliability ? 1 : 0;
        const double needed = outage(with_record(base, others)).energy_needed.value.value();
        excess.push_back(own.recommended->battery_energy / needed);
      }
      EXPECT_GE(excess.size(), years.size() * 4 / 5);
      EXPECT_GE(served, 0.85 * static_cast<double>(excess.size()));
      std::ranges::sort(excess);
      const double median = (excess[(excess.size() - 1) / 2] + excess[excess.size() / 2]) / 2;
      EXPECT_LE(median, 1.35);
    }
  }
}

TEST_F(ManyYears, ThePowerIsEnoughToRecharge) {
  MeasuredSite site{{{}}};
  for (const auto& year : years_of("bahraich_pv"))
    site.generation[0].insert(site.generation[0].end(), year.second.begin(), year.second.end());
  Parameters p = with_record({.demand = 1, .reliability = 0.99, .duration = 72, .scale = 8}, site);
  const OutageResult result = outage(p);
  EXPECT_NEAR(result.energy_needed.value.value(), 24.2, 0.1);
  EXPECT_EQ(result.power_needed.value, 1);
  EXPECT_NEAR(with_battery(p, {24.25, 1}).survival_probability.value.value(), 0.79, 0.01);
  EXPECT_NEAR(result.recommended.value().battery_power, 3, 0.7);
  EXPECT_GE(with_battery(p, result.recommended.value()).survival_probability.value, 0.99);
}

}  // namespace
}  // namespace firmwatt
