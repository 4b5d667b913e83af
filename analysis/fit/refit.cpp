#include "analysis/fit/refit.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <utility>

#include "analysis/fit/block_length.hpp"
#include "analysis/measured/returns.hpp"
#include "analysis/measured/sample.hpp"
#include "engine/processes/refits.hpp"
#include "engine/scheduling/team.hpp"
#include "engine/statistics/total_interval.hpp"
#include "kernels/random/splitmix.hpp"

namespace firmwatt {
namespace {

/// The fit of one process to other returns of the same readings. Where they show no jumps or no
/// reversion, it is the process's limit without them.
FitResult fitted_again(FitResult fit, Process process, const Readings& readings,
                       const Returns& returns) {
  const double hours = readings.step_hours();
  const GbmFit& gbm = fit.gbm = fit_gbm(returns.values, hours);
  if (process == Process::kJump) {
    JumpFit& jumps = fit.processes.jumps.value();
    jumps =
        fit_jumps(returns.values, hours)
            .value_or(JumpFit{gbm.mu, gbm.sigma, {0.0}, jumps.jump_mean, jumps.jump_std, 0, {}});
  } else if (process == Process::kMeanReverting) {
    ReversionFit& reversion = fit.processes.reversion.value();
    // A fit also fails at the other extreme, where the power forgets its past within one step.
    const bool is_slow = reversion.slope > -0.5;
    reversion = fit_reversion(readings, returns)
                    .value_or(is_slow ? ReversionFit{{0.0}, reversion.long_run_power, gbm.sigma}
                                      : reversion);
  }
  return fit;
}

/// No resampled return could be larger than the record's largest, though the next jump may be. So
/// the few largest are drawn afresh from an exponential tail with their mean (Bratley, Fox and
/// Schrage, "A Guide to Simulation", 1987, section 4.6).
class ExponentialTail {
 public:
  explicit ExponentialTail(std::vector<double> returns) : centre_(moments_of(returns).mean) {
    constexpr std::size_t kLargest = 5;
    for (double& move : returns) move = std::abs(move - centre_);
    std::ranges::sort(returns, std::greater());
    start_ = returns.at(kLargest);
    excess_ = moments_of(std::span(returns).first(kLargest)).mean - start_;
  }

  void redraw(std::vector<double>& returns, std::size_t refit) const {
    std::uint64_t state = kernels::split_mix(~refit);
    for (double& move : returns) {
      if (std::abs(move - centre_) <= start_) continue;
      const auto bits = kernels::split_mix(state += kernels::kGoldenGamma) >> 11;
      const double uniform = static_cast<double>(bits + 1) * 0x1p-53;
      move = centre_ + std::copysign(start_ - excess_ * std::log(uniform), move - centre_);
    }
  }

 private:
  double centre_;
  double start_ = 0;
  double excess_ = 0;
};

std::vector<double> fitted_values(const FitResult& result, Process process) {
  std::vector<double> values;
  for (const FittedParameter& one : fitted_parameters(result, process))
    values.push_back(one.estimate.value.value());
  return values;
}

/// The fit's own, which hold only if its process does. The refits' spread is noisier, and takes the
/// place of one that it clearly exceeds.
std::vector<double> standard_errors(const std::vector<FittedParameter>& fitted,
                                    const Refits& refits) {
  constexpr double kClearExcess = 1.5;
  std::vector<double> errors;
  for (std::size_t i = 0; i < fitted.size(); ++i) {
    std::vector<double> shifts;
    for (std::size_t row = 1; row <= refits.count; ++row)
      shifts.push_back(refits.values[row * fitted.size() + i] - refits.values[i]);
    const double own = fitted[i].estimate.std_error.value_or(0);
    errors.push_back(record_error(shifts) > kClearExcess * own ? record_error(shifts) : own);
  }
  return errors;
}

}  // namespace

Refits make_refits(std::vector<std::string> names, const std::vector<double>& original,
                   std::size_t count, const Execution& execution,
                   const std::function<std::vector<double>(std::size_t refit)>& row_of) {
  if (count == 0) return {};
  std::vector<std::vector<double>> rows(count);
  Team::create(execution.backend, execution.threads, count)
      ->run_or_throw(count, [&](std::uint64_t refit) { rows[refit] = row_of(refit); });
  Refits refits{std::move(names), original, count};
  for (const std::vector<double>& row : rows)
    refits.values.insert(refits.values.end(), row.begin(), row.end());
  return refits;
}

Refits refit_process(const Readings& readings, const FitResult& result, Process process,
                     std::size_t count, const Execution& execution) {
  if (process == Process::kBootstrap) return {.names = {"returns"}, .count = count};
  std::vector<std::string> names;
  for (const FittedParameter& one : fitted_parameters(result, process))
    names.emplace_back(one.name);
  const Returns returns = log_returns(readings, result.floor);
  // Blocks keep the calm and rough spells that make real returns say less than independent ones.
  const std::size_t block = bootstrap_block_steps(returns);
  std::optional<ExponentialTail> tail;
  if (process == Process::kJump) tail.emplace(returns.values);
  Refits refits = make_refits(
      std::move(names), fitted_values(result, process), count, execution, [&](std::size_t refit) {
        Returns copy;
        for (const std::size_t place : resampled_places(returns.values.size(), block, refit)) {
          copy.values.push_back(returns.values[place]);
          copy.rows.push_back(returns.rows[place]);
        }
        if (tail) tail->redraw(copy.values, refit);
        return fitted_values(fitted_again(result, process, readings, copy), process);
      });
  if (count > 0) refits.errors = standard_errors(fitted_parameters(result, process), refits);
  return refits;
}

}  // namespace firmwatt
