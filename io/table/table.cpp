#include "io/table/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/table/decimal_evidence.hpp"
#include "io/table/text_file.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMaxHeaderRow = 1000;

bool is_power_unit(std::string_view text) {
  return is_listed(unit_without_square(text), "w|kw|mw|gw");
}

bool is_named(const TableColumn& column, const std::vector<std::string_view>& names) {
  return std::ranges::any_of(names, [&](auto name) { return fold_name(name) == column.key; });
}

std::optional<std::size_t> find_header_row(const Grid& grid,
                                           const std::vector<std::string_view>& names) {
  std::set<std::string> keys;
  for (const std::string_view name : names) keys.insert(fold_name(name));
  std::optional<std::size_t> best;
  std::size_t best_score = 0;
  for (std::size_t i = 0; i < std::min(grid.rows.size(), kMaxHeaderRow); ++i) {
    const GridRow& row = grid.rows[i];
    const auto known = static_cast<std::size_t>(std::ranges::count_if(
        row.cells, [&](auto cell) { return keys.contains(parse_column_title(cell).key); }));
    // A comment may be the header, but loses to a plain row that is as good.
    const std::size_t score = 2 * known + (row.comment ? 0 : 1);
    if (known > 0 && score > best_score) {
      best = i;
      best_score = score;
    }
  }
  return best;
}

// Moves a first row that holds only units into the columns.
void absorb_unit_row(Table& table) {
  if (table.rows.empty() || table.rows[0].has_number()) return;
  std::vector<TableColumn> units;
  for (const std::string_view cell : table.rows[0].cells) units.push_back(parse_column_title(cell));
  const auto has_unit = [](const TableColumn& cell) { return !cell.unit.empty(); };
  if (std::ranges::all_of(table.rows[0].cells, is_missing_mark)) {
    units.clear();  // Dashes say that the columns have none.
  } else if (std::ranges::none_of(units,
                                  [&](auto& cell) { return has_unit(cell) && cell.key.empty(); })) {
    return;
  }
  for (std::size_t i = 0; i < std::min(units.size(), table.columns.size()); ++i) {
    table.columns[i].unit =
        has_unit(units[i]) ? units[i].unit : units[i].key + table.columns[i].unit;
  }
  table.rows.erase(table.rows.begin());
}

// R's write.table numbers the rows, and leaves that column out of the header. A decimal comma also
// makes a cell too many, but not in front of a word.
void drop_row_numbers(Table& table) {
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    const GridRow& row = table.rows[i];
    if (row.cells.size() != table.columns.size() + 1 || row.cells[0] != fmt::to_string(i + 1) ||
        (table.delimiter != ' ' && is_number_cell(row.cells[1]))) {
      return;
    }
  }
  for (GridRow& row : table.rows) row.drop_first(1);
  ++table.margin;
}

// A separator too many also makes a row too wide. But that fills the cell next to the table, and
// with a word only if the last column holds words.
void drop_side_notes(Table& table) {
  const std::size_t width = table.columns.size();
  bool ends_in_numbers = false;
  for (const GridRow& row : table.rows) {
    if (row.cells.size() != width) continue;
    ends_in_numbers = is_number_cell(row.cells.back());
    if (!ends_in_numbers) break;
  }
  for (GridRow& row : table.rows) {
    if (row.cells.size() < width && table.delimiter == '\t' && table.placing == CellPlacing::kRuns)
      table.refuse_width(row, table.header_line, width);
    if (row.cells.size() <= width) continue;
    const std::string_view next = row.cells[width];
    const bool is_word = !is_number_cell(next) && !is_missing_mark(next);
    if (!next.empty() &&
        !(is_word && (table.placing == CellPlacing::kFixed ||
                      (ends_in_numbers && is_number_cell(row.cells[width - 1]))))) {
      table.refuse_width(row, table.header_line, width);
    }
    row.cells.resize(width);
    row.drop_empty_end();
  }
  std::erase_if(table.rows, [](const GridRow& row) { return row.cells.empty(); });
}

}  // namespace

std::string unit_without_square(std::string_view unit) {
  std::string folded = fold_name(unit);
  for (const std::string_view square : {"^2", "\u00B2", "2"}) {
    if (folded.ends_with(square)) return folded.substr(0, folded.size() - square.size());
  }
  return folded;
}

