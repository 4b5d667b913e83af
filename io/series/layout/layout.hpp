#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "firmwatt/errors.hpp"
#include "io/table/grid.hpp"

namespace firmwatt {

enum class CellKind : std::uint8_t { kMissing, kStamp, kNumber, kText };

CellKind cell_kind(std::string_view cell);

/// The number in a cell such as "1.5 kW", and the unit or per cent sign behind it.
std::pair<std::string_view, std::string_view> split_cell_unit(std::string_view cell);

/// The cells of a row as a line of text. A label and its value are parted by a colon.
std::string row_as_line(const GridRow& row);

struct LayoutColumn {
  std::string title;                   ///< "#3" for an untitled third column.
  std::vector<std::string> parts;      ///< What stands above it in the rows of the header.
  CellKind kind = CellKind::kMissing;  ///< Of most of its cells near the top.
  bool may_be_notes = false;           ///< It and all to its right are empty in most rows.
  bool has_sure_numbers = false;       ///< It has some in rows that are no wider than the header.
};

/// No column of values has this name.
class UnknownColumn : public InputError {
 public:
  UnknownColumn(const std::string& message, std::string_view wanted)
      : InputError(message), name(wanted) {}
  std::string name;
};

/// Where the table is in a file, judged by the file's first rows.
struct Layout {
  const Grid* head = nullptr;
  std::size_t first_header_row = 0;  ///< These three are indices into the rows of `head`.
  std::size_t title_row = 0;
  std::size_t first_data_row = 0;
  bool has_header = false;
  bool is_seldom_wider = false;  ///< Most rows of the sample have no more cells than the header.
  std::vector<LayoutColumn> columns;
  std::vector<const GridRow*> sample;  ///< Rows that are surely data.

  /// The columns that fit the name best: exactly, in another case or spacing, or without a unit.
  [[nodiscard]] std::vector<std::size_t> matches(std::string_view name) const;
  /// The one column of this name. Throws InputError with the choices otherwise, which is an
  /// UnknownColumn if there is none.
  [[nodiscard]] std::size_t column(std::string_view name) const;
  /// The quoted titles of these columns, for a message.
  [[nodiscard]] std::string list(std::span<const std::size_t> indices) const;
  /// Throws InputError if the cells of a data row may have slid sideways.
  void check_width(const GridRow& row) const;
  /// The text that introduces the table, nearest first: the lines above the header, and the
  /// titles over the first column if that holds no values.
  [[nodiscard]] std::vector<std::string> lines_above() const;
  /// Whether the first column has no title and counts up, as a data frame's index does.
  [[nodiscard]] bool numbers_rows() const;
  /// Whether the row has words where most of the numbers or times should be.
  [[nodiscard]] bool is_header_like(const GridRow& row) const;
};

/// Throws InputError if the rows show a format that only looks like a table.
void refuse_other_text_formats(const Grid& head);

/// Of several tables, takes the largest that has these columns. Throws InputError if there is none.
Layout find_layout(const Grid& head, const std::vector<std::string>& column_names);

}  // namespace firmwatt
