#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "io/series/series.hpp"

namespace firmwatt {

/// Makes the times rise strictly: turns the rows round or sorts them, undoes changes of the clocks
/// and drops repeats. `lines` are the rows' lines in the file. Throws InputError if the rows are
/// not one series.
void order_rows(Series& series, std::vector<std::uint32_t> lines, const SeriesOptions& options);

struct Spacing {
  double step = 0;  ///< The commonest time between neighbours.
  bool regular = false;
};

Spacing find_spacing(const std::vector<double>& times);

/// Finds stretches whose rows have another step, and scales energy there to energy per `step`.
/// Returns whether there are any.
bool even_out_other_steps(Series& series, double step);

/// Replaces the rows by one for each step of the clock that has any. `row_step` is the time that
/// each row covers, if the rows are regular.
void average_rows(Series& series, std::optional<double> row_step, double step);

}  // namespace firmwatt
