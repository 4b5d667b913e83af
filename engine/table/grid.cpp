#include "engine/table/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "engine/table/cells.hpp"
#include "engine/table/text_file.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kDelimiterSampleRows = 100;
constexpr char kNoDelimiter = '\n';

// "#1" is a name, and a spreadsheet's error mark is a bad value that must not hide its row.
bool starts_comment(std::string_view text) {
  constexpr std::array<std::string_view, 7> kErrors = {"#DIV/0!", "#N/A",    "#NAME?", "#NUM!",
                                                       "#REF!",   "#VALUE!", "#NULL!"};
  return text.starts_with('#') && !is_number_cell(text.substr(1, 1)) &&
         std::ranges::none_of(kErrors, [&](auto mark) { return text.starts_with(mark); });
}

// Splits text into rows. A space as the delimiter stands for any run of blanks.
class RowSplitter {
 public:
  RowSplitter(std::string_view text, char delimiter, std::deque<std::string>& storage)
      : rest_(text), delimiter_(delimiter), storage_(storage) {}

  std::vector<GridRow> split(std::size_t max_rows) {
    std::vector<GridRow> rows;
    bool after_gap = false;
    while (!rest_.empty() && rows.size() < max_rows) {
      GridRow row = next_row();
      row.after_gap = std::exchange(after_gap, row.cells.empty());
      if (!row.cells.empty()) rows.push_back(std::move(row));
    }
    return rows;
  }

 private:
  bool ends_cell(char c) const {
    return c == delimiter_ || c == '\n' || (delimiter_ == ' ' && c == '\t');
  }

  void skip_blanks(std::string_view& text) const {
    while (text.starts_with(' ') || (delimiter_ != '\t' && text.starts_with('\t'))) {
      text.remove_prefix(1);
    }
  }

  GridRow next_row() {
    GridRow row;
    row.line = ++line_;
    skip_blanks(rest_);
    row.comment = starts_comment(rest_);
    if (row.comment) rest_.remove_prefix(1);
    for (bool more = true; more;) {
      skip_blanks(rest_);
      std::string_view cell;
      if (!take_quoted(cell)) {
        const auto end = std::ranges::find_if(rest_, [&](char c) { return ends_cell(c); });
        cell = {rest_.begin(), end};
        rest_.remove_prefix(cell.size());
      }
      row.cells.push_back(trim_cell(cell));
      more = !rest_.empty() && rest_.front() != '\n';
      if (!rest_.empty()) rest_.remove_prefix(1);
    }
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
    return row;
  }

  // A quote that does not close at the end of a cell is ordinary text.
  bool take_quoted(std::string_view& cell) {
    if (!rest_.starts_with('"')) return false;
    std::size_t close = rest_.find('"', 1);
    while (close != std::string_view::npos && rest_.substr(close).starts_with("\"\"")) {
      close = rest_.find('"', close + 2);
    }
    if (close == std::string_view::npos) return false;
    std::string_view after = rest_.substr(close + 1);
    if (delimiter_ != ' ') skip_blanks(after);
    if (!after.empty() && !ends_cell(after.front())) return false;
    cell = rest_.substr(1, close - 1);
    rest_ = after;
    line_ += static_cast<std::size_t>(std::ranges::count(cell, '\n'));
    if (cell.find('"') != std::string_view::npos) {
      std::string& plain = storage_.emplace_back();
      for (std::size_t i = 0; i < cell.size(); i += cell[i] == '"' ? 2 : 1) plain += cell[i];
      cell = plain;
    }
    return true;
  }

  std::string_view rest_;
  char delimiter_;
  std::deque<std::string>& storage_;
  std::size_t line_ = 0;
};

std::vector<GridRow> sample_rows(std::string_view text, char delimiter,
                                 std::deque<std::string>& storage) {
  auto rows = RowSplitter(text, delimiter, storage).split(kDelimiterSampleRows);
  std::erase_if(rows, [](const GridRow& row) { return row.comment; });
  return rows;
}

// One name over a list of numbers, whose commas are then not delimiters.
bool is_number_list(std::string_view text) {
  std::deque<std::string> storage;
  const auto rows = sample_rows(text, kNoDelimiter, storage);
  const auto first = std::ranges::find_if(rows, &GridRow::has_number);
  return first != rows.begin() && first != rows.end() &&
         std::prev(first)->cell(0).find_first_of(",;\t") == std::string_view::npos &&
         std::all_of(first, rows.end(), [](const GridRow& row) { return row.has_number(); });
}

