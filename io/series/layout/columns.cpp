#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <utility>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/series/layout/layout.hpp"
#include "io/series/layout/title_tokens.hpp"
#include "io/series/layout/titles.hpp"
#include "io/table/cells.hpp"
#include "io/table/text_file.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMostListedColumns = 100;

std::string bare_title(std::string_view title) {
  std::string bare = fold_name(with_plain_units(title));
  std::erase_if(
      bare, [](char c) { return std::string_view("()[].,:/|").find(c) != std::string_view::npos; });
  return bare;
}

bool is_title_without_unit(std::string_view written, const std::string& bare_name) {
  const std::string plain = with_plain_units(written);
  const std::string_view title = plain;
  const std::size_t open = title.find_last_of("([");
  if (open == std::string_view::npos) {
    const std::size_t last = title.find_last_of(" _/\n");
    return last != std::string_view::npos && parse_power_unit(title.substr(last + 1)) &&
           bare_title(title.substr(0, last)) == bare_name;
  }
  const std::string_view stem = trim_cell(title.substr(0, open));
  // EnergyPlus writes the unit and then the step, as in "Site [kW](Hourly)".
  if ((stem.ends_with(')') || stem.ends_with(']')) &&
      bare_title(stem.substr(0, stem.find_last_of("(["))) == bare_name) {
    return true;
  }
  const std::string before = bare_title(stem);
  const std::size_t close = std::min(title.find_first_of(")]", open), title.size());
  return before == bare_name || bare_title(title.substr(0, close)) == bare_name ||
         before + bare_title(title.substr(close)) == bare_name;
}

// 0 is the best fit.
std::optional<int> title_fit(const LayoutColumn& column, std::string_view name,
                             const std::string& bare_name) {
  if (column.title == name) return 0;
  if (bare_name.empty()) return std::nullopt;
  if (bare_title(column.title) == bare_name) return 1;
  bool without_unit = false;
  std::string all;
  for (auto part = column.parts.begin(); part != column.parts.end(); ++part) {
    const std::string upper = bare_title(*part);
    all += upper;
    if (upper == bare_name || all == bare_name) return 2;
    for (auto lower = part + 1; lower != column.parts.end(); ++lower) {
      if (bare_name.starts_with(upper) && upper + bare_title(*lower) == bare_name) return 2;
    }
    without_unit = without_unit || is_title_without_unit(*part, bare_name);
  }
  if (without_unit || is_title_without_unit(column.title, bare_name)) return 3;
  return std::nullopt;
}

// Cells beyond the header are notes, and not the end of a row that a stray separator has pushed
// along, if an empty cell parts them from the table or each cell before them suits its column.
bool ends_in_notes(const Layout& layout, const GridRow& row) {
  const std::size_t width = layout.columns.size();
  const auto beyond = std::span(row.cells).subspan(width);
  if (layout.head->delimiter != ',' && layout.columns.back().kind == CellKind::kNumber &&
      std::ranges::none_of(beyond, is_number_cell)) {
    return true;
  }
  bool may_be_torn = false;
  for (std::size_t i = 0; i < width; ++i) {
    const LayoutColumn& column = layout.columns[i];
    const CellKind kind = cell_kind(row.cells[i]);
    if (kind != CellKind::kMissing && kind != column.kind) return false;
    // The notes have a title of their own, behind an empty column.
    if (i > 0 && i + 2 == width && row.cells[i].empty() && column.parts.empty() &&
        column.kind == CellKind::kMissing && layout.columns[i + 1].kind != CellKind::kNumber)
      return true;
    if (kind != CellKind::kNumber) continue;
    // Numbers that were torn at their comma can make a column of words look like one of numbers.
    if (may_be_torn && !column.has_sure_numbers) return false;
    may_be_torn = may_be_torn || (layout.head->delimiter == ',' &&
                                  row.cells[i].find('.') == std::string_view::npos);
  }
  return beyond[0].empty() || cell_kind(beyond[0]) == CellKind::kText;
}

// Notes that start with a number or a date are told by their words. Most rows must lack them, or a
// title might be missing, and no stray separator may explain them: in a text, or as a decimal
// comma.
bool ends_in_mixed_notes(const Layout& layout, const GridRow& row) {
  std::size_t end = 0;
  for (; end < layout.columns.size(); ++end) {
    const LayoutColumn& column = layout.columns[end];
    if (column.may_be_notes && column.kind != CellKind::kNumber) break;
    const std::string_view cell = row.cells[end];
    const CellKind kind = cell_kind(cell);
    if (kind == CellKind::kText || (kind != CellKind::kMissing && kind != column.kind))
      return false;
    const std::size_t point = cell.find('.');
    if (kind == CellKind::kNumber && layout.head->delimiter == ',' &&
        is_number_cell(row.cells[end + 1]) && has_only_digits(row.cells[end + 1]) &&
        (point == std::string_view::npos || cell.size() - point == 4))
      return false;
  }
  return layout.is_seldom_wider &&
         std::ranges::count(std::span(row.cells).subspan(end), CellKind::kText, cell_kind) > 0;
}

