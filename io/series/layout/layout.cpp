#include "io/series/layout/layout.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <set>
#include <span>
#include <unordered_map>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/series/layout/titles.hpp"
#include "io/series/time/stamp.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMostHeaderRows = 8;
constexpr std::size_t kMostTablesTried = 8;

bool holds_data(CellKind kind) { return kind == CellKind::kNumber || kind == CellKind::kStamp; }

// Neighbouring rows that hold numbers or times.
struct DataRun {
  std::vector<const GridRow*> rows;
  std::size_t weight = 0;
};

std::vector<DataRun> data_runs(const Grid& head) {
  std::vector<DataRun> runs(1);
  for (const GridRow& row : head.rows) {
    if (row.comment) continue;
    const auto weight = static_cast<std::size_t>(
        std::ranges::count_if(row.cells, [](auto cell) { return holds_data(cell_kind(cell)); }));
    if (weight > 0) {
      runs.back().rows.push_back(&row);
      // Metadata has a label in front.
      runs.back().weight += cell_kind(row.cell(0)) == CellKind::kText ? weight : 4 * weight;
    } else if (!runs.back().rows.empty() && !std::ranges::all_of(row.cells, is_missing_mark)) {
      runs.emplace_back();
    }
  }
  if (runs.back().rows.empty()) runs.pop_back();
  std::ranges::stable_sort(runs, std::greater(), &DataRun::weight);
  runs.resize(std::min(runs.size(), kMostTablesTried));
  return runs;
}

std::vector<LayoutColumn> profile_columns(const std::vector<const GridRow*>& rows) {
  std::vector<std::array<std::size_t, 4>> counts;
  for (const GridRow* row : rows) {
    counts.resize(std::max(counts.size(), row->cells.size()));
    for (std::size_t i = 0; i < row->cells.size(); ++i) {
      const CellKind kind = cell_kind(row->cells[i]);
      // The first row may be a header that has numbers for some names.
      if (kind != CellKind::kText || row != rows[0]) ++counts[i][static_cast<std::size_t>(kind)];
    }
  }
  std::vector<LayoutColumn> columns(counts.size());
  bool is_sparse = true;
  for (std::size_t i = counts.size(); i-- > 0;) {
    counts[i][0] = 0;
    is_sparse = is_sparse && 2 * (counts[i][1] + counts[i][2] + counts[i][3]) < rows.size();
    columns[i].may_be_notes = is_sparse && i > 0;
    columns[i].kind =
        static_cast<CellKind>(std::ranges::max_element(counts[i]) - counts[i].begin());
  }
  return columns;
}

// Data has a time where the others have one, or else a number where they have their first.
bool fits_columns(const GridRow& row, const std::vector<LayoutColumn>& columns) {
  if (row.comment) return false;
  auto anchor = std::ranges::find(columns, CellKind::kStamp, &LayoutColumn::kind);
  if (anchor == columns.end() || anchor->may_be_notes)
    anchor = std::ranges::find(columns, CellKind::kNumber, &LayoutColumn::kind);
  if (anchor == columns.end()) return false;
  const auto index = static_cast<std::size_t>(anchor - columns.begin());
  const CellKind kind = cell_kind(row.cell(index));
  // A date may stand only in the first row of its day.
  if (anchor->kind == CellKind::kStamp && row.cell(index).empty() && index + 1 < columns.size() &&
      columns[index + 1].kind == CellKind::kStamp) {
    return cell_kind(row.cell(index + 1)) == CellKind::kStamp;
  }
  return kind == anchor->kind || (anchor->kind == CellKind::kNumber && !row.cell(index).empty() &&
                                  kind == CellKind::kMissing);
}

std::size_t filled_cells(const GridRow& row) {
  return row.cells.size() - static_cast<std::size_t>(std::ranges::count(row.cells, ""));
}

bool is_unit_row(const GridRow& row) {
  return 2 * static_cast<std::size_t>(std::ranges::count_if(row.cells, is_unit_cell)) >
         filled_cells(row) - (row.cells.size() == 2 && parse_power_unit(row.cells[1]) ? 1 : 0);
}

