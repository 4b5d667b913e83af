#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/table/cells.hpp"
#include "io/table/grid.hpp"

namespace firmwatt {

struct TableColumn {
  std::string title;  ///< As written: "Mean (kW)".
  std::string key;    ///< Folded, without its unit: "mean".
  std::string unit;   ///< From the title or a row of units: "kW". May be empty.
};

/// The name and the unit in "mean (kW)", "mean [kW]", "mean_kw" or a bare "kW".
TableColumn parse_column_title(std::string_view written);

/// The unit folded, and without a mark such as ^2 behind it.
std::string unit_without_square(std::string_view unit);

/// A grid whose rows are only the data under its header.
struct Table : Grid {
  std::size_t header_line = 0;
  std::vector<TableColumn> columns;
  std::vector<std::string> warnings;  ///< Of totals and notes left out, and of a guessed encoding.

  /// The place of the header, to start a message.
  std::string where_header() const;
  /// The column with one of these names, in any case or spacing. Throws if there are several.
  std::optional<std::size_t> find_column(const std::vector<std::string_view>& names) const;
  /// Whether the column could name the rows, as each has a cell there that no other has.
  bool tells_rows_apart(std::size_t column) const;
};

/// Whether one of the first rows has a title with one of these names.
bool has_header_with(const Grid& grid, const std::vector<std::string_view>& names);

/// Takes the place of drop_footer, for a reader that can tell its own rows from notes and comments.
using RowChoice = std::function<std::vector<std::size_t>(Table&)>;

/// Reads a table of at least one row. Its header is the row that has most of `known_names`. Of
/// several sheets, it is on the one that has one of `telling_names`, which by default are the same.
Table read_table(const std::string& path, const std::vector<std::string_view>& known_names,
                 const TableOptions& options = {},
                 const std::vector<std::string_view>& telling_names = {},
                 const RowChoice& choose_rows = {});

/// The decimal mark that the numbers in these columns use; cells that are words do not count.
/// Throws InputError if they disagree, or if their values depend on a mark that none reveals.
DecimalMark decimal_mark(const Grid& grid, const std::vector<std::size_t>& columns,
                         const TableOptions& options);

/// The finite number in a cell. Throws InputError with its place and text otherwise.
double number_at(const Grid& grid, const GridRow& row, std::size_t column, DecimalMark mark);

}  // namespace firmwatt
