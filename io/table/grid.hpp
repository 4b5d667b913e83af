#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/table/frame.hpp"

namespace firmwatt {

/// As many as a spreadsheet has, and four times those of the largest covariance.
inline constexpr std::size_t kMaxTableColumns = 16'384;

inline constexpr std::size_t kMaxLineBytes = std::size_t{1} << 25;

/// Messages count a frame's rows as the lines of a file, below one of titles.
inline constexpr std::size_t kFirstFrameLine = 2;

/// A row of a table that is not empty, without its trailing empty cells.
struct GridRow {
  std::size_t line = 0;  ///< From 1. It is 0 for what stands above the records of JSON.
  bool comment = false;  ///< It started with #, which is not part of its first cell.
  bool after_gap = false;
  std::vector<std::string_view> cells;
  /// For each cell, its value if the file stores it as a number, or else NaN. Empty for plain text.
  std::vector<double> numbers;
  const Frame* frame = nullptr;  ///< Where its numbers are, unless it was read from a file.

  /// Empty past the end of the row.
  std::string_view cell(std::size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }
  /// The finite number in this column, if it is held as one and so has no decimal mark to guess.
  std::optional<double> held_number(std::size_t column) const;
  bool has_number() const;
  /// Whether it starts with a label such as Total.
  bool is_total() const;

  void drop_first(std::size_t count);
  void drop_empty_end();
};

/// What puts a cell in its column.
enum class CellPlacing : std::uint8_t {
  kSeparators,  ///< The separators before it, so one too many makes the rest of the row slide.
  kRuns,        ///< The runs of blanks or tabs before it, so an empty cell leaves no trace.
  kFixed,       ///< An address or a key.
};

/// What is known of a table besides its rows.
struct GridForm {
  std::string path;  ///< With the sheet or member, if it is one.
  char delimiter = ',';
  CellPlacing placing = CellPlacing::kSeparators;
  const char* row_noun = "line";
  bool has_file_columns = true;  ///< A column's number means something in the file.
  bool guessed_encoding = false;
  bool days_from_1904 = false;       ///< A workbook of an old Mac counts its serial days from then.
  std::vector<std::string> notes{};  ///< Sentences on how it was found or reshaped.
};

/// A file split into cells, before any row is given a meaning.
struct Grid : GridForm {
  std::size_t margin = 0;  ///< Empty columns on the left, which the rows leave out.
  std::vector<GridRow> rows;
  /// What the cells point into.
  std::shared_ptr<std::deque<std::string>> storage;

  /// Appends a row, with a copy of its text.
  void keep(const GridRow& row);
  /// "units.csv, line 3", to start a message.
  std::string where(const GridRow& row) const;
  /// "units.csv, line 3, column 2", for a column that counts from 0.
  std::string where(const GridRow& row, std::size_t column) const;
  /// Throws InputError for a row that has not the `width` of its header.
  [[noreturn]] void refuse_width(const GridRow& row, std::size_t header_line,
                                 std::size_t width) const;
};

struct TableOptions {
  std::string decimal{};   ///< The flag --decimal: "point", "comma", or "" to detect it.
  std::string encoding{};  ///< The flag --encoding: the code page of text that is not Unicode.
  const Frame* frame = nullptr;  ///< Is read in place of the file, whose path is then only a name.
  /// The values of --sheet and --member. Only a sheet or a member with one of the names is read.
  std::vector<std::string> sheets{};
  std::vector<std::string> members{};
};

/// Reads a whole table. `may_be_one_column` and `suits` are as in WantedTable. Throws
/// InputError if the file is empty or has too many columns.
Grid read_grid(const std::string& path, bool may_be_one_column, const TableOptions& options = {},
               const std::function<bool(const Grid& head)>& suits = {});

/// Says that `count` lines are left out as totals, notes or headers, and names the `first` ones.
std::string left_out_lines(std::span<const std::size_t> first, std::size_t count);

/// Removes the totals, notes and comments at the end of `rows`, and returns the lines of the
/// totals and notes.
std::vector<std::size_t> drop_footer(std::vector<GridRow>& rows);

}  // namespace firmwatt
