// The error bars, over many seeds. They belong to the estimators, so one scenario serves: a hedge
// of a single step, whose error has a known law.
#include <array>
#include <cmath>

#include "validation/checks/experiment.hpp"
#include "validation/reference/hedge_law.hpp"

namespace firmwatt::validation {
namespace {

constexpr std::uint64_t kCoverageRuns = 1500;
constexpr double kNominalCoverage = 0.95;
/// Counts and ranks are whole numbers, so their intervals cover a little more than they claim.
constexpr double kCoverageSlack = 0.005;

std::vector<Finding> examine_coverage(const Context& context) {
  Parameters p{.horizon = 1,
               .steps = 1,
               .reliability = 0.9,
               .paths = 4096,
               .precision = context.scenario.precision};
  const ErrorMoments exact = hedge_error_moments(p);
  const std::array truths{exact.mean, exact.std, one_step_error_cdf(p, 0), one_step_buffer(p)};

  std::array<double, truths.size()> covered{};
  std::array<double, truths.size()> squared_errors{};
  std::array<double, truths.size()> claimed_variances{};
  for (std::uint64_t run = 0; run < kCoverageRuns; ++run) {
    p.seed = context.sample(p.paths, run).seed;
    const HedgeResult result = context.subject.hedge(p, context.one_thread());
    const std::array estimates{result.error.mean, result.error.std, result.shortfall_probability,
                               result.buffer};
    for (std::size_t i = 0; i < truths.size(); ++i) {
      const Estimate& estimate = estimates[i];
      if (covers(estimate, truths[i])) ++covered[i];
      squared_errors[i] += std::pow(reported(estimate.value) - truths[i], 2);
      claimed_variances[i] += std::pow(reported(estimate.std_error), 2);
    }
  }

  const auto runs = static_cast<double>(kCoverageRuns);
  const double tolerance =
      context.count_tolerance(runs * kNominalCoverage * (1 - kNominalCoverage)) / runs +
      kCoverageSlack;
  std::vector<Finding> findings;
  Finding std_errors;
  for (std::size_t i = 0; i < truths.size(); ++i) {
    findings.push_back({covered[i] / runs, kNominalCoverage, tolerance});
    // The buffer's standard error comes from its interval, which whole ranks widen by about 3%.
    const double slack = i + 1 == truths.size() ? 0.04 : 0;
    std_errors.keep_worst(std::sqrt(squared_errors[i] / claimed_variances[i]), 1,
                          context.z(truths.size()) / std::sqrt(2 * runs) + slack);
  }
  findings.push_back(std_errors);
  return findings;
}

}  // namespace

std::vector<Experiment> coverage_experiments() {
  return {{{"coverage.mean", "coverage.std", "coverage.probability", "coverage.buffer",
            "coverage.std_errors"},
           examine_coverage}};
}

}  // namespace firmwatt::validation
