#include "analysis/measured/readings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {

double Readings::steps_in(double hours) const {
  return std::clamp(std::round(hours / step_hours()), 1.0, 1e6);
}

bool Readings::follows(std::size_t row) const {
  return row > 0 && is_one_step(seconds[row] - seconds[row - 1], step_seconds);
}

void check_readings(const Readings& readings) {
  const std::size_t rows = readings.values.size();
  if (readings.seconds.size() != rows || (!readings.clock.empty() && readings.clock.size() != rows))
    throw InputError(fmt::format("the {} readings need as many times", rows));
  for (const double positive : {readings.step_seconds, readings.kilowatts_per_unit}) {
    if (!(positive > 0) || std::isinf(positive))
      throw InputError(fmt::format("the step and the unit must be above 0, not {}", positive));
  }
  for (std::size_t row = 0; row < rows; ++row) {
    if (std::abs(readings.values[row]) * readings.kilowatts_per_unit > 1e30) {
      throw InputError(fmt::format("reading {} is {}; at most 1e30 kW can be used", row + 1,
                                   readings.values[row]));
    }
    if (!std::isfinite(readings.seconds[row]) ||
        (!readings.clock.empty() && !std::isfinite(readings.clock[row])) ||
        (row > 0 && readings.seconds[row] < readings.seconds[row - 1])) {
      throw InputError(
          fmt::format("the time of reading {} is out of place; give ascending times", row + 1));
    }
  }
}

Readings select_rows(Readings readings, const Selection& selection) {
  check_readings(readings);
  const bool has_clock = !readings.clock.empty();
  if (selection.hours && !has_clock)
    throw InputError(phrase("--hours needs the time of day, which these rows lack; leave it out"));
  const auto wanted = [&](std::size_t row) {
    const double time = has_clock ? readings.clock[row] : readings.seconds[row];
    if ((selection.from && time < *selection.from) || (selection.to && time >= *selection.to))
      return false;
    if (!selection.hours) return true;
    const double hour = hour_of_day(time);
    const auto [from, to] = *selection.hours;
    return from < to ? from <= hour && hour < to : from <= hour || hour < to;
  };
  std::size_t kept = 0;
  for (std::size_t row = 0; row < readings.values.size(); ++row) {
    if (!wanted(row)) continue;
    readings.values[kept] = readings.values[row];
    readings.seconds[kept] = readings.seconds[row];
    if (has_clock) readings.clock[kept] = readings.clock[row];
    ++kept;
  }
  if (kept == 0) throw InputError(phrase("--from, --to and --hours leave no rows; widen them"));
  readings.values.resize(kept);
  readings.seconds.resize(kept);
  if (has_clock) readings.clock.resize(kept);
  return readings;
}

double Floor::threshold(double greatest) const {
  return std::max(0.0, is_share ? amount * greatest : amount);
}

double greatest_reading(const Readings& readings) {
  double greatest = NAN;
  for (const double value : readings.values) greatest = std::fmax(greatest, value);
  if (std::isnan(greatest)) {
    throw InputError(
        fmt::format("none of the {} rows holds a number; choose other rows or another column",
                    readings.values.size()));
  }
  return greatest;
}

}  // namespace firmwatt