TableColumn parse_column_title(std::string_view written) {
  const std::string plain = with_plain_brackets(written);
  const std::string_view title = plain;
  std::string_view name = title;
  std::string_view unit;
  const std::size_t open = title.find_first_of("([");
  const std::size_t last_word = title.find_last_of(" _/\n") + 1;
  if (open != std::string_view::npos && (title.ends_with(')') || title.ends_with(']'))) {
    name = title.substr(0, open);
    unit = title.substr(open + 1, title.size() - open - 2);
  } else if (is_power_unit(title.substr(last_word))) {
    name = title.substr(0, last_word);
    unit = title.substr(last_word);
  }
  std::string key = fold_name(name);
  std::erase_if(key, [](char c) { return c == '.' || c == '/' || c == ':'; });
  return {std::string(written), key, std::string(trim_cell(unit))};
}

bool has_header_with(const Grid& grid, const std::vector<std::string_view>& names) {
  return find_header_row(grid, names).has_value();
}

std::string Table::where_header() const {
  GridRow header;
  header.line = header_line;
  return where(header);
}

bool Table::tells_rows_apart(std::size_t column) const {
  std::set<std::string> seen;
  return std::ranges::all_of(rows, [&](const GridRow& row) {
    return !row.cell(column).empty() && seen.emplace(row.cell(column)).second;
  });
}

std::optional<std::size_t> Table::find_column(const std::vector<std::string_view>& names) const {
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (!is_named(columns[i], names)) continue;
    if (found) {
      throw InputError(fmt::format("{}: columns {} and {} give the same thing; keep one",
                                   where_header(), quote_cell(columns[*found].title),
                                   quote_cell(columns[i].title)));
    }
    found = i;
  }
  return found;
}

Table read_table(const std::string& path, const std::vector<std::string_view>& known_names,
                 const TableOptions& options, const std::vector<std::string_view>& telling_names,
                 const RowChoice& choose_rows) {
  const auto suits = [&](const Grid& head) {
    return has_header_with(head, telling_names.empty() ? known_names : telling_names);
  };
  Table table{read_grid(path, true, options, suits), 0, {}, {}};
  auto& rows = table.rows;
  const auto header_row = find_header_row(table, known_names);
  if (!header_row) {
    throw InputError(fmt::format("{}: found {}, but no header; a row must name columns such as {}",
                                 table.where(rows[0]),
                                 quote_cell(fmt::format("{}", fmt::join(rows[0].cells, ", "))),
                                 fmt::join(known_names, ", ")));
  }
  const auto header = rows.begin() + static_cast<std::ptrdiff_t>(*header_row);
  table.header_line = header->line;
  for (const auto title : header->cells) table.columns.push_back(parse_column_title(title));
  const std::vector<std::string_view> titles = header->cells;
  rows.erase(rows.begin(), header + 1);
  if (const auto footer = choose_rows ? choose_rows(table) : drop_footer(rows); !footer.empty())
    table.warnings.push_back(table.path + ": " + left_out_lines(footer, footer.size()));
  if (table.guessed_encoding)
    table.warnings.push_back(fmt::format("{}: {}", table.path, phrase(kGuessedEncodingNote)));
  std::erase_if(rows, [&](const GridRow& row) { return row.comment || row.cells == titles; });
  absorb_unit_row(table);
  if (!rows.empty()) drop_row_numbers(table);
  drop_side_notes(table);
  if (rows.empty()) throw InputError(table.where_header() + ": no rows follow the header");
  return table;
}

DecimalMark decimal_mark(const Grid& grid, const std::vector<std::size_t>& columns,
                         const TableOptions& options) {
  DecimalEvidence evidence(grid, options.decimal);
  for (const GridRow& row : grid.rows) {
    for (const std::size_t column : columns) evidence.weigh(row.cell(column), row, column);
  }
  return evidence.verdict();
}

double number_at(const Grid& grid, const GridRow& row, std::size_t column, DecimalMark mark) {
  if (const auto held = row.held_number(column);
      held && (row.frame == nullptr || (*row.frame)[column].kind == FrameColumn::kNumber))
    return *held;
  const std::string_view cell = row.cell(column);
  if (const auto value = parse_cell_number(cell, mark)) return *value;
  throw InputError(
      fmt::format("{}: found {}; expected a finite number such as 12{}5", grid.where(row, column),
                  cell.empty() ? "an empty cell" : quote_cell(cell), static_cast<char>(mark)));
}

}  // namespace firmwatt
