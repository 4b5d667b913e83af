// From a series as it was read to the readings that fits and backtests work on.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/measured/readings.hpp"
#include "io/series/series.hpp"

namespace firmwatt {

/// A file, with the rows of each column that --from, --to and --hours select.
struct MeasuredFile {
  Series series;
  std::vector<Readings> columns;
  std::vector<std::string> understood;  ///< Lines that tell the user how it was read.

  /// The time of a row of `columns`.
  [[nodiscard]] std::string time_of(std::size_t row) const;
};

/// --from and --to as they are typed, which mean a time only beside a file's own, and --hours.
struct TypedSelection {
  std::optional<std::string> from{};
  std::optional<std::string> to{};
  std::optional<Selection::Hours> hours{};

  [[nodiscard]] Selection in(const Series& series) const;
};

/// Throws InputError if the selection leaves no row.
MeasuredFile measured_file(Series read, const Selection& selection);

}  // namespace firmwatt
