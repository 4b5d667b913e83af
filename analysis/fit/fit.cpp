#include "analysis/fit/fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "engine/parameters/settings.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

/// A process may leave out this share of the readings, for being at or below the floor.
constexpr double kFewLowReadings = 0.01;

double share_at_floor(const RowCounts& rows) {
  return static_cast<double>(rows.at_or_below_floor) /
         static_cast<double>(rows.at_or_below_floor + rows.without_neighbour + rows.used);
}

}  // namespace

FitResult fit_readings(const Readings& readings, Floor floor) {
  check_readings(readings);
  const double greatest = greatest_reading(readings);
  if (greatest <= 0) {
    throw InputError(fmt::format(
        "no reading is above 0 (the greatest is {:g}); choose rows and a column in which "
        "generation is positive",
        greatest));
  }
  const double threshold = floor.threshold(greatest);
  const Returns returns = log_returns(readings, threshold);
  const RowCounts& rows = returns.counts;
  if (returns.values.size() < 2) {
    throw InputError(phrase(
        "a fit needs at least 2 returns, and these {} rows give {}: {} hold no number, {} are at "
        "or below the floor of {:g}, and {} have no usable neighbour {:g} s away; lower --floor "
        "or select more rows",
        readings.values.size(), returns.values.size(), rows.missing, rows.at_or_below_floor,
        threshold, rows.without_neighbour, readings.step_seconds));
  }
  RunningMoments generating;
  for (const double value : readings.values) {
    if (value > threshold) generating.add(value);
  }
  return {threshold,
          rows,
          generating.mean * readings.kilowatts_per_unit,
          fit_gbm(returns.values, readings.step_hours()),
          diagnose_gbm(readings, returns),
          choose_process(readings, returns)};
}

std::vector<FittedParameter> fitted_parameters(const FitResult& result, Process process) {
  if (process == Process::kGbm)
    return {{"mu", "1/h", result.gbm.mu}, {"sigma", "1/√h", result.gbm.sigma}};
  if (const auto& fit = result.processes.reversion; fit && process == Process::kMeanReverting) {
    return {{"reversion", "1/h", fit->reversion},
            {"long_run_power", "kW", fit->long_run_power},
            {"sigma", "1/√h", fit->sigma}};
  }
  if (const auto& fit = result.processes.jumps; fit && process == Process::kJump) {
    return {{"mu", "1/h", fit->mu},
            {"sigma", "1/√h", fit->sigma},
            {"jump_rate", "1/h", fit->jump_rate},
            {"jump_mean", "", fit->jump_mean},
            {"jump_std", "", fit->jump_std}};
  }
  return {};
}

Parameters fitted_scenario(const Readings& readings, const FitResult& result, Process process) {
  Parameters p{.p0 = result.typical_power,
               .mu = result.gbm.mu.value.value(),
               .sigma = result.gbm.sigma.value.value(),
               .demand = result.typical_power,
               .process = process};
  p.steps = static_cast<std::uint64_t>(readings.steps_in(p.horizon));
  p.horizon = static_cast<double>(p.steps) * readings.step_seconds / kSecondsPerHour;
  if (process != Process::kGbm) std::tie(p.policy_mu, p.policy_sigma) = std::pair(p.mu, p.sigma);
  const std::vector<Setting> settings = settings_of(p);
  for (const auto& [name, unit, estimate] : fitted_parameters(result, process)) {
    const auto& place = std::ranges::find(settings, std::string_view(name), &Setting::name)->value;
    if (const auto* real = std::get_if<double*>(&place)) **real = estimate.value.value();
    if (const auto* real = std::get_if<std::optional<double>*>(&place)) **real = estimate.value;
  }
  return p;
}

std::string case_for_site(const FitResult& result) {
  const ProcessChoice& choice = result.processes;
  if (const double share = share_at_floor(result.rows); share >= kFewLowReadings) {
    return fmt::format("it alone has the nights and calms that make up {:.0f}% of the readings",
                       100 * share);
  }
  return choice.best == Process::kBootstrap && choice.reverts
             ? "the others depart severely from the data, and the bootstrap strays from the level "
               "to which the power reverts"
             : "";
}

std::string process_verdict(const FitResult& result) {
  const double share = share_at_floor(result.rows);
  if (result.processes.best.value_or(Process::kSite) == Process::kSite || share < kFewLowReadings)
    return result.processes.verdict;
  return fmt::format(
      "{} None of them covers the {:.0f}% of readings at or below the floor; --process site "
      "does.",
      result.processes.verdict, 100 * share);
}

}  // namespace firmwatt
