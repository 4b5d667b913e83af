// The hedge of several plants, against published values and independent simulations.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <nlohmann/json.hpp>
#include <string>
#include <utility>
#include <vector>

#include "io/results/json.hpp"
#include "tests/support/expectations.hpp"
#include "tests/support/variants.hpp"

namespace firmwatt {
namespace {

using testing::HasSubstr;

Parameters listed(std::vector<double> p0, double mu, std::vector<double> sigma, double correlation,
                  Parameters p = {}) {
  p.plant_mu.assign(p0.size(), mu);
  p.plant_p0 = std::move(p0);
  p.plant_sigma = std::move(sigma);
  p.correlation = correlation;
  return p;
}

// The baskets of Krekel, de Kock, Korn and Man (2004), as QuantLib's test suite values them, turned
// into puts by parity.
TEST(Plants, StartFromPublishedValuesAndGainNothingWithoutDrift) {
  struct Case {
    double sigma;
    double last_sigma;
    double correlation;
    double demand;
    double value;
  };
  for (const Case& c : {Case{0.4, 0.4, 0.5, 50, 4.31017605},
                        {0.4, 0.4, 0.5, 100, 28.00736954},
                        {0.4, 0.4, 0.5, 150, 65.16401029},
                        {0.4, 0.4, -0.1, 100, 17.75691633},
                        {0.4, 0.4, 0.8, 100, 32.04122645},
                        {0.05, 1, 0.5, 100, 19.45909498},
                        {0.8, 1, 0.5, 100, 56.77721984}}) {
    const HedgeResult result =
        hedge(listed({25, 25, 25, 25}, 0, {c.sigma, c.sigma, c.sigma, c.last_sigma}, c.correlation,
                     {.steps = 40, .demand = c.demand, .paths = 20'000}));
    EXPECT_NEAR(result.initial.portfolio, c.value, 1e-4 * c.value);
    EXPECT_NEAR(result.initial.portfolio, c.value, 5 * result.pooling.value().quadrature_error);
    EXPECT_TRUE(agrees(result.error.mean, 0)) << c.value;
  }
}

// Each limit is the spread that Curran's policy left, in an independent simulation.
TEST(Plants, AreHedgedNoWorseThanByTheirLeadingFactor) {
  const Parameters grid{.steps = 1000, .paths = 4000, .precision = Precision::kF32};
  const double third = 25.0 / 3;
  for (const auto& [p, limit] :
       {std::pair{listed({third, third, third}, 0.1, {0.3, 0.3, 0.3}, 0, grid), 0.122},
        {listed({third, third, third}, 0.1, {0.3, 0.3, 0.3}, 0.5, grid), 0.146},
        {listed({12, 8, 5}, 0.1, {0.15, 0.3, 0.6}, 0.2, grid), 0.146},
        {listed({14, 11}, 0.1, {0.25, 0.4}, -0.5, grid), 0.310 / 2}}) {
    const Estimate spread = hedge(p).error.std;
    EXPECT_LT(spread.value.value(), limit + 4 * spread.std_error.value()) << limit;
  }
}

TEST(Plants, ThatNearlyCancelAreStillWorthHedging) {
  Parameters p = listed({14, 11}, 0, {0.25, 0.4}, -0.95, {.paths = 1000});
  const double hedged = hedge(p).error.std.value.value();
  p.policy = Policy::kStatic;
  EXPECT_LT(hedged, hedge(p).error.std.value.value() / 5);
}

TEST(Plants, OneInAListGivesTheBitsOfOnePlant) {
  const Parameters p{.steps = 30, .paths = 3000, .whole_blocks = true};
  const Parameters list = listed({25}, 0.1, {0.3}, 0, p);
  EXPECT_EQ(results_json(hedge(list)), results_json(hedge(p)));
  EXPECT_EQ(results_json(reserve(list)), results_json(reserve(p)));
  EXPECT_EQ(paths(list), paths(p));
}

using PlantVariants = EveryVariant;
INSTANTIATE_TEST_SUITE_P(All, PlantVariants, all_variants(), variant_name);

TEST_P(PlantVariants, ThatMoveAsOneAreOnePlant) {
  for (const Sampler sampler : {Sampler::kPlain, Sampler::kAntithetic}) {
    const Parameters one = in_variant({.steps = 261,
                                       .paths = 70,
                                       .exchange_loss = 0.01,
                                       .battery_power = 22,
                                       .sampler = sampler,
                                       .battery_use = true});
    Parameters many = one;
    many.plant_count = 32;
    many.correlation = 1;
    for (const char* study : {"hedge", "reserve"}) {
      const PathFigures expected = per_path(study, one, execution());
      const PathFigures found = per_path(study, many, execution());
      ASSERT_EQ(found.names, expected.names);
      for (std::size_t at = 0; at < found.values.size(); ++at) {
        // Rounding can decide whether a step counts.
        const std::string& name = found.names[at % found.names.size()];
        if (name.find("error") == std::string::npos && name.find("needed") == std::string::npos)
          continue;
        EXPECT_NEAR(found.values[at], expected.values[at], by_precision(1e-7, 0.01)) << name;
      }
    }
  }
}

TEST_P(PlantVariants, ATraceEndsOnTheWorstErrorAndStartsFromTheReportedHoldings) {
  Parameters p = in_variant(listed({14, 11, 30}, 0.1, {0.25, 0.4, 0.3}, -0.4,
                                   {.steps = 131, .paths = 300, .exchange_loss = 0.01}));
  p.plant_roles = {"supply", "both", "units"};
  const HedgeResult result = hedge(p, execution());
  const Trace trace = trace_hedge(p, result.worst_path, execution());
  EXPECT_EQ(trace.rows.back().back(), result.error.min);
  for (const std::size_t plant : {1, 2}) {
    const std::string name = "plant_" + result.plants[plant].name + "_units";
    const auto column = std::ranges::find(trace.columns, name) - trace.columns.begin();
    EXPECT_NEAR(trace.rows[0].at(column).value(), result.plants[plant].generation_units,
                by_precision(1e-9, 1e-4));
  }
  EXPECT_EQ(result.plants[0].generation_units, 0);
}

TEST(Plants, GiveTheSameBitsHoweverTheyRun) {
  for (const Precision precision : {Precision::kF64, Precision::kF32}) {
    Parameters p = listed({14, 11}, 0.1, {0.25, 0.4}, -0.5,
                          {.steps = 70, .paths = 3003, .precision = precision});
    p.unit_correlation = 0.95;
    p.battery_use = true;
    const auto results = [&](const Execution& execution) {
      return Json{results_json(hedge(p, execution)), results_json(reserve(p, execution))};
    };
    const Json expected = results({.threads = 1});
    EXPECT_EQ(results({.threads = 3, .backend = Backend::kTbb}), expected);
    if (cpu_has(Isa::kAvx512)) {
      EXPECT_EQ(results({.isa = Isa::kAvx2}), expected);
    }
  }
}

TEST(Plants, InASweepEqualTheirOwnRuns) {
  const Parameters base{.steps = 40, .paths = 3000};
  const std::vector<SweepCase> cases =
      sweep("hedge", base, {"plant_count=1,2", "unit_correlation=0.9,1"});
  ASSERT_EQ(cases.size(), 4);
  for (const SweepCase& one : cases) {
    EXPECT_EQ(results_json(std::get<HedgeResult>(one.result.value())),
              results_json(hedge(one.parameters)));
  }
}

TEST(Plants, AreEachSeenByAnEvaluator) {
  Parameters p = listed({14, 11, 30}, 0.1, {0.25, 0.4, 0}, 0.3, {.steps = 3, .paths = 4000});
  p.plant_roles = {"both", "supply", "units"};
  const EvaluatorResult result = evaluate({{{"second"}, {"rest"}},
                                           [](const PathBatch& batch) {
                                             for (std::size_t i = 0; i < batch.size(); ++i) {
                                               batch.figure(0)[i] = batch.plant_power(1, 3)[i];
                                               batch.figure(1)[i] =
                                                   batch.power(3)[i] - batch.plant_power(0, 3)[i] -
                                                   batch.figure(0)[i] + batch.plant_power(2, 3)[i];
                                             }
                                           }},
                                          p);
  EXPECT_TRUE(agrees(result.figures[0].mean, 11 * std::exp(0.5)));
  EXPECT_NEAR(result.figures[1].min, 30 * std::exp(0.5), 1e-9);
  EXPECT_NEAR(result.figures[1].max, 30 * std::exp(0.5), 1e-9);
}

TEST(Plants, AreAllocatedByTheirOutputAtTheHorizon) {
  const AllocateResult result =
      allocate(listed({20, 30}, 0.1, {0.2, 0.3}, 0.4, {.horizon = 2, .demand = 0, .paths = 0}));
  const double growth = std::exp(0.4);
  const double first = 400 * growth * std::expm1(0.08);
  const double second = 900 * growth * std::expm1(0.18);
  const double shared = 600 * growth * std::expm1(0.048);
  EXPECT_NEAR(result.optimum.weights[0],
              std::min((second - shared) / (first + second - 2 * shared), 1.0), 1e-12);
  EXPECT_NEAR(result.rivals[0].simulated.variance.exact.value(), (first + second + 2 * shared) / 4,
              1e-9);
}

TEST(Plants, WeightsAreSharesOfThem) {
  const Parameters grid{.steps = 20, .paths = 500};
  Parameters shared = listed({40, 7, 20}, 0.1, {0.3, 0.5, 0.2}, 0.3, grid);
  shared.weights = {0.5, 0, 0.25};
  EXPECT_EQ(results_json(reserve(shared)),
            results_json(reserve(listed({20, 5}, 0.1, {0.3, 0.2}, 0.3, grid))));
}

TEST(Plants, BadInputAndOptionsThatDoNotExtendAreNamed) {
  using Change = std::function<void(Parameters&)>;
  const std::vector<std::pair<Change, std::string>> faults{
      {[](auto& p) { p.correlation = -0.6; }, "give at least -0.5"},
      {[](auto& p) { p.plant_correlations = {1, 0.9, -0.9, 0.9, 1, 0.9, -0.9, 0.9, 1}; },
       "not positive semidefinite"},
      {[](auto& p) { p.plant_correlations = {1, 0.5, 0, 0.4, 1, 0, 0, 0, 1}; }, "not symmetric"},
      {[](auto& p) { p.plant_correlations = {1, 0, 0, 0, 4, 0, 0, 0, 1}; }, "on its diagonal"},
      {[](auto& p) { p.plant_correlations = {1, 2, 0, 2, 1, 0, 0, 0, 1}; }, "from -1 to 1"},
      {[](auto& p) {
         p.plant_correlations = {1, 0, 0, 1};
       },
       "3 plants need 9"},
      {[](auto& p) { p.plant_roles.assign(3, "units"); }, "no plant supplies"},
      {[](auto& p) { p.plant_roles.assign(3, "sells"); }, "no role 'sells'"},
      {[](auto& p) { p.plant_names.assign(3, "a"); }, "a name of its own"},
      {[](auto& p) {
         p.weights = {1, -1, 1};
       },
       "negative"},
      {[](auto& p) { p.process = Process::kJump; }, "jump"},
      {[](auto& p) { p.capacity = 40; }, "capacity"},
      {[](auto& p) { p.sampler = Sampler::kSobol; }, "sobol"},
      {[](auto& p) { p.control_variates = true; }, "--control-variates"},
      {[](auto& p) { p.contract = Contract::kFull; }, "--contract"},
      {[](auto& p) { p.policy = Policy::kWhalleyWilmott; }, "whalley-wilmott"},
      {[](auto& p) { p.policy_sigma = 0.4; }, "--policy-sigma"},
      {[](auto& p) { p.whole_blocks = true; }, "--whole-blocks"},
      {[](auto& p) { p.band = 0.1; }, "--band"},
      {[](auto& p) { p.importance = true; }, "--importance"}};
  for (const auto& [change, cause] : faults) {
    Parameters p{.paths = 1, .plant_count = 3};
    change(p);
    EXPECT_THAT(refusal([&] { hedge(p); }), HasSubstr(cause));
  }
}

}  // namespace
}  // namespace firmwatt
