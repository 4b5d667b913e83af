#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>
#include <utility>

#include "firmwatt/errors.hpp"
#include "io/table/unit_tables.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {
namespace {

using MatrixLabels = std::vector<std::string>;

bool is_label_of(const std::string& label, const MatrixLabels& names) {
  const std::string key = fold_name(label);
  return std::ranges::any_of(names, [&](const auto& name) { return fold_name(name) == key; });
}

bool are_labels_of(const MatrixLabels& labels, const MatrixLabels& names) {
  return std::ranges::all_of(labels, [&](const auto& label) { return is_label_of(label, names); });
}

// Labels such as 0, 1, 2 or V1, V2, V3, which a program writes when it has no names.
bool are_positions(const MatrixLabels& labels) {
  for (const std::string_view prefix : {"", "V"}) {
    for (std::size_t first = 0; first < 2; ++first) {
      std::size_t i = 0;
      while (i < labels.size() && labels[i] == fmt::format("{}{}", prefix, first + i)) ++i;
      if (i == labels.size()) return true;
    }
  }
  return false;
}

// For each of the wanted names, its position among the labels. Without either, nothing moves.
std::vector<std::size_t> label_order(const MatrixLabels& labels, const MatrixLabels& wanted,
                                     std::size_t n, const std::string& path) {
  std::vector<std::size_t> order(n);
  std::iota(order.begin(), order.end(), 0);
  if (labels.empty() || wanted.empty() || labels == wanted) return order;
  if (are_positions(labels) && !are_labels_of(labels, wanted)) return order;
  std::multimap<std::string, std::size_t> positions;
  for (std::size_t i = 0; i < n; ++i) positions.emplace(fold_name(labels[i]), i);
  std::vector<bool> used(n);
  for (std::size_t i = 0; i < n; ++i) {
    const auto found = positions.find(fold_name(wanted[i]));
    if (found == positions.end()) {
      throw InputError(fmt::format(
          "{}: no row or column is named {}; found {}. Use the same names throughout, or none",
          path, quote_cell(wanted[i]), quote_cell(fmt::format("{}", fmt::join(labels, ", ")))));
    }
    if (used[found->second]) {
      throw InputError(fmt::format("{}: the name {} occurs twice; give each unit its own", path,
                                   quote_cell(wanted[i])));
    }
    used[found->second] = true;
    order[i] = found->second;
  }
  return order;
}

[[noreturn]] void refuse_matrix_size(const std::string& place, const std::string& found,
                                     std::size_t n) {
  throw InputError(fmt::format("{0}: found {1}; the matrix of {2} units is a table of {2} by {2}",
                               place, found, n));
}

// The names in the row above the matrix, or none if that row is a title.
MatrixLabels header_labels(const Grid& grid, const GridRow& row, const MatrixLabels& names,
                           std::size_t n) {
  MatrixLabels labels(row.cells.begin(), row.cells.end());
  if (labels.size() == n + 1 && !is_number_cell(labels[0])) labels.erase(labels.begin());
  if (labels.size() == n && (are_labels_of(labels, names) || are_positions(labels))) return labels;
  const auto known = std::ranges::count_if(
      labels, [&](const std::string& label) { return is_label_of(label, names); });
  if (row.comment && known < 2) return {};
  if (labels.size() >= n && std::all_of(labels.begin() + 1, labels.end(), is_number_cell) &&
      row.has_number()) {
    refuse_matrix_size(grid.where(row), "more than " + count_of(n, "row") + " of numbers", n);
  }
  if (labels.size() == n) return n > 1 ? labels : MatrixLabels{};
  if (known > 1) refuse_matrix_size(grid.where(row), count_of(labels.size(), "name"), n);
  return {};
}

// Removes any row of units or dashes between the header and the matrix, and returns its unit.
std::string take_unit_row(Grid& grid, const MatrixLabels& names) {
  const auto is_unit = [&](std::string_view cell) {
    const TableColumn title = parse_column_title(cell);
    return is_missing_mark(cell) ||
           (title.key.empty() && !title.unit.empty() && !is_label_of(title.title, names));
  };
  const auto row = std::ranges::find_if(grid.rows, [&](const GridRow& other) {
    // Its first cell may be a label such as "unit".
    return other.cells.size() > 1 && !other.has_number() &&
           std::all_of(other.cells.begin() + 1, other.cells.end(), is_unit);
  });
  if (row == grid.rows.end() || row + 1 == grid.rows.end() || !row[1].has_number() ||
      is_label_of(std::string(row->cells[0]), names)) {
    return {};
  }
  std::string unit;
  for (const std::string_view cell : row->cells) {
    const std::string found = parse_column_title(cell).unit;
    if (unit.empty()) unit = found;
    if (!found.empty() && unit_without_square(found) != unit_without_square(unit)) {
      throw InputError(fmt::format("{}: the columns are in {} and in {}; give all in one unit",
                                   grid.where(*row), quote_cell(unit), quote_cell(found)));
    }
  }
  grid.rows.erase(row);
  return unit;
}

// Notes stand beyond an empty cell to the right of a matrix that is n wide, with or without names.
void drop_notes_beside_matrix(Grid& grid, std::size_t n) {
  for (GridRow& row : grid.rows) {
    if (row.cells.size() < n + 2 || !(row.cells[n].empty() || row.cells[n + 1].empty())) continue;
    row.cells.resize(n + 1);
    row.drop_empty_end();
  }
  std::erase_if(grid.rows, [](const GridRow& row) { return row.cells.empty(); });
}

// Moves names that follow the values of each row, and their title, to the front.
void put_names_first(Grid& grid, std::optional<GridRow>& above, std::size_t n) {
  const auto ends_in_name = [&](const GridRow& row) {
    return row.cells.size() == n + 1 && is_number_cell(row.cells[0]) &&
           !is_number_cell(row.cells[n]);
  };
  if (!std::ranges::all_of(grid.rows, ends_in_name)) return;
  const auto rotate = [](GridRow& row) {
    std::rotate(row.cells.begin(), row.cells.end() - 1, row.cells.end());
    // A frame's columns cannot be moved, so its numbers come along.
    std::vector<double> numbers(row.cells.size(), NAN);
    for (std::size_t i = 1; i < numbers.size(); ++i)
      numbers[i] = row.held_number(i - 1).value_or(NAN);
    row.numbers = std::move(numbers);
    row.frame = nullptr;
    row.drop_empty_end();
  };
  std::ranges::for_each(grid.rows, rotate);
  if (above && above->cells.size() == n + 1) rotate(*above);
  grid.has_file_columns = false;
}

// Unlike a table of units, which has its own titles.
bool may_be_covariance(const Grid& head, std::size_t n) {
  const auto is_full = [&](const GridRow& row) {
    return static_cast<std::size_t>(std::ranges::count_if(row.cells, is_number_cell)) >=
           std::min(n, head.rows.size() / 2);
  };
  return !has_header_with(head, {"mean", "means"}) &&
         head.rows.size() >= std::min<std::size_t>(n, 4) &&
         std::ranges::any_of(head.rows,
                             [&](auto& row) { return row.has_number() && is_full(row); });
}

// Leaves the last n rows in the grid, and returns the row above them if there is one.
std::optional<GridRow> isolate_matrix(Grid& grid, std::size_t n) {
  drop_footer(grid.rows);
  std::vector<GridRow> body;
  auto row = grid.rows.rbegin();
  for (; row != grid.rows.rend() && body.size() < n; ++row) {
    if (!row->comment) body.push_back(*row);
  }
  if (body.size() < n || !body.back().has_number()) {
    const auto count = std::ranges::count_if(body, &GridRow::has_number);
    refuse_matrix_size(grid.path, count_of(static_cast<std::size_t>(count), "row") + " of numbers",
                       n);
  }
  // Comments may stand between the header and the matrix, or be the header.
  const auto plain = std::find_if_not(row, grid.rows.rend(), std::mem_fn(&GridRow::comment));
  if (plain != grid.rows.rend() && plain->cells.size() >= n) row = plain;
  std::optional<GridRow> above;
  if (row != grid.rows.rend()) above = *row;
  grid.rows.assign(body.rbegin(), body.rend());
  return above;
}

}  // namespace

