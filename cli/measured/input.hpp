// From the flags of a command to the readings that it works on.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "engine/measured/readings.hpp"
#include "engine/output/json.hpp"
#include "engine/series/series.hpp"

namespace firmwatt {

/// `own`, then the flags that select rows, then those of the reader.
std::vector<ExtraFlag> with_measured_flags(std::vector<ExtraFlag> own);

/// Adds those of the flags above that were given.
void echo_measured_flags(const Request& request, Json& parameters);

std::optional<double> real_flag(const Request& request, const std::string& name, Range range);
std::optional<std::uint64_t> count_flag(const Request& request, const std::string& name,
                                        Range range);
std::optional<Floor> floor_flag(const Request& request);

/// A file, with the rows of each column that --from, --to and --hours select.
struct MeasuredFile {
  Series series;
  std::vector<Readings> columns;
  std::vector<std::string> understood;  ///< Lines that tell the user how it was read.

  /// The time of a row of `columns`.
  [[nodiscard]] std::string time_of(std::size_t row) const;
};

MeasuredFile read_measured(const std::string& path, const std::vector<std::string>& columns,
                           const Request& request, const std::string& column_flag = "--column");

/// Warns of each column whose unit is not known, for a command whose results are in kW.
void warn_of_unknown_units(const MeasuredFile& file, const Request& request);

/// The `series` of a result, in the file's own unit.
Json series_json(const MeasuredFile& file, std::size_t column = 0);

}  // namespace firmwatt
