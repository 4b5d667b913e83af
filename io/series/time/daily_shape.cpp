#include "io/series/time/daily_shape.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "io/series/time/clock.hpp"

namespace firmwatt {

std::vector<double> mean_day(const ClockedValues& readings, std::size_t parts) {
  const double length = kSecondsPerDay / static_cast<double>(parts);
  // A reading that is longer than a part counts in each part that it covers.
  const auto covered = static_cast<std::size_t>(
      std::clamp(std::round(readings.step_seconds / length), 1.0, static_cast<double>(parts)));
  const double to_middle = std::min(readings.step_seconds, length) / 2;
  std::vector<double> means(parts);
  std::vector<double> counts(parts);
  for (std::size_t row = 0; row < readings.values.size(); ++row) {
    if (std::isnan(readings.values[row])) continue;
    const auto first = static_cast<std::size_t>(hour_of_day(readings.clocks[row] + to_middle) *
                                                kSecondsPerHour / length);
    for (std::size_t part = first; part < first + covered; ++part) {
      means[part % parts] += readings.values[row];
      ++counts[part % parts];
    }
  }
  for (std::size_t part = 0; part < parts; ++part)
    means[part] = counts[part] > 0 ? means[part] / counts[part] : std::nan("");
  return means;
}

std::optional<double> solar_noon(const ClockedValues& generation) {
  constexpr std::size_t kParts = 96;
  constexpr std::size_t kShortestNight = kParts / 6;
  if (generation.step_seconds > 3 * kSecondsPerHour || generation.clocks.empty() ||
      generation.clocks.back() - generation.clocks[0] < 0.9 * kSecondsPerDay)
    return std::nullopt;
  const std::vector<double> day = mean_day(generation, kParts);
  double peak = 0;
  for (const double mean : day) peak = std::fmax(peak, mean);
  // Many loggers write nothing at night, so a part with no value is dark too.
  const auto is_dark = [&](std::size_t part) { return !(day[part % kParts] > peak / 100); };
  std::size_t dawns = 0;
  std::size_t dark = 0;
  std::complex<double> direction;
  for (std::size_t part = 0; part < kParts; ++part) {
    dark += is_dark(part) ? 1 : 0;
    dawns += is_dark(part) && !is_dark(part + 1) ? 1 : 0;
    // All of broad daylight counts alike, and twilight by its strength.
    if (!is_dark(part)) {
      direction += std::polar(std::min(day[part] / peak, 0.2),
                              2 * std::numbers::pi * (static_cast<double>(part) + 0.5) / kParts);
    }
  }
  if (dawns != 1 || dark < kShortestNight) return std::nullopt;
  return hour_of_day(std::arg(direction) / (2 * std::numbers::pi) * kSecondsPerDay);
}

}  // namespace firmwatt