// Where rows have no times, one of words such as "Fault" looks like a header. Taking it for one
// would lose the rows of numbers that run up to it. A preamble may hold a lone number or two.
bool is_word_among_numbers(const Layout& layout, std::size_t index,
                           const std::vector<std::string>& names) {
  constexpr std::size_t kRowsOfData = 3;
  const GridRow& row = layout.head->rows[index];
  if (row.after_gap || row.comment || index < kRowsOfData ||
      std::ranges::count(layout.columns, CellKind::kStamp, &LayoutColumn::kind) > 0)
    return false;
  const auto is_data = [&](const GridRow& above) {
    return above.cells.size() == row.cells.size() && fits_columns(above, layout.columns) &&
           std::ranges::count(above.cells, CellKind::kText, cell_kind) == 0;
  };
  const auto is_asked_for = [&](std::string_view cell) {
    return !names.empty() && fold_name(cell).starts_with(fold_name(names[0]));
  };
  return std::ranges::all_of(std::span(layout.head->rows).first(index).last(kRowsOfData),
                             is_data) &&
         std::ranges::none_of(row.cells, is_asked_for);
}

// Climbs from the sample over notes and earlier data to the lowest row of the header.
std::optional<std::size_t> lowest_header_row(Layout& layout,
                                             const std::vector<std::string>& names) {
  const auto& rows = layout.head->rows;
  std::optional<std::size_t> comment;
  for (std::size_t i = layout.first_data_row; i-- > 0;) {
    const GridRow& row = rows[i];
    if (fits_columns(row, layout.columns)) {
      if (comment) break;
      layout.first_data_row = i;
    } else if (layout.is_header_like(row) && !(row.is_total() && row.has_number()) &&
               !is_word_among_numbers(layout, i, names)) {
      if (row.comment && !is_unit_row(row)) {
        if (!comment) comment = i;
        continue;
      }
      if (comment && row.cells.size() < rows[*comment].cells.size()) break;
      // Exports that were joined repeat their header.
      const auto first = static_cast<std::size_t>(
          std::ranges::find(rows, row.cells, &GridRow::cells) - rows.begin());
      // Its first row may be a bad one, which must not hide the rest.
      if (first == i ||
          !(fits_columns(rows[first + 1], layout.columns) ||
            (rows[first + 1].has_number() && fits_columns(rows[first + 2], layout.columns))))
        return i;
      layout.first_data_row = first + 1;
      return first;
    }
  }
  return comment;
}

std::size_t highest_header_row(const Layout& layout, std::size_t lowest) {
  const auto& rows = layout.head->rows;
  const std::size_t width = std::max(layout.columns.size(), rows[lowest].cells.size());
  std::size_t top = lowest;
  for (; top > 0 && lowest - top + 1 < kMostHeaderRows; --top) {
    const GridRow& above = rows[top - 1];
    const bool needs_names = top == lowest && is_unit_row(rows[top]);
    if (needs_names && layout.is_header_like(above)) continue;
    const bool is_metadata =
        above.cell(0).ends_with(':') || (!above.cell(0).empty() && above.has_number());
    // Between runs of tabs, only a full row shows which title is over which column.
    const bool is_adrift = layout.head->delimiter == '\t' &&
                           layout.head->placing == CellPlacing::kRuns &&
                           above.cells.size() != width;
    if (rows[top].after_gap || above.comment || is_metadata || is_adrift ||
        above.cells.size() < 2 || above.cells.size() > width) {
      break;
    }
  }
  return top;
}

// The row with most names: one that was asked for counts above all, and units count last.
std::size_t choose_title_row(const Layout& layout, std::size_t lowest,
                             const std::vector<std::string>& names) {
  const auto merit = [&](std::size_t i) {
    const GridRow& row = layout.head->rows[i];
    const bool named = !names.empty() && std::ranges::any_of(row.cells, [&](auto cell) {
      return fold_name(cell) == fold_name(names[0]);
    });
    std::set distinct(row.cells.begin(), row.cells.end());
    distinct.erase("");
    return std::tuple(named, !is_unit_row(row), distinct.size());
  };
  std::size_t best = lowest;
  for (std::size_t i = lowest; i-- > layout.first_header_row;) {
    if (merit(i) > merit(best)) best = i;
  }
  return best;
}

