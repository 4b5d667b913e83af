// Theorem 1 against the equation that it claims to solve.
#include <algorithm>
#include <cmath>

#include "validation/checks/experiment.hpp"
#include "validation/reference/finite_differences.hpp"
#include "validation/reference/hedge_law.hpp"

namespace firmwatt::validation {
namespace {

constexpr int kCoarseCells = 400;
constexpr double kOrderTolerance = 0.1;

struct FieldErrors {
  double value = 0;
  double units = 0;
};

/// The root mean square distance from the closed form, within three widths of the demand.
FieldErrors distance_from_theorem(const Context& context, const PdeSolution& solution) {
  Sample value;
  Sample units;
  for (std::size_t i = 0; i < solution.x.size(); ++i) {
    if (std::abs(solution.x[i]) > 3 * context.width()) continue;
    const Holding held =
        context.subject.holding(context.scenario.contract,
                                std::exp(static_cast<long double>(solution.x[i])), context.width());
    value.add(std::pow(solution.value[i] - static_cast<double>(held.portfolio), 2));
    units.add(std::pow(solution.units[i] - static_cast<double>(held.generation_units), 2));
  }
  return {std::sqrt(value.mean()), std::sqrt(units.mean())};
}

/// V_t + ½σ²P²V_PP by central differences, relative to the largest V_t.
Finding pde_residual(const Context& context) {
  constexpr long double kStep = 1e-3L;
  const long double width = context.width();
  const auto v = [&](long double power, long double variance) {
    return context.subject.holding(context.scenario.contract, power, std::sqrt(variance)).portfolio;
  };
  const long double s = width * width;
  const long double relative = kStep * std::min(width, 1.0L);
  Finding worst{0, 0, 1};
  long double largest = 0;
  for (int i = -12; i <= 12; ++i) {
    const long double power = std::exp(width * i / 4);
    const long double in_time =
        (v(power, s * (1 + kStep)) - v(power, s * (1 - kStep))) / (2 * kStep * s);
    const long double in_power =
        (v(power * (1 + relative), s) - 2 * v(power, s) + v(power * (1 - relative), s)) /
        (2 * relative * relative);
    worst.keep_worst(static_cast<double>(in_time - in_power), 0, 1);
    largest = std::max(largest, std::abs(in_time));
  }
  return {static_cast<double>(worst.observed / largest), 0, 1e-5};
}

std::vector<Finding> compare_with_grid(const Context& context) {
  const double width = context.width();
  if (width < 1e-5 || width > 3) return {5, skipped("the grid needs σ√T between 1e-5 and 3")};
  const Parameters p = context.sample(1);
  const PdeSolution coarse = solve_pde(p.contract, width, kCoarseCells);
  const PdeSolution fine = solve_pde(p.contract, width, 2 * kCoarseCells);
  const FieldErrors before = distance_from_theorem(context, coarse);
  const FieldErrors after = distance_from_theorem(context, fine);
  std::vector<Finding> findings{{std::log2(before.value / after.value), 2, kOrderTolerance},
                                {std::log2(before.units / after.units), 2, kOrderTolerance},
                                pde_residual(context)};
  const double start = std::log(p.p0 / p.demand);
  if (std::abs(start) > 4 * width) {
    findings.resize(5, skipped("--p0 is over four standard deviations from the demand"));
    return findings;
  }
  // Halving the grid moves the solution by three times the error that remains. That error crosses
  // zero here and there, so the tolerance is the largest move near the start.
  const auto against_grid = [&](double observed, std::vector<double> PdeSolution::*field,
                                double scale) {
    double move = 0;
    for (const double at : {start - width / 2, start, start + width / 2}) {
      move = std::max(move, std::abs(fine.interpolate(fine.*field, at) -
                                     coarse.interpolate(coarse.*field, at)));
    }
    return Finding{observed, scale * fine.interpolate(fine.*field, start), scale * move};
  };
  const HedgeResult::Initial initial = context.subject.hedge(p, context.one_thread()).initial;
  findings.push_back(against_grid(initial.portfolio, &PdeSolution::value, p.demand));
  findings.push_back(against_grid(initial.generation_units, &PdeSolution::units, 1));
  return findings;
}

std::vector<Finding> driftless_mean(const Context& context) {
  if (!context.is_random()) return {skipped(kNotRandom)};
  Parameters p = context.sample(std::min<std::uint64_t>(context.scenario.paths, 4'000'000));
  p.mu = 0;
  p.steps = std::min<std::uint64_t>(p.steps, 4);
  const std::vector<double> power = context.subject.paths(p, context.execution);
  Sample due;
  for (std::size_t end = p.steps; end < power.size(); end += p.steps + 1)
    due.add(amount_due(p, power[end]));
  p.paths = 1;
  // The second term allows for a payoff that few paths reach, or few paths miss.
  const double z = context.z();
  const double scale = p.contract == Contract::kFull ? 1 : std::min(context.width(), 1.0);
  return {{due.mean(), context.subject.hedge(p, context.one_thread()).initial.portfolio,
           z * due.std_error() + p.demand * (z * z * scale / due.count() + context.rounding())}};
}

}  // namespace

std::vector<Experiment> pde_experiments() {
  std::vector<Experiment> experiments;
  add_for_each_contract(experiments, "pde",
                        {"value_order", "units_order", "residual", "value", "units"},
                        compare_with_grid);
  add_for_each_contract(experiments, "pde", {"driftless_mean"}, driftless_mean);
  return experiments;
}

}  // namespace firmwatt::validation