// The delimiter that leaves most numbers, then most split rows. Of equals, the one that is rarest
// inside cells wins.
char detect_delimiter(std::string_view text) {
  char best = ',';
  std::pair<std::size_t, std::size_t> best_score;
  for (const char delimiter : {'\t', ';', '|', ',', ' '}) {
    std::deque<std::string> storage;
    std::pair<std::size_t, std::size_t> score;
    for (const GridRow& row : sample_rows(text, delimiter, storage)) {
      if (row.cells.size() < 2) continue;
      // Blanks also occur in names, so they only count where no other delimiter is left over.
      const auto is_unsplit = [](std::string_view cell) {
        return cell.find_first_of(",;|") != std::string_view::npos && !is_number_cell(cell);
      };
      if (delimiter == ' ' && std::ranges::any_of(row.cells, is_unsplit)) continue;
      score.first += static_cast<std::size_t>(std::ranges::count_if(row.cells, is_number_cell));
      ++score.second;
    }
    const bool tab_or_blank = best == '\t' && delimiter == ' ';
    if (score > best_score && !(tab_or_blank && score.second <= 2 * best_score.second)) {
      best = delimiter;
      best_score = score;
    }
  }
  return best;
}

// A spreadsheet's table need not start in its first column.
void drop_margin(Grid& grid) {
  grid.margin = grid.rows[0].cells.size();
  for (const GridRow& row : grid.rows) {
    const auto first = std::ranges::find_if_not(row.cells, &std::string_view::empty);
    grid.margin = std::min(grid.margin, static_cast<std::size_t>(first - row.cells.begin()));
  }
  for (GridRow& row : grid.rows) {
    row.cells.erase(row.cells.begin(),
                    row.cells.begin() + static_cast<std::ptrdiff_t>(grid.margin));
  }
}

// A bare name directly under the table is not a note: it is a row that lacks its values.
bool is_note_row(const GridRow& row, bool below_gap) {
  if (row.has_number()) return false;
  const std::string_view text = row.cell(0);
  return below_gap || text.find(':') != std::string_view::npos ||
         std::ranges::count(text, ' ') >= 3;
}

}  // namespace

bool GridRow::has_number() const { return std::ranges::any_of(cells, is_number_cell); }

bool GridRow::is_total() const {
  constexpr std::array<std::string_view, 7> kLabels = {"total", "totals", "grandtotal", "sum",
                                                       "summe", "gesamt", "average"};
  const auto first = std::ranges::find_if_not(cells, &std::string_view::empty);
  std::string label = fold_name(*first);
  if (label.ends_with(':')) label.pop_back();
  return std::ranges::find(kLabels, label) != kLabels.end();
}

std::string Grid::where(const GridRow& row) const {
  return fmt::format("{}, line {}", path, row.line);
}

std::string Grid::where(const GridRow& row, std::size_t column) const {
  return fmt::format("{}, column {}", where(row), margin + column + 1);
}

Grid read_grid(const std::string& path, bool may_be_one_column) {
  Grid grid;
  grid.path = path;
  grid.storage = std::make_shared<std::deque<std::string>>();
  std::string& text = grid.storage->emplace_back(read_text_file(path));
  const std::size_t start = text.starts_with('"') ? 1 : 0;
  if (fold_name(text.substr(start, 4)) == "sep=" && text.size() > start + 4) {
    grid.delimiter = text[start + 4];
    text.erase(0, text.find('\n'));
  } else {
    const bool one_column = may_be_one_column && is_number_list(text);
    grid.delimiter = one_column ? kNoDelimiter : detect_delimiter(text);
  }
  grid.rows = RowSplitter(text, grid.delimiter, *grid.storage).split(text.size());
  if (grid.rows.empty()) throw InputError(fmt::format("{}: the file is empty", path));
  drop_margin(grid);
  return grid;
}

std::vector<std::size_t> drop_footer(std::vector<GridRow>& rows) {
  const auto is_data = [](const GridRow& row) {
    return !row.comment && row.has_number() && !row.is_total();
  };
  const auto last_data = std::find_if(rows.rbegin(), rows.rend(), is_data);
  // In a table of words alone, nothing tells a note from a row.
  if (last_data == rows.rend()) return {};
  auto footer = last_data.base();
  bool below_gap = false;
  for (auto row = footer; row != rows.end(); ++row) {
    below_gap = below_gap || row->after_gap;
    if (!row->comment && !row->is_total() && !is_note_row(*row, below_gap)) footer = row + 1;
  }
  std::vector<std::size_t> lines;
  for (auto row = footer; row != rows.end(); ++row) {
    if (!row->comment) lines.push_back(row->line);
  }
  rows.erase(footer, rows.end());
  return lines;
}

}  // namespace firmwatt
