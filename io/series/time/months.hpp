// Series with one row for each month.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "io/series/series.hpp"

namespace firmwatt {

inline constexpr double kSecondsPerMonth = 365.25 * kSecondsPerDay / 12;

/// 12 · year + month − 1, for 2024-03, 202403, 3/2024, March 2024 or Mar-24. Such a cell may also
/// be a number or a heading; only its neighbours can tell.
std::optional<int> parse_month(std::string_view cell);

/// The seconds in each row's month. Empty unless all rows are a first day, or all a last.
std::vector<double> month_lengths(const Series& series);

/// Scales the energy of each month to a month of mean length.
void even_out_months(Series& series);

}  // namespace firmwatt
