#include "engine/measured/fit.hpp"

#include <fmt/format.h>

#include "firmwatt/errors.hpp"

namespace firmwatt {

FitResult fit_readings(const Readings& readings, Floor floor) {
  check_readings(readings);
  const double greatest = summarise(readings).max;
  if (greatest <= 0) {
    throw InputError(fmt::format(
        "no reading is above 0 (the greatest is {:g}); choose rows and a column in which "
        "generation is positive",
        greatest));
  }
  const double level = floor.level(greatest);
  const Returns returns = log_returns(readings, level);
  const RowCounts& rows = returns.counts;
  if (returns.values.size() < 2) {
    throw InputError(fmt::format(
        "a fit needs at least 2 returns, and these {} rows give {}: {} hold no number, {} are at "
        "or below the floor of {:g}, and {} have no usable neighbour {:g} s away; lower --floor "
        "or select more rows",
        readings.values.size(), returns.values.size(), rows.missing, rows.at_or_below_floor, level,
        rows.without_neighbour, readings.step_seconds));
  }
  RunningMoments generating;
  for (const double value : readings.values) {
    if (value > level) generating.add(value);
  }
  return {level, rows, generating.mean * readings.kilowatts_per_unit,
          fit_gbm(returns.values, readings.step_hours()), diagnose_gbm(readings, returns)};
}

}  // namespace firmwatt
