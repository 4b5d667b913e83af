#include "analysis/fit/process_choice.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "analysis/fit/block_length.hpp"
#include "analysis/measured/sample.hpp"

namespace firmwatt {
namespace {

/// A random walk looks a little mean-reverting (Dickey and Fuller), so BIC alone would reject a
/// true GBM too often. Another process must lead in BIC by this much, which Kass and Raftery call
/// strong evidence.
constexpr double kLeadOverGbm = 6;
constexpr std::size_t kCheckedStretches = 20;

Returns checked_returns(const Returns& returns) {
  const std::size_t count = returns.values.size();
  if (count <= kMostCheckedReturns) return returns;
  Returns some{{}, {}, returns.counts};
  for (std::size_t i = 0; i < kMostCheckedReturns; ++i) {
    constexpr std::size_t kLength = kMostCheckedReturns / kCheckedStretches;
    const std::size_t place = i / kLength * (count / kCheckedStretches) + i % kLength;
    some.values.push_back(returns.values[place]);
    some.rows.push_back(returns.rows[place]);
  }
  return some;
}

/// Values that are independent and normal if the likeliest process is true.
Returns unexplained(const ProcessChoice& choice, const Readings& readings, Returns returns) {
  if (choice.likeliest == Process::kJump)
    returns.values = choice.jumps->law.normal_scores(returns.values);
  if (choice.likeliest != Process::kMeanReverting) return returns;
  for (std::size_t i = 0; i < returns.values.size(); ++i)
    returns.values[i] -= choice.reversion->slope * std::log(readings.values[returns.rows[i] - 1]);
  return returns;
}

std::string failed_checks(const std::vector<Diagnostic>& checks, Departure departure) {
  std::vector<std::string> keys;
  for (const Diagnostic& check : checks) {
    if (check.departure != departure) continue;
    std::ranges::replace(keys.emplace_back(check.key), '_', ' ');
  }
  return fmt::to_string(fmt::join(keys, ", "));
}

void give_verdict(ProcessChoice& choice) {
  const std::string severe = failed_checks(choice.residual_checks, Departure::kSevere);
  const std::string mild = failed_checks(choice.residual_checks, Departure::kMild);
  const std::string name = process_name(choice.likeliest);
  choice.best = severe.empty() ? choice.likeliest : Process::kBootstrap;
  if (!severe.empty()) {
    choice.verdict = fmt::format(
        "Of these processes only the bootstrap will do: the likeliest of the others, {}, still "
        "departs severely from the data ({}). The bootstrap keeps the tails and the spells within "
        "a block, but knows neither the time of day nor the level of power.",
        name, severe);
  } else {
    choice.verdict = fmt::format(
        "The {} process describes these returns best, {}.", name,
        mild.empty() ? "and passes the checks" : "though with mild departures (" + mild + ")");
  }
  choice.reverts =
      choice.reversion && choice.candidates[1].bic < choice.candidates[0].bic - kLeadOverGbm;
  if (choice.best != Process::kMeanReverting && choice.reversion && choice.reverts) {
    choice.verdict += fmt::format(
        " The power also reverts, with a half-life of {:.3g} h; over longer horizons, --process {} "
        "spreads too far.",
        std::log(2) / *choice.reversion->reversion.value, process_name(*choice.best));
  }
}

}  // namespace

ProcessChoice choose_process(const Readings& readings, const Returns& returns) {
  const std::size_t count = returns.values.size();
  const auto n = static_cast<double>(count);
  const double variance = moments_of(returns.values).squares / n;
  if (count < kFewestForComparison || !(variance > 1e-26)) {
    return {.verdict = fmt::format("Comparing processes takes at least {} returns that vary.",
                                   kFewestForComparison)};
  }
  Returns checked = checked_returns(returns);
  ProcessChoice choice{fit_reversion(readings, returns),
                       fit_jumps(returns.values, readings.step_hours()),
                       bootstrap_block_steps(checked)};
  double lowest = HUGE_VAL;
  const auto enter = [&](Process process, double log_likelihood, int parameters) {
    const double bic = parameters * std::log(n) - 2 * log_likelihood;
    choice.candidates.push_back({process, log_likelihood, bic});
    const double score = bic - (process == Process::kGbm ? kLeadOverGbm : 0);
    if (score < lowest) choice.likeliest = process;
    lowest = std::min(lowest, score);
  };
  enter(Process::kGbm, normal_log_likelihood(variance, count), 2);
  if (choice.reversion) enter(Process::kMeanReverting, choice.reversion->log_likelihood, 3);
  if (choice.jumps) enter(Process::kJump, choice.jumps->log_likelihood, 5);
  choice.residual_checks = check_moves(readings, unexplained(choice, readings, std::move(checked)));
  give_verdict(choice);
  return choice;
}

}  // namespace firmwatt
