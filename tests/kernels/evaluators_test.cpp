// The evaluators against plain long-double code on the same random words.
#include "firmwatt/firmwatt.hpp"
#include "tests/kernels/plain_draws.hpp"
#include "tests/support/variants.hpp"

namespace firmwatt {
namespace {

using Evaluators = EveryVariant;
INSTANTIATE_TEST_SUITE_P(All, Evaluators, all_variants(), variant_name);

long double plain_hedge_error(const Parameters& p, const std::vector<long double>& power) {
  const bool full = p.contract == Contract::kFull;
  long double portfolio = 0;
  for (std::size_t k = 0; k < p.steps; ++k) {
    const long double width =
        p.sigma * std::sqrt(static_cast<long double>(p.horizon) * (p.steps - k) / p.steps);
    const long double upper = std::log(p.demand / power[k]) / width + width / 2;
    const long double density =
        std::exp(-upper * upper / 2) / std::sqrt(2 * std::numbers::pi_v<long double>);
    const long double units =
        full ? -p.demand * density / (power[k] * width) : -plain::cdf(upper - width);
    if (k == 0) portfolio = p.demand * plain::cdf(upper) + (full ? 0 : units * power[0]);
    portfolio += units * (power[k + 1] - power[k]);
  }
  if (power.back() >= p.demand) return portfolio;
  return portfolio - (full ? p.demand : p.demand - power.back());
}

TEST_P(Evaluators, HedgeErrorOfEachPathKeepsItsStatedAccuracy) {
  const std::vector<Parameters> scenarios{{},
                                          {.steps = 1},
                                          {.steps = 65},
                                          {.steps = 5001},
                                          {.p0 = 25e-6},
                                          {.p0 = 25e6},
                                          {.p0 = 250, .mu = -0.3, .sigma = 0.9},
                                          {.p0 = 1e9, .demand = 1.2e9},
                                          {.sigma = 1e-3},
                                          {.contract = Contract::kFull}};
  for (const Parameters& scenario : scenarios) {
    const Parameters p = in_variant(scenario);
    for (std::uint64_t path = 0; path < (p.steps > 1000 ? 3 : 40); ++path) {
      const double error = *trace_hedge(p, path, execution()).rows.back().back();
      const auto expected = static_cast<double>(plain_hedge_error(p, plain::path(p, path)));
      ASSERT_NEAR(error, expected, by_precision(1e-11, 1e-4) * p.demand)
          << "scenario " << &scenario - scenarios.data();
    }
  }
}

TEST_P(Evaluators, PathsFollowTheExactRecursion) {
  const Parameters p = in_variant({.steps = 131, .paths = 35});
  const std::vector<double> values = paths(p, execution());
  for (std::uint64_t path = 0; path < p.paths; ++path) {
    const std::vector<long double> expected = plain::path(p, path);
    ASSERT_EQ(values[path * expected.size()], p.p0);
    for (std::size_t k = 0; k < expected.size(); ++k) {
      ASSERT_NEAR(values[path * expected.size() + k] / expected[k], 1, by_precision(1e-12, 1e-5));
    }
  }
}

/// Adds a path's figures, in the order of ReserveResult, trying every length at each decision.
void add_plain_reserve(const Parameters& p, const std::vector<long double>& power,
                       std::array<long double, 8>& sums) {
  const long double dt = static_cast<long double>(p.horizon) / p.steps;
  const long double limit = p.tolerance * p.demand * p.demand;
  const auto g = [](long double x) { return x == 0 ? 1 : std::expm1(x) / x; };
  for (std::size_t start = 0, length = 0; start < p.steps; start += length) {
    const long double now = power[start];
    const auto supply = [&](std::size_t n) { return std::fmin(p.demand, now * g(p.mu * dt * n)); };
    const auto mismatch = [&](std::size_t n) {
      return now * now * g((2 * p.mu + p.sigma * p.sigma) * dt * n) -
             2 * supply(n) * now * g(p.mu * dt * n) + supply(n) * supply(n);
    };
    length = std::clamp<std::size_t>(p.interval_steps, 1, p.steps - start);
    while (p.interval_steps == 0 && start + length < p.steps && mismatch(length) <= limit &&
           mismatch(length + 1) <= limit)
      ++length;
    sums[1] += mismatch(length) * length / p.steps;
    sums[2] += 1;
    sums[3] += mismatch(length) > limit ? 1 : 0;
    sums[4] += (p.demand - supply(length)) * length * dt;
    for (std::size_t k = 0; k <= length; ++k) {
      const long double weight = k == 0 || k == length ? dt / 2 : dt;
      const long double gap = power[start + k] - supply(length);
      sums[0] += weight * gap * gap / p.horizon;
      sums[gap < 0 ? 5 : 6] += weight * std::abs(gap);
      sums[7] += gap < 0 ? weight : 0;
    }
  }
}

TEST_P(Evaluators, ReserveMatchesTheRuleAppliedDirectly) {
  const std::vector<Parameters> scenarios{{},
                                          {.p0 = 15, .mu = 0},
                                          {.mu = -0.125, .sigma = 0.5},
                                          {.p0 = 30, .mu = -0.4, .sigma = 0.05},
                                          {.p0 = 20, .sigma = 0},
                                          {.steps = 1},
                                          {.steps = 2},
                                          {.p0 = 5, .steps = 1500},
                                          {.p0 = 25e-6},
                                          {.p0 = 25e6},
                                          {.tolerance = 3},
                                          {.interval_steps = 70}};
  for (const Parameters& scenario : scenarios) {
    Parameters p = in_variant(scenario);
    p.paths = 21;
    std::array<long double, 8> sums{};
    for (std::uint64_t path = 0; path < p.paths; ++path)
      add_plain_reserve(p, plain::path(p, path), sums);
    const ReserveResult r = reserve(p, execution());
    const std::array figures{r.mean_squared_mismatch, r.predicted_mismatch, r.intervals,
                             r.unmet_intervals,       r.battery_energy,     r.unserved_energy,
                             r.spilled_energy,        r.loss_of_load_hours};
    for (std::size_t i = 0; i < sums.size(); ++i) {
      const auto expected = static_cast<double>(sums[i] / p.paths);
      // In f32, rounding can tip a decision that is on the edge.
      EXPECT_NEAR(*figures[i].value, expected, by_precision(1e-10, 2e-3) * expected)
          << "figure " << i << " of scenario " << &scenario - scenarios.data();
    }
  }
}

}  // namespace
}  // namespace firmwatt
