// The site model as a generator, and its fit.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>
#include <numeric>

#include "analysis/backtest/site_backtest.hpp"
#include "analysis/site/fitted_site.hpp"
#include "tests/site/sites.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/variants.hpp"
#include "validation/reference/gaussian.hpp"
#include "validation/reference/plain_equipment.hpp"

namespace firmwatt {
namespace {

/// The sun alone, from 03:00 through several nights and past a tile's end.
Parameters sunny_days(Parameters p) {
  p.process = Process::kSite;
  p.site_model = validation::plain_site_model(1, false);
  p.start_hour = 3;
  p.horizon = static_cast<double>(p.steps = 150);
  p.demand = 1.5;
  return p;
}

class SiteVariant : public EveryVariant {};
INSTANTIATE_TEST_SUITE_P(, SiteVariant, all_variants(), variant_name);

TEST_P(SiteVariant, GivesExactlyNothingAtNight) {
  const Parameters p = in_variant(sunny_days({.paths = 70, .capacity = 3}));
  const std::vector<double> power = paths(p, execution());
  double greatest = 0;
  for (std::size_t i = 0; i < power.size(); ++i) {
    const std::size_t hour = (i % (p.steps + 1) + 3) % 24;
    ASSERT_TRUE(hour > 6 && hour < 18 ? power[i] >= 0 : power[i] == 0) << i;
    greatest = std::max(greatest, power[i]);
  }
  EXPECT_EQ(greatest, 3);
}

TEST_P(SiteVariant, HedgesAPowerThatIsOftenZero) {
  for (const Contract contract : {Contract::kDeficit, Contract::kFull}) {
    const Parameters p = in_variant(sunny_days({.sigma = 0.2, .contract = contract, .paths = 70}));
    const std::vector<double> power = paths(p, execution());
    const PathFigures found = per_path("hedge", p, execution());
    for (std::size_t path = 0; path < p.paths; ++path) {
      const double* row = &power[path * (p.steps + 1)];
      // With no generation, the whole demand is sure to be due.
      double portfolio = p.demand;
      for (std::size_t k = 0; k < p.steps; ++k) {
        const double width = p.sigma * std::sqrt(static_cast<double>(p.steps - k));
        const double score = std::log(p.demand / row[k]) / width - width / 2;
        const double sold =
            contract == Contract::kDeficit
                ? validation::gaussian_cdf(score)
                : std::exp(-score * score / 2) / (width * std::sqrt(2 * std::numbers::pi));
        portfolio -= sold * (row[k + 1] - row[k]);
      }
      const double last = row[p.steps];
      const double due =
          last >= p.demand ? 0 : p.demand - (contract == Contract::kDeficit ? last : 0);
      ASSERT_NEAR(found.values[path * found.names.size()], portfolio - due,
                  by_precision(1e-9, 5e-4));
    }
  }
}

TEST_P(SiteVariant, KeepsEveryPolicyFiniteWithNoPower) {
  for (const Policy policy :
       {Policy::kPaper, Policy::kWhalleyWilmott, Policy::kStatic, Policy::kTable}) {
    Parameters p = in_variant(
        sunny_days({.paths = 64, .whole_blocks = true, .exchange_loss = 0.01, .policy = policy}));
    p.holding_hours = {0};
    p.holding_powers = {0.1, 1, 1.2, 5};
    p.holding_units = {-1, -0.6, -0.5, 0};
    const HedgeResult result = hedge(p, execution());
    EXPECT_EQ(result.initial.portfolio, p.demand);
    EXPECT_LT(std::abs(result.error.mean.value.value()), 100);
  }
}

TEST_P(SiteVariant, ServesTheNightFromTheReservesBattery) {
  const Parameters p = in_variant(sunny_days({.mu = 0.05,
                                              .interval_steps = 2,
                                              .paths = 40,
                                              .battery_power = 1.4,
                                              .battery_energy = 30,
                                              .surplus = Surplus::kAbsorb}));
  const std::vector<double> power = paths(p, execution());
  double unserved = 0;
  for (std::size_t path = 0; path < p.paths; ++path)
    unserved += validation::plain_battery_path(
                    p, std::span(power).subspan(path * (p.steps + 1), p.steps + 1))
                    .unserved;
  EXPECT_NEAR(reserve(p, execution()).unserved_energy.value.value(), unserved / 40,
              by_precision(1e-8, 1e-2));
  // From no power the controller expects none, and so the battery gives all of the demand.
  const ReserveResult ideal = reserve(in_variant(sunny_days({.paths = 40})), execution());
  EXPECT_EQ(ideal.loss_of_load_hours.value, 0);
  EXPECT_NEAR(ideal.battery_energy.value.value(), 150 * 1.5, by_precision(1e-9, 1e-3));
}

TEST(SiteModel, GivesTheSameBitsOnAnyThreadsAndInstructionSet) {
  for (const Precision precision : {Precision::kF64, Precision::kF32}) {
    const Parameters p = on_true_site({.paths = 3000,
                                       .precision = precision,
                                       .battery_energy = 20,
                                       .duration = 140,
                                       .scale = 0.7});
    const Parameters days = sunny_days({.paths = 1100, .precision = precision});
    const Json first = results_json(outage(p, {.threads = 1}));
    EXPECT_EQ(results_json(outage(p, {.threads = 3, .backend = Backend::kTbb})), first);
    // A sweep's cases take turns on each batch, which must not mix their paths up.
    EXPECT_EQ(
        results_json(std::get<HedgeResult>(sweep("hedge", days, {"scale=2,1"})[1].result.value())),
        results_json(hedge(days)));
    if (!cpu_has(Isa::kAvx2)) continue;
    EXPECT_EQ(results_json(outage(p, {.isa = Isa::kAvx2})), first);
    EXPECT_EQ(results_json(hedge(days, {.isa = Isa::kAvx2})), results_json(hedge(days)));
  }
}

TEST(SiteModel, CountsEveryStepOfALongOutageExactly) {
  const Parameters p =
      on_true_site({.paths = 600, .battery_energy = 550, .duration = 2500, .scale = 0.4});
  const OutageResult result = outage(p);
  const PathFigures each = per_path("outage", p);
  ASSERT_LT(result.survival_hours.min, 2000);
  ASSERT_GT(result.survival_hours.max, 2100);
  for (const auto& [hours, share] : result.survival) {
    double lasting = 0;
    for (std::size_t i = 1; i < each.values.size(); i += each.names.size())
      lasting += each.values[i] >= hours ? 1 : 0;
    ASSERT_EQ(share.value, lasting / 600) << hours;
  }
  const Trace worst = trace_outage(p, result.worst_path);
  EXPECT_EQ(worst.rows.back().back(), each.values[result.worst_path * each.names.size() + 3]);
}

TEST(SiteModel, CountsEveryPathInItsMonthAndItsHour) {
  const OutageResult result =
      outage(on_true_site({.paths = 140'001, .battery_energy = 1, .duration = 3}));
  for (const std::vector<OutageGroup>& bins : {result.by_month, result.by_hour}) {
    std::uint64_t starts = 0;
    double lasted = 0;
    double hours = 0;
    for (const OutageGroup& bin : bins) {
      starts += bin.starts;
      lasted += static_cast<double>(bin.starts) * bin.survival_probability.value.value();
      hours += static_cast<double>(bin.starts) * bin.survival_hours.value.value();
    }
    EXPECT_EQ(starts, 140'001);
    EXPECT_NEAR(lasted / 140'001, result.survival_probability.value.value(), 1e-12);
    EXPECT_NEAR(hours / 140'001, result.survival_hours.mean.value.value(), 1e-12);
  }
}

TEST(SiteModel, BoundsAShortOutageNoLowerThanALongOne) {
  const OutageResult result = outage(on_true_site({.paths = 16'384, .battery_energy = 9}));
  ASSERT_EQ(result.survival[1].estimate.value, 1);
  ASSERT_LT(result.survival_probability.value, 1);
  for (std::size_t step = 1; step < result.survival.size(); ++step)
    EXPECT_GE(result.survival[step - 1].estimate.ci95[0], result.survival[step].estimate.ci95[0]);
}

TEST(SiteModel, StartsFromAGivenPower) {
  Parameters p = sunny_days({.p0 = 1.1, .paths = 4000, .start_from_p0 = true});
  p.start_hour = 11;
  p.horizon = static_cast<double>(p.steps = 1);
  const auto next_mean = [&] {
    const std::vector<double> power = paths(p);
    return std::accumulate(power.begin(), power.end(), 0.0) / 4000 - power[0];
  };
  EXPECT_EQ(paths(p)[0], 1.1);
  const double after_cloud = next_mean();
  p.p0 = 3.5;
  EXPECT_GT(next_mean(), after_cloud + 1);
  p.p0 = 9;
  EXPECT_THAT(refusal(next_mean), testing::HasSubstr("on 1 Jan 11:00 the site gives from 0 to"));
}

TEST(SiteModel, RefusesADamagedModel) {
  const Parameters whole = on_true_site({.paths = 1});
  const auto refused = [&](std::size_t at, double value) {
    Parameters p = whole;
    p.site_model.resize(std::max(p.site_model.size(), at + 1));
    p.site_model[at] = value;
    return refusal([&] { outage(p); });
  };
  EXPECT_THAT(refused(0, 2), testing::HasSubstr("reads format 1, not 2"));
  EXPECT_THAT(refused(1, 48), testing::HasSubstr("site_model cannot be used"));
  EXPECT_THAT(refused(7, 0.3), testing::HasSubstr("not symmetric"));
  EXPECT_THAT(refused(19, 1), testing::HasSubstr("a persistence"));
  EXPECT_THAT(refused(whole.site_model.size() - 1, 0), testing::HasSubstr("does not rise"));
  EXPECT_THAT(refused(whole.site_model.size(), 0), testing::HasSubstr("numbers to spare"));
  Parameters p = whole;
  p.start_hour = 0;
  p.site_weather = {0, 1, 2};
  EXPECT_THAT(refusal([&] { outage(p); }), testing::HasSubstr("does not belong"));
}

TEST(SiteFit, FindsTheModelThatMadeTheRecord) {
  const MeasuredSite site = simulated_site(1, std::size_t{4} * 8760);
  const FittedSite fitted(site_record(site));
  const SiteModel truth = SiteModel::decode(validation::plain_site_model(2, true));
  // Four years hold about 1,500 independent days, so a correlation has an error of about 0.02.
  for (std::size_t i = 0; i < 3; ++i) {
    EXPECT_EQ(fitted.model.series[i].kind, truth.series[i].kind);
    EXPECT_NEAR(score_correlation(fitted.model, i, (i + 1) % 3),
                score_correlation(truth, i, (i + 1) % 3), 0.08);
  }
  // Each size lies within the interval that the record itself gives, three standard errors wide.
  const Parameters p{.reliability = 0.95, .paths = 100'000, .scale = 0.7};
  const Estimate replayed = outage(with_record(p, site)).energy_needed;
  EXPECT_NEAR(outage(fit_site(p, site)).energy_needed.value.value(),
              outage(on_true_site(p)).energy_needed.value.value(), 3 * replayed.std_error.value());
}

TEST(SiteFit, TakesAConstantLoadAndRefusesAShortRecord) {
  MeasuredSite site = simulated_site(2, std::size_t{20} * 24);
  std::ranges::fill(site.load, 0.75);
  const Trace trace = trace_outage(fit_site({}, site), 0);
  EXPECT_NEAR(trace.rows[5][3].value(), 0.75, 1e-12);
  EXPECT_THAT(refusal([] { fit_site({}, simulated_site(2, 300)); }),
              testing::HasSubstr("too short to fit"));
  site.step_hours = 0.7;
  EXPECT_THAT(refusal([&] { fit_site({}, site); }), testing::HasSubstr("divide a day"));
}

/// With no weather in the sun or the load, the model can only repeat the record.
TEST(SiteFit, KeepsALoadsTimerAndAPlantsStandby) {
  MeasuredSite site{{{}}};
  for (std::size_t row = 0; row < std::size_t{60} * 24; ++row) {
    site.generation[0].push_back(row % 24 == 12 ? 1 : -0.05);
    site.load.push_back(row % 24 == 2 ? 7 : 0.25);
  }
  const Parameters p{.reliability = 0.99, .paths = 4096, .duration = 5};
  const OutageResult result = outage(fit_site(p, site));
  EXPECT_NEAR(result.energy_needed.value.value(), 7 + 4 * 0.25 + 5 * 0.05, 0.02);
  EXPECT_NEAR(result.power_needed.value.value(), 7.05, 0.02);
}

TEST(SiteBacktest, LetsNoLaterRowChangeAnEarlierPrediction) {
  MeasuredSite site = simulated_site(3, 2000);
  const Parameters p{.demand = 0, .paths = 500, .scale = 0.6};
  const SiteBacktest before = backtest_site(site_record(site), {.every = 10}, p, {});
  constexpr std::size_t kChanged = 1700;
  for (std::size_t row = kChanged; row < 2000; ++row) site.generation[1][row] = 9;
  const SiteBacktest after = backtest_site(site_record(site), {.every = 10}, p, {.threads = 1});
  ASSERT_EQ(before.windows.at(0).row, 1400);
  for (std::size_t i = 0; i < before.windows.size(); ++i)
    EXPECT_EQ(after.windows[i].model_energy == before.windows[i].model_energy,
              before.windows[i].row <= kChanged)
        << i;
}

/// The held-out rows are September to November, clear of the made-up turbine's abrupt seasons.
TEST(SiteBacktest, AcceptsATrueModelAndRejectsAPlantThatFades) {
  MeasuredSite site = simulated_site(4, 8760 + std::size_t{334} * 24);
  const SiteWindowRules autumn{.holdout = 0.13, .every = 7};
  const Parameters p{.demand = 0, .paths = 1000, .duration = 12, .scale = 0.7};
  const SiteBacktest sound = backtest_site(site_record(site), autumn, p, {});
  EXPECT_EQ(sound.agreement, Agreement::kConsistent);
  EXPECT_LT(sound.pinball_ratio().value(), 1);
  for (std::size_t row = sound.fitted_rows; row < site.load.size(); ++row) {
    for (std::vector<double>& plant : site.generation) plant[row] *= 0.3;
  }
  EXPECT_EQ(backtest_site(site_record(site), autumn, p, {}).agreement, Agreement::kWorse);
}

}  // namespace
}  // namespace firmwatt