bool CovarianceTable::match(const std::vector<std::string>& names) {
  const std::size_t n = unmatched_names.size();
  std::map<std::string, std::size_t> places;
  for (std::size_t i = 0; i < n; ++i) places.emplace(fold_name(unmatched_names[i]), i);
  std::vector<std::size_t> order;
  for (const std::string& name : names) {
    if (const auto place = places.extract(fold_name(name))) order.push_back(place.mapped());
  }
  if (order.size() != n || names.size() != n) return false;
  const std::vector<double> written = std::exchange(values, {});
  values.reserve(n * n);
  for (const std::size_t i : order) {
    for (const std::size_t j : order) values.push_back(written[i * n + j]);
  }
  unmatched_names.clear();
  return true;
}

CovarianceTable read_covariance(const std::string& path, const std::vector<std::string>& unit_names,
                                std::size_t n, const TableOptions& options) {
  if (n == 0 || (!unit_names.empty() && unit_names.size() != n)) {
    throw InputError(
        fmt::format("{}: cannot match {} names to {} units", path, unit_names.size(), n));
  }
  Grid grid = read_grid(path, n == 1, options,
                        [n](const Grid& head) { return may_be_covariance(head, n); });
  if (options.frame == nullptr) drop_notes_beside_matrix(grid, n);
  CovarianceTable table;
  table.power_unit = take_unit_row(grid, unit_names);
  std::optional<GridRow> above = isolate_matrix(grid, n);
  put_names_first(grid, above, n);
  const auto& rows = grid.rows;

  MatrixLabels row_labels;
  for (const GridRow& row : rows) row_labels.emplace_back(row.cell(0));
  const bool labelled = std::ranges::none_of(row_labels, is_number_cell) ||
                        (rows.back().cells.size() > n &&
                         (!std::ranges::all_of(row_labels, is_number_cell) ||
                          are_positions(row_labels) || are_labels_of(row_labels, unit_names)));
  if (!labelled || std::ranges::all_of(row_labels, &std::string::empty)) row_labels.clear();
  const std::size_t first = labelled ? 1 : 0;

  // Spreadsheets write only the lower triangle.
  const bool triangle = rows[0].cells.size() == first + 1;
  for (std::size_t i = 0; i < n; ++i) {
    const std::size_t count = rows[i].cells.size() - first;
    if (count != (triangle ? i + 1 : n)) {
      refuse_matrix_size(grid.where(rows[i]), count_of(count, "value"), n);
    }
  }
  std::vector<std::size_t> columns(n);
  std::iota(columns.begin(), columns.end(), first);
  const DecimalMark mark = decimal_mark(grid, columns, options);

  MatrixLabels column_labels;
  if (above)
    column_labels = header_labels(grid, *above, unit_names.empty() ? row_labels : unit_names, n);
  // Names on one side stand for both.
  const auto is_unnamed = [&](const MatrixLabels& labels) {
    return labels.empty() || (are_positions(labels) && !are_labels_of(labels, unit_names));
  };
  if (is_unnamed(row_labels)) row_labels = column_labels;
  if (is_unnamed(column_labels)) column_labels = row_labels;
  const MatrixLabels& wanted = unit_names.empty() ? row_labels : unit_names;
  const auto row_order = label_order(row_labels, wanted, n, grid.path);
  const auto column_order = label_order(column_labels, wanted, n, grid.path);
  if (triangle && row_order != column_order) {
    throw InputError(
        fmt::format("{}: a triangle needs its rows and columns in one order", grid.path));
  }

  if (unit_names.empty() && n > 1 && !are_positions(row_labels)) table.unmatched_names = row_labels;
  table.values.reserve(n * n);
  for (const std::size_t i : row_order) {
    for (const std::size_t j : column_order) {
      const bool mirror = triangle && j > i;
      const GridRow& row = rows[mirror ? j : i];
      const std::size_t column = first + (mirror ? i : j);
      table.values.push_back(number_at(grid, row, column, mark));
      if (n <= kMostRepairedUnits) table.digits.add(row.cell(column), table.values.back());
    }
  }
  return table;
}

}  // namespace firmwatt
