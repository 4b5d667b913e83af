// Measured generation as plain arrays, whatever it was read from.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "io/series/time/clock.hpp"

namespace firmwatt {

struct Readings {
  std::vector<double> values;   ///< NaN where there is no reading.
  std::vector<double> seconds;  ///< When each was taken, in ascending order.
  /// The site's wall clock at each reading, in seconds from any midnight. Empty if unknown.
  std::vector<double> clock{};
  double step_seconds = 0;
  double kilowatts_per_unit = 1;

  [[nodiscard]] double step_hours() const { return step_seconds / kSecondsPerHour; }
  /// The nearest whole number of steps, within what a study accepts.
  [[nodiscard]] double steps_in(double hours) const;
  /// Whether `row` comes one step after the row before it.
  [[nodiscard]] bool follows(std::size_t row) const;
};

/// Throws InputError unless the arrays match, time never runs backwards and no value is infinite.
void check_readings(const Readings& readings);

/// Each range holds its start and not its end.
struct Selection {
  struct Hours {
    double from;
    double to;  ///< Less than `from` for a range that passes midnight.
  };
  std::optional<double> from{};  ///< On the clock; in `seconds` if there is none.
  std::optional<double> to{};
  std::optional<Hours> hours{};
};

/// Throws InputError if no row is left.
Readings select_rows(Readings readings, const Selection& selection);

/// What a reading must exceed to count as generation.
struct Floor {
  double amount = 0.02;
  bool is_share = true;  ///< Of the greatest reading; otherwise in the readings' unit.

  [[nodiscard]] double threshold(double greatest) const;
};

/// Throws InputError if no row holds a number.
double greatest_reading(const Readings& readings);

}  // namespace firmwatt
