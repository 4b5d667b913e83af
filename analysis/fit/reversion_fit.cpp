#include "analysis/fit/reversion_fit.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/measured/sample.hpp"

namespace firmwatt {

std::optional<ReversionFit> fit_reversion(const Readings& readings, const Returns& returns) {
  // The exact step is linear in the log power with normal noise, so the maximum is a regression.
  const std::size_t count = returns.values.size();
  const auto n = static_cast<double>(count);
  const auto log_of = [&](std::size_t i) { return std::log(readings.values[returns.rows[i] - 1]); };
  // Centring on the first log power and the mean move avoids cancellation in the sums.
  const double origin = log_of(0);
  double mean_move = 0;
  for (const double move : returns.values) mean_move += move / n;
  double log_power = 0;
  double logs = 0;
  double log_squares = 0;
  double move_squares = 0;
  double products = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const bool follows = i > 0 && returns.rows[i] == returns.rows[i - 1] + 1;
    log_power = follows ? log_power + returns.values[i - 1] : log_of(i) - origin;
    const double move = returns.values[i] - mean_move;
    logs += log_power;
    log_squares += log_power * log_power;
    move_squares += move * move;
    products += log_power * move;
  }
  log_squares -= logs * logs / n;
  const double mean_log = origin + logs / n;
  const double slope = products / log_squares;
  const double noise = (move_squares - slope * products) / n;
  if (!(slope < 0 && slope > -1 && noise > 1e-12 * move_squares / n)) return std::nullopt;

  const double hours = readings.step_hours();
  const double decay = -std::log1p(slope);
  const double slope_error = std::sqrt(noise / log_squares);
  const double offset = -mean_move / slope;
  const double offset_error = std::hypot(std::sqrt(noise / n), offset * slope_error) / -slope;
  // A long-run power this uncertain means that the series trends, and does not revert.
  if (std::abs(offset) + 2 * offset_error > 30) return std::nullopt;
  const double kept = -slope * (2 + slope);
  const double sigma_by_slope = (1 + slope) / kept - 1 / (2 * decay * (1 + slope));
  const double rate = decay / hours;
  const double rate_error = slope_error / (1 + slope) / hours;
  Estimate reversion = normal_estimate(rate, rate_error);
  reversion.ci95[0] = std::max(*reversion.ci95[0], 0.0);
  return ReversionFit{
      reversion,
      lognormal_estimate(std::exp(mean_log + offset) * readings.kilowatts_per_unit, offset_error),
      lognormal_estimate(std::sqrt(2 * rate * noise / kept),
                         std::hypot(std::sqrt(0.5 / n), sigma_by_slope * slope_error)),
      normal_log_likelihood(noise, count), slope};
}

}  // namespace firmwatt
