// What readings show of the time of day. A *clock* is seconds from any midnight.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace firmwatt {

/// Values that each hold for one step from their clock. NaN is a missing one.
struct ClockedValues {
  std::span<const double> values;
  std::span<const double> clocks;
  double step_seconds;
};

/// The mean in each of so many equal parts of the day, from midnight. NaN where there is no value.
std::vector<double> mean_day(const ClockedValues& readings, std::size_t parts);

/// The hour that lies midway between first and last light, which unlike the peak does not depend on
/// where the panels face. Absent unless the mean day has a night, in which nothing is generated.
std::optional<double> solar_noon(const ClockedValues& generation);

}  // namespace firmwatt
