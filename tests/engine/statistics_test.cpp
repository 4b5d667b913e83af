#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "engine/statistics/estimates.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

Tally tally_of(std::span<const double> values, double centre = 0) {
  Tally tally({.moments = kMaxMoment, .quantiles = true, .event_below = 0}, centre);
  tally.add_block(values, 0);
  return tally;
}

TEST(ExactSum, LosesNothingInAnyOrder) {
  std::mt19937_64 engine(1);
  std::vector<double> terms{-0.375};
  for (int i = 0; i < 2000; ++i) {
    terms.push_back(
        std::ldexp(static_cast<double>(engine() >> 11), static_cast<int>(engine() % 2040) - 1074));
    terms.push_back(-terms.back());
  }
  std::shuffle(terms.begin(), terms.end(), engine);
  std::array<ExactSum, 2> halves;
  for (const double term : terms) halves[engine() % 2].add(term);
  halves[0].merge(halves[1]);
  EXPECT_EQ(halves[0].value(), -0.375);
}

TEST(Tally, KeepsATinyVarianceBesideAHugeMean) {
  const std::vector<double> values{1e15 + 1, 1e15 + 2, 1e15 + 6};
  EXPECT_DOUBLE_EQ(*estimate_variance(tally_of(values, values[1])).value, 7);
}

TEST(Tally, CountsPastTwoToThe32AndKeepsTheFirstOfTiedExtremes) {
  const std::vector<double> values{-1, 3, -1, 3};
  Tally tally({.moments = kMaxMoment, .quantiles = true, .event_below = 0}, 0);
  tally.add_block(values, 1ULL << 40);
  for (int i = 0; i < 32; ++i) tally.merge(tally);
  EXPECT_EQ(tally.count(), 1ULL << 34);
  EXPECT_EQ(tally.events(), 1ULL << 33);
  EXPECT_EQ(tally.min().path, 1ULL << 40);
  EXPECT_EQ(estimate_mean(tally).value, 1);
  EXPECT_NEAR(*estimate_mean(tally).std_error, 0x1p-16, 1e-12);
  EXPECT_NEAR(*estimate_quantile(tally.bins(), 0.75).value, 3, 3e-3);
  tally.merge(tally_of(values));
  EXPECT_EQ(tally.max().path, 1);
}

TEST(Tally, RefusesToPassOnAnInfinity) {
  EXPECT_THROW(estimate_mean(tally_of(std::vector{1.0, HUGE_VAL})), InputError);
}

TEST(Quantiles, AreWithinATenthOfAPercentFarIntoTheTails) {
  std::mt19937_64 engine(1);
  std::cauchy_distribution<double> law(0, 1e-3);
  std::vector<double> values(1 << 18);
  for (double& value : values) value = law(engine);
  const auto bins = tally_of(values).bins();
  std::ranges::sort(values);
  for (const std::size_t rank : {1, 2, 26, 2621, 131'072, 200'000, 262'140, 262'144}) {
    const Estimate estimate =
        estimate_quantile(bins, (static_cast<double>(rank) - 0.5) / (1 << 18));
    EXPECT_NEAR(*estimate.value / values[rank - 1], 1, 1e-3) << rank;
    EXPECT_LE(estimate.ci95[0].value_or(-HUGE_VAL), values[rank - 1]);
    EXPECT_GE(estimate.ci95[1].value_or(HUGE_VAL), values[rank - 1]);
  }
  EXPECT_FALSE(estimate_quantile(bins, 1e-6).ci95[0]);
}

// The law 2 - sqrt(4u), a triangle, is skewed and far from the normal in kurtosis.
TEST(Estimates, HaveIntervalsThatCoverTheTruth95PercentOfTheTime) {
  constexpr int kRuns = 1000;
  const std::array truths{2.0 / 3, std::sqrt(2.0) / 3, 2 * std::sqrt(2.0) / 5,
                          -0.6,    2 - std::sqrt(0.4), 0.25};
  std::array<int, truths.size()> covered{};
  std::mt19937_64 engine(1);
  std::vector<double> values(2000);
  for (int run = 0; run < kRuns; ++run) {
    for (double& value : values) value = 2 - std::sqrt(0x1p-62 * static_cast<double>(engine()));
    const Tally tally = tally_of(values);
    const auto above_one = std::ranges::count_if(values, [](double value) { return value > 1; });
    const std::array estimates{estimate_mean(tally),
                               estimate_std(tally),
                               estimate_skewness(tally),
                               estimate_excess_kurtosis(tally),
                               estimate_quantile(tally.bins(), 0.9),
                               estimate_probability(above_one, values.size())};
    for (std::size_t i = 0; i < truths.size(); ++i) {
      covered[i] += estimates[i].ci95[0] <= truths[i] && truths[i] <= estimates[i].ci95[1] ? 1 : 0;
    }
  }
  for (const int count : covered)
    EXPECT_NEAR(count, 0.95 * kRuns, 4 * std::sqrt(kRuns * 0.95 * 0.05));
}

TEST(Estimates, BoundAProbabilityAtAnyCount) {
  // A count of 3 has the Poisson limits 0.6187 and 8.767.
  for (const std::uint64_t trials : {1'000'000ULL, 1'000'000'000'000ULL}) {
    const Estimate estimate = estimate_probability(3, trials);
    EXPECT_NEAR(*estimate.ci95[0] * static_cast<double>(trials), 0.6187, 1e-3);
    EXPECT_NEAR(*estimate.ci95[1] * static_cast<double>(trials), 8.767, 1e-3);
  }
}

}  // namespace
}  // namespace firmwatt