// Where tabs pad the columns, a long value takes one fewer, and the rest slides into the padding.
bool has_lost_a_tab(const Layout& layout, const GridRow& row) {
  for (std::size_t i = 0; layout.head->delimiter == '\t' && i < row.cells.size(); ++i) {
    const LayoutColumn& column = layout.columns[i];
    if (column.kind == CellKind::kMissing && column.parts.empty() && layout.has_header &&
        is_number_cell(row.cells[i]))
      return true;
  }
  return false;
}

}  // namespace

std::vector<std::size_t> Layout::matches(std::string_view name) const {
  const std::string bare_name = bare_title(name);
  std::vector<std::size_t> found;
  int best = 3;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    // Trying every spelling on a million titles would take seconds.
    if (i >= kMaxTableColumns && columns[i].title != name) continue;
    const auto fit = title_fit(columns[i], name, bare_name);
    if (!fit || *fit > best) continue;
    if (*fit < best) found.clear();
    best = *fit;
    found.push_back(i);
  }
  for (std::size_t i = 0; found.empty() && name.starts_with('#') && i < columns.size(); ++i) {
    if (name.substr(1) == fmt::to_string(i + 1)) found.push_back(i);
  }
  return found;
}

std::size_t Layout::column(std::string_view name) const {
  std::vector<std::size_t> found = matches(name);
  if (found.size() == 1) return found[0];
  const std::string place = head->where(head->rows[title_row]);
  if (!found.empty()) {
    throw InputError(
        fmt::format("{}: {} fits the columns {}; give a whole title, or a position such as '#{}'",
                    place, quote_cell(name), list(found), found[0] + 1));
  }
  std::vector<std::size_t> all(columns.size());
  std::iota(all.begin(), all.end(), 0);
  std::ranges::copy_if(all, std::back_inserter(found), [&, bare = bare_title(name)](std::size_t i) {
    return i < kMaxTableColumns && bare_title(columns[i].title).find(bare) != std::string::npos;
  });
  const bool suggest = !found.empty() && found.size() <= 3 && all.size() > 5;
  throw UnknownColumn(
      fmt::format("{}: no column is named {}{}; the columns are {}{}", place, quote_cell(name),
                  suggest ? fmt::format(" (nearest: {})", list(found)) : "", list(all),
                  head->guessed_encoding ? ". " + phrase(kGuessedEncodingNote) : ""),
      name);
}

bool Layout::numbers_rows() const {
  if (!has_header || !columns[0].parts.empty()) return false;
  double last = -1;
  return std::ranges::all_of(sample, [&](const GridRow* row) {
    const auto number = parse_cell_number(row->cell(0), DecimalMark::kPoint);
    return number && *number == std::floor(*number) && *number > std::exchange(last, *number);
  });
}

void Layout::check_width(const GridRow& row) const {
  const std::size_t width = columns.size();
  if (row.cells.size() == width || head->placing == CellPlacing::kFixed) return;
  if (head->placing == CellPlacing::kSeparators &&
      (row.cells.size() < width ? !has_lost_a_tab(*this, row)
                                : ends_in_notes(*this, row) || ends_in_mixed_notes(*this, row))) {
    return;
  }
  head->refuse_width(row, head->rows[title_row].line, width);
}

std::string row_as_line(const GridRow& row) {
  std::vector<std::string_view> cells;
  std::ranges::remove_copy(row.cells, std::back_inserter(cells), "");
  const bool is_pair = cells.size() == 2 && cells[0].find(':') == std::string_view::npos;
  return fmt::format("{}", fmt::join(cells, is_pair ? ": " : " "));
}

std::vector<std::string> Layout::lines_above() const {
  constexpr std::size_t kMostLines = 500;
  constexpr std::size_t kMostBytes = 1000;
  constexpr std::size_t kRowsOfAnotherTable = 3;
  std::vector<std::string> lines;
  if (columns[0].kind != CellKind::kNumber) lines = columns[0].parts;
  std::size_t data_rows = 0;
  for (std::size_t i = has_header ? first_header_row : first_data_row;
       i-- > 0 && data_rows < kRowsOfAnotherTable && lines.size() < kMostLines;) {
    const GridRow& row = head->rows[i];
    const auto data = std::ranges::count_if(row.cells, [](std::string_view cell) {
      return is_number_cell(cell) || cell_kind(cell) == CellKind::kStamp;
    });
    data_rows = data > 1 && !row.comment ? data_rows + 1 : 0;
    // A unit in a row with a number, as in "Size,5,MW", belongs to that number.
    if (!row.has_number() ||
        row.cells.size() - static_cast<std::size_t>(std::ranges::count(row.cells, "")) == 2)
      lines.push_back(row_as_line(row).substr(0, kMostBytes));
  }
  return lines;
}

std::string Layout::list(std::span<const std::size_t> indices) const {
  return quoted_names(
      indices.size(),
      kMostListedColumns, [&](std::size_t i) -> auto& { return columns[indices[i]].title; });
}

}  // namespace firmwatt
