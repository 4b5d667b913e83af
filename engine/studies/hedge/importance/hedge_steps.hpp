// The hedge under GBM, step by step and in double precision, for the importance samplers to plan
// with. Power is in units of the demand, and its logarithm is the natural one.
#pragma once

#include <cmath>
#include <numbers>

#include "engine/parameters/stress.hpp"
#include "engine/studies/hedge/closed_forms.hpp"

namespace firmwatt {

struct HedgeSteps {
  explicit HedgeSteps(const Parameters& p)
      : steps(p.steps),
        contract(p.contract),
        policy_sigma(believed_sigma(p)),
        dt(p.horizon / static_cast<double>(p.steps)),
        drift((p.mu - p.sigma * p.sigma / 2) * dt),
        volatility(p.sigma * std::sqrt(dt)),
        start(std::log(p.p0 / p.demand)) {}

  /// σ√τ at a step.
  [[nodiscard]] double width(std::size_t step, double sigma) const {
    return std::fmax(sigma * std::sqrt(dt * static_cast<double>(steps - step)), 1e-25);
  }

  /// The closed form's V. `power` is exp(log_power).
  [[nodiscard]] double portfolio(std::size_t step, double log_power, double power) const {
    const double w = width(step, policy_sigma);
    const double demand_due = quick_cdf(w / 2 - log_power / w);
    if (contract == Contract::kFull) return demand_due;
    return demand_due - power * quick_cdf(-w / 2 - log_power / w);
  }

  /// The closed form's a, which is never positive.
  [[nodiscard]] double generation_units(std::size_t step, double log_power) const {
    const double w = width(step, policy_sigma);
    const double lower = -w / 2 - log_power / w;
    if (contract == Contract::kDeficit) return -quick_cdf(lower);
    return -std::exp(-lower * lower / 2) / (w * std::sqrt(2 * std::numbers::pi));
  }

  std::size_t steps;
  Contract contract;
  double policy_sigma;
  double dt;
  double drift;       ///< Of the log power, over one step.
  double volatility;  ///< Likewise.
  double start;       ///< The first log power.
};

}  // namespace firmwatt
