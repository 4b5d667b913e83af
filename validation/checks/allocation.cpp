// The optimum against its KKT conditions, and the simulated units against their covariance.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/studies/allocate/units.hpp"
#include "validation/checks/experiment.hpp"
#include "validation/reference/quadratic_program.hpp"

namespace firmwatt::validation {
namespace {

constexpr double kSolverTolerance = 1e-9;
/// Work that grows as the square of the units, or faster, is cut down above this many.
constexpr std::size_t kManyUnits = 300;
constexpr double kExampleCorrelation = 0.4;

Parameters example_units(const Context& context, double demand, double correlation, Form form) {
  return with_default_units({.demand = demand,
                             .correlation = correlation,
                             .form = form,
                             .paths = context.scenario.paths,
                             .seed = context.scenario.seed,
                             .precision = context.scenario.precision});
}

/// The user's problem, then examples with excess, critical and idle units in both forms.
std::vector<Parameters> allocation_cases(const Context& context) {
  std::vector<Parameters> cases{allocation_scenario(context.scenario)};
  for (const double correlation : {0.0, kExampleCorrelation}) {
    for (const double demand : {20, 30, 36})
      cases.push_back(example_units(context, demand, correlation, Form::kBudget));
    cases.push_back(example_units(context, 80, correlation, Form::kBox));
  }
  return cases;
}

std::vector<Finding> examine_optimum(const Context& context) {
  std::vector<Finding> worst(4, {0, 0, kSolverTolerance});
  for (Parameters& p : allocation_cases(context)) {
    p.paths = 0;
    const Allocation answer = context.subject.allocate(p, context.one_thread()).optimum;
    const KktViolations kkt = kkt_violations(p, answer);
    const int trials = p.means.size() > kManyUnits ? 10 : 1000;
    worst[0].keep_worst(kkt.stationarity, 0, kSolverTolerance);
    worst[1].keep_worst(kkt.feasibility, 0, kSolverTolerance);
    worst[2].keep_worst(kkt.slackness, 0, kSolverTolerance);
    worst[3].keep_worst(best_improvement(p, answer.weights, trials), 0, kSolverTolerance);
  }
  return worst;
}

std::vector<Finding> compare_solvers(const Context& context) {
  Finding worst{0, 0, kSolverTolerance};
  for (const Parameters& p : allocation_cases(context)) {
    if (p.correlation != 0 || !p.covariance.empty() || p.means.size() > kManyUnits) continue;
    const AllocationProblem problem{p.means, p.variances, {}, p.demand, p.form};
    const Allocation filled = context.subject.water_filling(problem);
    const Allocation general = context.subject.active_set(problem);
    worst.keep_worst(filled.variance, general.variance, kSolverTolerance * general.variance);
    for (std::size_t i = 0; general.unique && i < p.means.size(); ++i)
      worst.keep_worst(filled.weights.at(i), general.weights.at(i), kSolverTolerance);
  }
  return {worst};
}

Finding compare_variance(const Context& context, const Parameters& p,
                         const std::vector<double>& weights, const Estimate& simulated,
                         std::size_t comparisons) {
  return {reported(simulated.value), portfolio_variance(p, weights),
          context.z(comparisons) * reported(simulated.std_error) +
              10 * context.rounding() * variance_in_step(p, weights)};
}

/// A lognormal unit's sample variance is far from normal once its spread nears its mean.
bool has_light_tails(const Parameters& p) {
  for (std::size_t i = 0; p.model == Model::kGbm && i < p.means.size(); ++i) {
    if (unit_covariance(p, i, i) > p.means[i] * p.means[i] / 4) return false;
  }
  return true;
}

/// Pairs of neighbouring units, weighted to equal spreads so that their covariance counts most.
Finding compare_covariance(const Context& context, Parameters p) {
  const std::size_t n = p.means.size();
  const std::size_t pairs = std::min<std::size_t>(n, 4);
  Finding worst;
  for (std::size_t pair = 0; pair < pairs; ++pair) {
    const std::size_t first = pair * n / pairs;
    const std::size_t second = (first + 1) % n;
    const double first_spread = std::sqrt(unit_covariance(p, first, first));
    const double second_spread = std::sqrt(unit_covariance(p, second, second));
    const double share = first_spread > 0 ? second_spread / (first_spread + second_spread) : 0.5;
    p.weights.assign(n, 0);
    p.weights[first] += share;
    p.weights[second] += 1 - share;
    const Rival user = context.subject.allocate(p, context.execution).rivals.back();
    worst.keep_worst(compare_variance(context, p, p.weights, user.simulated.variance, pairs));
  }
  return worst;
}

std::vector<Finding> examine_simulation(const Context& context, Model model) {
  Parameters p = allocation_scenario(context.scenario);
  p.model = model;
  if (!has_light_tails(p)) return {2, skipped("a unit's spread is over half of its mean")};
  const AllocateResult result = context.subject.allocate(p, context.execution);
  const Finding variance =
      compare_variance(context, p, result.optimum.weights, result.simulated.variance, 1);
  if ((p.correlation == 0 && p.covariance.empty()) || p.means.size() > kManyUnits) {
    p = example_units(context, 25, kExampleCorrelation, Form::kBudget);
    p.model = model;
  }
  return {variance, compare_covariance(context, p)};
}

}  // namespace

Parameters allocation_scenario(const Parameters& scenario) {
  Parameters p = with_default_units(scenario);
  if (p.means == scenario.means) return p;
  const double most = p.form == Form::kBox ? std::accumulate(p.means.begin(), p.means.end(), 0.0)
                                           : std::ranges::max(p.means);
  if (p.demand > most) p.demand = Parameters{}.demand;
  return p;
}

std::vector<Experiment> allocation_experiments() {
  return {{{"allocate.stationarity", "allocate.feasibility", "allocate.slackness",
            "allocate.perturbation"},
           examine_optimum},
          {{"allocate.algorithm_1"}, compare_solvers},
          {{"allocate.normal.variance", "allocate.normal.covariance"},
           [](const Context& context) { return examine_simulation(context, Model::kNormal); }},
          {{"allocate.gbm.variance", "allocate.gbm.covariance"},
           [](const Context& context) { return examine_simulation(context, Model::kGbm); }}};
}

}  // namespace firmwatt::validation