void name_columns(Layout& layout, std::size_t lowest) {
  const auto& rows = layout.head->rows;
  std::size_t width = 0;
  for (std::size_t i = layout.first_header_row; i <= lowest; ++i) {
    width = std::max(width, rows[i].cells.size());
  }
  layout.columns.resize(width);
  for (std::size_t i = layout.first_header_row; i <= lowest; ++i) {
    // A merged cell stands over the columns to its right as well.
    const bool spreads = i < lowest && !is_unit_row(rows[i]);
    std::string_view group;
    for (std::size_t j = 0; j < width; ++j) {
      const bool merged =
          spreads && j > 1 && rows[i].cell(j).empty() && !rows[i + 1].cell(j).empty();
      if (!merged) group = rows[i].cell(j);
      if (!group.empty()) layout.columns[j].parts.push_back(with_plain_brackets(group));
    }
  }
  const GridRow& titles = rows[layout.title_row];
  std::unordered_map<std::string_view, std::size_t> uses(titles.cells.size());
  for (const std::string_view title : titles.cells) ++uses[title];
  for (std::size_t j = 0; j < width; ++j) {
    LayoutColumn& column = layout.columns[j];
    const bool stands_alone = !titles.cell(j).empty() && uses[titles.cell(j)] == 1;
    column.title = stands_alone ? with_plain_brackets(titles.cell(j))
                                : fmt::format("{}", fmt::join(column.parts, " "));
  }
}

// R's write.table leaves its row numbers out of the header. A decimal comma also makes a cell too
// many, so the title of the times must be seen to stand one place to their left.
void make_room_for_row_numbers(Layout& layout, const std::vector<LayoutColumn>& data) {
  const auto times = static_cast<std::size_t>(
      std::ranges::find(data, CellKind::kStamp, &LayoutColumn::kind) - data.begin());
  std::vector<LayoutColumn>& columns = layout.columns;
  if (data.size() != columns.size() + 1 || times == 0 || times == data.size() ||
      !title_has_word(columns[times - 1].title, kTimeWords)) {
    return;
  }
  columns.emplace(columns.begin());
  if (!layout.numbers_rows()) {
    columns.erase(columns.begin());
    return;
  }
  for (std::size_t j = 0; j < data.size(); ++j) columns[j].kind = data[j].kind;
}

std::optional<Layout> layout_of_run(const Grid& head, const DataRun& run,
                                    const std::vector<std::string>& names) {
  Layout layout;
  layout.head = &head;
  layout.columns = profile_columns(run.rows);
  const auto fits = [&](const GridRow* row) { return fits_columns(*row, layout.columns); };
  auto first = std::ranges::find_if(run.rows, fits);
  if (first == run.rows.end()) return std::nullopt;
  // In a run that starts with metadata, a header with numbers for names ends the metadata.
  const auto header = std::find_if(first, run.rows.end() - 1, [&](const GridRow* row) {
    return !fits(row) && layout.is_header_like(*row);
  });
  if (header != run.rows.end() - 1 && fits(header[1]) &&
      std::none_of(first, header, [&](auto* row) { return fits(row) && row->has_number(); })) {
    first = header + 1;
  }
  std::copy_if(first, run.rows.end(), std::back_inserter(layout.sample), fits);
  layout.title_row = layout.first_data_row = static_cast<std::size_t>(*first - head.rows.data());
  if (const auto lowest = lowest_header_row(layout, names)) {
    layout.has_header = true;
    layout.first_header_row = highest_header_row(layout, *lowest);
    layout.title_row = choose_title_row(layout, *lowest, names);
    // All that follows the header is read, so that a bad first row is not passed over.
    layout.first_data_row = *lowest + 1;
    const std::vector<LayoutColumn> data = layout.columns;
    name_columns(layout, *lowest);
    make_room_for_row_numbers(layout, data);
  }
  layout.is_seldom_wider =
      2 * std::ranges::count_if(
              layout.sample,
              [&](const GridRow* row) { return row->cells.size() > layout.columns.size(); }) <
      std::ssize(layout.sample);
  for (const GridRow* row : layout.sample) {
    for (std::size_t j = 0; j < row->cells.size() && row->cells.size() <= layout.columns.size();
         ++j) {
      bool& has_numbers = layout.columns[j].has_sure_numbers;
      has_numbers = has_numbers || is_number_cell(row->cells[j]);
    }
  }
  for (std::size_t j = 0; j < layout.columns.size(); ++j) {
    if (layout.columns[j].title.empty()) layout.columns[j].title = fmt::format("#{}", j + 1);
  }
  return layout;
}

}  // namespace

