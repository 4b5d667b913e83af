// An *uncertain* parameter is drawn once for each path, while the controller keeps the given value
// v. With a normal draw Z and the standard deviation s, one that must be positive becomes
// v exp(Z s / v), and another v + Z s. The parameters are drawn independently.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "engine/processes/process.hpp"

namespace firmwatt {

struct Uncertainty {
  std::string_view name;  ///< Of the parameter.
  double Parameters::*deviation;
  double Parameters::*value;  ///< Null for long_run_power, which is optional.
  bool is_positive;
  kernels::UncertainParameter draw;
};

// clang-format off
inline constexpr std::array<Uncertainty, 7> kUncertainties{{
    {"mu", &Parameters::uncertain_mu, &Parameters::mu, false, kernels::kDrawnMu},
    {"sigma", &Parameters::uncertain_sigma, &Parameters::sigma, true, kernels::kDrawnSigma},
    {"reversion", &Parameters::uncertain_reversion, &Parameters::reversion, true, kernels::kDrawnReversion},
    {"long_run_power", &Parameters::uncertain_long_run_power, nullptr, true, kernels::kDrawnLongRun},
    {"jump_rate", &Parameters::uncertain_jump_rate, &Parameters::jump_rate, true, kernels::kDrawnJumpRate},
    {"jump_mean", &Parameters::uncertain_jump_mean, &Parameters::jump_mean, false, kernels::kDrawnJumpMean},
    {"jump_std", &Parameters::uncertain_jump_std, &Parameters::jump_std, true, kernels::kDrawnJumpStd}}};
// clang-format on

/// Turns the tables of the given values into those of paths that draw their own. Throws InputError
/// if the process has no such parameter, or a path could draw a value that cannot be run.
template <typename T>
void tabulate_uncertainty(const Parameters& p, long double start, ProcessTables<T>& tables);

/// Gives each positive parameter of `changed` the spread that its logarithm has in `original`.
void keep_relative_uncertainty(const Parameters& original, Parameters& changed);

/// The process's law, with the heavier tails that uncertain parameters give it.
ProcessLaw law_with_uncertainty(const Parameters& p);

/// A whole line that names them. Empty if there are none.
std::string uncertainty_text(const Parameters& p);

}  // namespace firmwatt
