// What the parameters say of a site's generators, and of how long it must do without the grid.
#pragma once

#include "firmwatt/parameters.hpp"

namespace firmwatt {

inline bool has_generators(const Parameters& p) {
  return p.generator_power > 0.0 && p.generators > 0;
}

inline bool burns_fuel(const Parameters& p) { return p.fuel_slope > 0 || p.fuel_intercept > 0; }

inline bool has_failures(const Parameters& p) {
  return p.generator_power && (p.start_failure || p.mttf);
}

inline bool has_random_durations(const Parameters& p) {
  return p.duration_spread > 0 || !p.duration_hours.empty() || !p.duration_probabilities.empty();
}

/// Whether even a replay has draws. It then repeats each of its starts.
inline bool has_random_events(const Parameters& p) {
  return !p.off_grid && (has_failures(p) || has_random_durations(p));
}

/// A replay keeps the figures of every path, so it repeats its starts only up to about so many.
inline constexpr std::uint64_t kMostRepeatedPaths = 1 << 24;

/// Whether what the generators give depends on the battery, so that no formula gives its size.
inline bool generators_follow_battery(const Parameters& p) {
  return p.dispatch != Dispatch::kGeneratorFirst && has_generators(p);
}

/// Whether it takes more than one perfect generator that runs first, for a fixed duration.
inline bool has_further_equipment(const Parameters& p) {
  return p.generators != 1 || p.dispatch != Dispatch::kGeneratorFirst || has_random_events(p) ||
         p.off_grid;
}

}  // namespace firmwatt
