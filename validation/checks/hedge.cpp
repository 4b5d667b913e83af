// The simulated hedge against plain arithmetic on the same paths, and against its exact moments.
#include <algorithm>
#include <array>
#include <cmath>

#include "validation/checks/experiment.hpp"
#include "validation/reference/hedge_law.hpp"

namespace firmwatt::validation {
namespace {

constexpr std::array<std::uint64_t, 4> kOrderSteps{8, 32, 128, 512};
/// How far from its limit the exact order between the last two step counts may still be.
constexpr double kOrderLag = 0.02;
constexpr const char* kHeavyTail = "the error's tail is too heavy for this many --paths";
constexpr const char* kWideSteps = "the recursion needs σ√dt below 1";

/// Whether the sample variance is close enough to normal for a tolerance in standard errors.
bool is_well_sampled(const ErrorMoments& exact, std::uint64_t paths) {
  return exact.std > 0 && exact.kurtosis * 1000 <= static_cast<double>(paths);
}

double relative_error_of_std(const ErrorMoments& exact, std::uint64_t paths) {
  return std::sqrt((exact.kurtosis - 1) / (4 * static_cast<double>(paths)));
}

/// What rounding can add to one path's error.
double error_rounding(const Context& context) {
  const Parameters& p = context.scenario;
  const double steepness = p.contract == Contract::kFull ? 1 / context.step_width() : 0;
  return context.path_rounding() * p.demand * (std::sqrt(p.steps) + steepness);
}

std::vector<Finding> conservation(const Context& context) {
  const Parameters& p = context.scenario;
  Finding worst;
  for (std::uint64_t path = 0; path < 16; ++path) {
    const Trace trace = context.subject.trace_hedge(p, path, context.execution);
    const std::vector<double> power = trace_column(trace, "generation");
    const std::vector<double> units = trace_column(trace, "generation_units");
    const std::vector<double> blocks = trace_column(trace, "battery_blocks");
    const std::vector<double> portfolio = trace_column(trace, "portfolio");
    const auto worth = [&](std::size_t chosen, std::size_t now) {
      return units[chosen] * power[now] + blocks[chosen] * p.block_power;
    };
    for (std::size_t k = 1; k <= p.steps; ++k) {
      const double after = k < p.steps ? worth(k, k) : portfolio[k];
      const double size =
          p.demand + std::abs(after) + std::abs(units[k - 1]) * (power[k - 1] + power[k]);
      worst.keep_worst(after - worth(k - 1, k), 0, context.rounding() * size);
    }
  }
  return {worst};
}

std::vector<Finding> replay_hedge(const Context& context) {
  if (!context.is_random() && context.scenario.sigma > 0) return {skipped(kNotRandom)};
  const Parameters p =
      context.sample(std::min<std::uint64_t>(2100, 1'000'000 / context.scenario.steps));
  const HedgeResult::Error engine = context.subject.hedge(p, context.one_thread()).error;
  const std::vector<double> values = context.subject.paths(p, context.one_thread());
  const double step_width = context.step_width();
  Sample errors;
  double undecided = 0;
  for (std::size_t path = 0; path < p.paths; ++path) {
    const double* power = &values[path * (p.steps + 1)];
    double portfolio = plain_value(p, p.p0, context.width());
    for (std::size_t k = 0; k < p.steps; ++k) {
      portfolio +=
          plain_units(p, power[k], step_width * std::sqrt(p.steps - k)) * (power[k + 1] - power[k]);
    }
    errors.add(portfolio - amount_due(p, power[p.steps]));
    // Rounding decides whether the full contract is due on a path that ends at the demand.
    undecided += amount_due(p, power[p.steps] * (1 - context.path_rounding())) -
                 amount_due(p, power[p.steps] * (1 + context.path_rounding()));
  }
  return {{reported(engine.mean.value), errors.mean(),
           error_rounding(context) + undecided / errors.count()}};
}

std::vector<Finding> compare_moments(const Context& context) {
  if (!context.is_random()) return {3, skipped(kNotRandom)};
  if (context.step_width() > 1) return {3, skipped(kWideSteps)};
  const Parameters& p = context.scenario;
  const ErrorMoments exact = hedge_error_moments(p);
  const HedgeResult::Error engine = context.subject.hedge(p, context.execution).error;
  const Finding formula{reported(engine.mean.exact), exact.mean,
                        1e-5 * (std::fmax(exact.std, 0) + std::abs(exact.mean)) + 1e-10 * p.demand};
  if (!is_well_sampled(exact, p.paths)) return {formula, skipped(kHeavyTail), skipped(kHeavyTail)};
  const double noise = context.path_rounding() * p.demand;
  return {formula,
          {reported(engine.mean.value), reported(engine.mean.exact),
           context.z() * exact.std / std::sqrt(p.paths) + noise},
          {reported(engine.std.value), exact.std,
           exact.std * (context.z() * relative_error_of_std(exact, p.paths) + 1e-5) + noise}};
}

struct Spread {
  double log_steps;
  double log_simulated;
  double log_exact;
  double error;
};

/// The least-squares order at which the simulated spread falls, against that of the exact one.
Finding fit_order(const Context& context, const std::vector<Spread>& spreads) {
  Sample log_steps;
  for (const Spread& spread : spreads) log_steps.add(spread.log_steps);
  Finding order;
  double variance = 0;
  for (const Spread& spread : spreads) {
    const double weight =
        (log_steps.mean() - spread.log_steps) / (log_steps.variance() * (log_steps.count() - 1));
    order.observed += weight * spread.log_simulated;
    order.expected += weight * spread.log_exact;
    variance += std::pow(weight * spread.error, 2);
  }
  order.tolerance = context.z() * std::sqrt(variance);
  return order;
}

std::vector<Finding> compare_order(const Context& context) {
  std::vector<Spread> spreads;
  for (const std::uint64_t steps : kOrderSteps) {
    Context varied = context;
    varied.scenario = context.sample(context.scenario.paths / 2, steps);
    varied.scenario.steps = steps;
    const Parameters& p = varied.scenario;
    if (!varied.is_random()) return {2, skipped(kNotRandom)};
    if (varied.step_width() > 1) return {2, skipped(kWideSteps)};
    const ErrorMoments exact = hedge_error_moments(p);
    if (!is_well_sampled(exact, p.paths)) return {2, skipped(kHeavyTail)};
    if (exact.std < 30 * varied.path_rounding() * p.demand)
      return {2, skipped("the error is lost in rounding")};
    const double simulated = reported(context.subject.hedge(p, context.execution).error.std.value);
    spreads.push_back({std::log(steps), std::log(simulated), std::log(exact.std),
                       relative_error_of_std(exact, p.paths)});
  }
  const double limit = context.scenario.contract == Contract::kFull ? 0.25 : 0.5;
  const Finding last = fit_order(context, {spreads.end() - 2, spreads.end()});
  return {fit_order(context, spreads),
          std::abs(last.expected - limit) <= kOrderLag
              ? Finding{last.observed, limit, last.tolerance + kOrderLag}
              : skipped("the exact order is not yet near its limit at 512 steps")};
}

}  // namespace

std::vector<Experiment> hedge_experiments() {
  std::vector<Experiment> experiments;
  add_for_each_contract(experiments, "hedge", {"conservation"}, conservation);
  add_for_each_contract(experiments, "hedge", {"replay"}, replay_hedge);
  add_for_each_contract(experiments, "hedge", {"mean_formula", "mean", "spread"}, compare_moments);
  add_for_each_contract(experiments, "hedge", {"order", "order_limit"}, compare_order);
  return experiments;
}

}  // namespace firmwatt::validation