std::pair<std::string_view, std::string_view> split_cell_unit(std::string_view cell) {
  const std::size_t end = cell.find_last_of("0123456789") + 1;
  const std::string_view unit = trim_cell(cell.substr(end));
  if (end > 0 && (unit == "%" || parse_power_unit(unit))) return {cell.substr(0, end), unit};
  return {cell, {}};
}

CellKind cell_kind(std::string_view cell) {
  if (is_number_cell(cell)) return CellKind::kNumber;
  if (parse_stamp(cell)) return CellKind::kStamp;
  if (is_missing_mark(cell)) return CellKind::kMissing;
  return is_number_cell(split_cell_unit(cell).first) ? CellKind::kNumber : CellKind::kText;
}

bool Layout::is_header_like(const GridRow& row) const {
  std::size_t expected = 0;
  std::size_t filled = 0;
  std::size_t words = 0;
  bool over_number = std::ranges::count(columns, CellKind::kNumber, &LayoutColumn::kind) == 0;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    // Notes beside the table have no titles. They are few, or stand behind an empty column.
    if (i >= row.cells.size() && filled > 0 &&
        (columns[i].may_be_notes || columns[i].kind == CellKind::kMissing))
      break;
    if (!holds_data(columns[i].kind)) continue;
    ++expected;
    const CellKind kind = cell_kind(row.cell(i));
    if (kind == CellKind::kMissing) continue;
    // A row that has a time where the data has one is data, however bad its values.
    if (kind == CellKind::kStamp && columns[i].kind == kind) return false;
    ++filled;
    words += kind == CellKind::kText ? 1 : 0;
    over_number = over_number || columns[i].kind == CellKind::kNumber;
  }
  // A bad time starts with a digit, and a title seldom does.
  const std::string_view first = row.cell(0);
  const bool is_bad_data = starts_with_digit(first) && row.has_number();
  const bool counts_columns = first.empty() && row.cell(1) == "0" && words == 0;
  const bool is_note = row.cells.size() == 1 && columns.size() > 1;
  return over_number && !is_bad_data && !is_note &&
         (counts_columns || (words > 0 && (2 * filled >= expected || is_unit_row(row))));
}

void refuse_other_text_formats(const Grid& head) {
  const GridRow& first = head.rows[0];
  const std::string start = fold_name(first.cell(0).substr(0, 9));
  // Some retailers leave out the first record, which names the format.
  const bool lacks_first = start == "200" && head.rows.size() > 1 &&
                           head.rows[1].cell(0) == "300" && head.rows[1].cells.size() > 24 &&
                           parse_stamp(head.rows[1].cell(1));
  if (lacks_first || (start == "100" && fold_name(first.cell(1)) == "nem12")) {
    throw InputError(
        phrase("{}: this is an Australian NEM12 meter file, which is not read; copy the lines of "
               "one channel that start with 300 under a header such as record,date,1,2,...,48 with "
               "a number for each interval of the day, and give their --unit",
               head.path));
  }
}

Layout find_layout(const Grid& head, const std::vector<std::string>& column_names) {
  std::optional<Layout> largest;
  for (const DataRun& run : data_runs(head)) {
    auto layout = layout_of_run(head, run, column_names);
    if (!layout) continue;
    const auto is_there = [&](const std::string& name) { return !layout->matches(name).empty(); };
    if (std::ranges::all_of(column_names, is_there)) return std::move(*layout);
    if (!largest) largest = std::move(layout);
  }
  if (largest) return std::move(*largest);
  const GridRow& last = head.rows.back();
  const bool unsplit =
      last.cells.size() == 1 && last.cells[0].find_first_of(",;") != std::string_view::npos;
  throw InputError(fmt::format(
      "{}: found no rows of numbers up to {} {}; {}", head.path, head.row_noun, last.line,
      unsplit ? "that row is one cell, so remove any quotes around whole rows"
              : "a series needs two"));
}

}  // namespace firmwatt
