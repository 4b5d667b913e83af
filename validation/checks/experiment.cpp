#include "validation/checks/experiment.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "validation/reference/gaussian.hpp"

namespace firmwatt::validation {

double Finding::severity() const {
  const double distance = std::abs(observed - expected);
  if (!std::isfinite(distance + tolerance)) return std::numeric_limits<double>::infinity();
  return distance == 0 ? 0 : distance / tolerance;
}

void Finding::keep_worst(const Finding& other) {
  if (!skip_reason.empty() || other.severity() > severity()) *this = other;
}

void Finding::keep_worst(double other_observed, double other_expected, double other_tolerance) {
  keep_worst({other_observed, other_expected, other_tolerance});
}

Finding skipped(std::string reason) { return {.skip_reason = std::move(reason)}; }

double reported(const std::optional<double>& figure) {
  return figure.value_or(std::numeric_limits<double>::quiet_NaN());
}

bool covers(const Estimate& estimate, double truth) {
  return reported(estimate.ci95[0]) <= truth && truth <= reported(estimate.ci95[1]);
}

std::vector<double> trace_column(const Trace& trace, const std::string& name) {
  const auto index = std::ranges::find(trace.columns, name) - trace.columns.begin();
  std::vector<double> values;
  values.reserve(trace.rows.size());
  for (const auto& row : trace.rows) values.push_back(reported(row.at(index)));
  return values;
}

void Sample::add(double value) {
  const double surprise = value - mean_;
  mean_ += surprise / ++count_;
  squares_ += surprise * (value - mean_);
}

double Sample::std_error() const { return std::sqrt(variance() / count_); }

double Context::z(std::size_t comparisons) const {
  return -gaussian_quantile(false_alarms_per_check / static_cast<double>(2 * comparisons));
}

double Context::count_tolerance(double variance, std::size_t comparisons) const {
  const double errors = z(comparisons);
  return errors * std::sqrt(variance) + errors * errors / 3;
}

Finding Context::chi_square(double statistic, double freedom) const {
  // The second term is the Cornish-Fisher correction for skewness.
  return {statistic, freedom, z() * std::sqrt(2 * freedom) + 2 * (z() * z() - 1) / 3};
}

Parameters Context::sample(std::uint64_t paths, std::uint64_t variation) const {
  Parameters p = scenario;
  p.paths = paths;
  // A large odd stride keeps the variations of neighbouring seeds apart.
  p.seed += variation * 0xD1342543DE82EF95ULL;
  return p;
}

Parameters Context::fixed_scenario(std::uint64_t steps, std::uint64_t paths) const {
  return {.steps = steps, .paths = paths, .seed = scenario.seed, .precision = scenario.precision};
}

Execution Context::one_thread() const {
  Execution alone = execution;
  alone.threads = 1;
  return alone;
}

double Context::rounding() const { return scenario.precision == Precision::kF32 ? 1e-6 : 1e-12; }

double Context::path_rounding() const {
  const Parameters& p = scenario;
  return rounding() * (1 + std::abs(std::log(p.p0 / p.demand)) + std::abs(p.mu) * p.horizon +
                       width() * (width() + 4));
}

double Context::width() const { return scenario.sigma * std::sqrt(scenario.horizon); }

double Context::step_width() const { return width() / std::sqrt(scenario.steps); }

bool Context::is_random() const { return step_width() > std::max(100 * path_rounding(), 1e-7); }

void add_for_each_contract(std::vector<Experiment>& experiments, const std::string& group,
                           const std::vector<std::string>& names,
                           std::vector<Finding> (*run)(const Context&)) {
  for (const Contract contract : {Contract::kDeficit, Contract::kFull}) {
    Experiment experiment{{}, [contract, run](Context context) {
                            context.scenario.contract = contract;
                            return run(context);
                          }};
    for (const std::string& name : names) {
      experiment.names.push_back(
          fmt::format("{}.{}.{}", group, contract == Contract::kFull ? "full" : "deficit", name));
    }
    experiments.push_back(std::move(experiment));
  }
}

}  // namespace firmwatt::validation
