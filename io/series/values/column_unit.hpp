// Where the unit of a column is written, and what the flags --unit and --scale make of it.
#pragma once

#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "io/series/layout/layout.hpp"
#include "io/series/series.hpp"

namespace firmwatt {

/// What the rows have shown of a column's unit, besides the layout.
struct UnitsInRows {
  std::string behind_numbers;                    ///< As in "1.5 kW".
  std::set<std::string, std::less<>> in_column;  ///< The first few in its column of units.
  std::vector<std::string> kinds;                ///< As kinds_of_value gives them.
};

/// The column that names the unit of each value in `column`, if there is one.
std::optional<std::size_t> column_of_units(const Layout& layout, std::size_t column);

/// In a long table, whose rows say what their one value is, the labels that all rows read have in
/// common, such as "Sent (kWh)": those that --where asks for, and those that never change.
std::vector<std::string> kinds_of_value(const Layout& layout, std::size_t column,
                                        const std::vector<std::string>& where);

/// The column's unit, or nothing if it has none. `legend` is the text around the table. Throws
/// InputError if the unit is in doubt and the flags do not settle it.
std::string settle_unit(const Layout& layout, std::size_t column, const UnitsInRows& rows,
                        const std::vector<std::string>& legend, const SeriesOptions& options,
                        std::vector<std::string>& notes);

}  // namespace firmwatt
