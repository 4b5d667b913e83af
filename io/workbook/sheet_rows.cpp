#include "io/workbook/sheet_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "io/containers/xml_reader.hpp"
#include "io/table/cells.hpp"
#include "io/workbook/cell_text.hpp"

namespace firmwatt {
namespace {

constexpr std::string_view kUnworkedFormula = "=formula with no saved result";

/// The column of a reference such as AB12, from 0, and its row, from 1.
std::optional<std::pair<std::size_t, std::size_t>> cell_place(std::string_view reference) {
  std::size_t column = 0;
  std::size_t letters = 0;
  for (; letters < std::min<std::size_t>(reference.size(), 4) && reference[letters] >= 'A' &&
         reference[letters] <= 'Z';
       ++letters) {
    column = 26 * column + static_cast<std::size_t>(reference[letters] - 'A' + 1);
  }
  const auto row = xml_index(reference.substr(letters));
  if (column == 0 || !row) return std::nullopt;
  return std::pair(column - 1, *row);
}

struct TallCell {
  std::size_t column = 0;
  std::size_t top = 0;
  std::size_t bottom = 0;
};

bool contains_text(ByteStream bytes, std::string_view text) {
  constexpr std::size_t kPieceBytes = std::size_t{1} << 16;
  // Each piece starts with the end of the one before, in case the text lies across both.
  std::string piece(text.size() + kPieceBytes, ' ');
  while (const std::size_t count = bytes.read(piece.data() + text.size(), kPieceBytes)) {
    if (std::string_view(piece).substr(0, text.size() + count).find(text) != std::string::npos)
      return true;
    std::copy_n(piece.data() + kPieceBytes, text.size(), piece.data());
  }
  return false;
}

/// The cells that are merged over several rows, the lowest first. A sheet lists them after its
/// rows, so they take a pass of their own; a plain search spares most sheets that one.
std::vector<TallCell> tall_cells(const Zip& zip, std::size_t member, const std::string& place) {
  std::vector<TallCell> cells;
  if (!contains_text(zip.open(member, place), "mergeCell")) return cells;
  for_each_element(zip.open(member, place), [&](std::string_view element, XmlAttributes about) {
    if (element != "mergeCell") return;
    const std::string_view range = about["ref"];
    const auto first = cell_place(range.substr(0, range.find(':')));
    const auto last = cell_place(range.substr(range.find(':') + 1));
    if (first && last && first->second < last->second)
      cells.push_back({first->first, first->second, last->second});
  });
  std::ranges::sort(cells, std::greater(), &TallCell::top);
  return cells;
}

class SheetRows final : public RowSource, private XmlReader {
 public:
  SheetRows(std::shared_ptr<const Workbook> book, std::size_t member, const std::string& place,
            bool shows_units)
      // A number that is stored as text may have either decimal mark, as between tabs.
      : RowSource({.path = place,
                   .delimiter = '\t',
                   .placing = CellPlacing::kFixed,
                   .days_from_1904 = book->counts_from_1904()}),
        XmlReader(book->zip().open(member, place)),
        book_(std::move(book)),
        member_(member),
        shows_units_(shows_units),
        tall_cells_(tall_cells(book_->zip(), member, place)) {}

  bool next(GridRow& row) override {
    const std::size_t last_line = line_;
    for (row.cells.clear(); row.cells.empty();) {
      if (!read_on()) return false;
      repeat_tall_cells();
      row.numbers.clear();
      for (std::size_t i = 0; i < width_; ++i) {
        row.cells.push_back(trim_cell(cells_[i].text));
        row.numbers.push_back(cells_[i].number);
        text_bytes_ += cells_[i].text.size() + 1;
      }
      // A few bytes of XML can stand for a long shared string, or for thousands of empty cells.
      bytes().file()->check_growth(form_.path, text_bytes_);
      row.drop_empty_end();
    }
    row.line = line_;
    row.after_gap = line_ != last_line + 1;
    row.comment = starts_comment(row.cells[0]);
    if (row.comment) row.cells[0] = trim_cell(row.cells[0].substr(1));
    return true;
  }

 private:
  struct Cell {
    std::string text;
    double number = NAN;
  };

  void on_start(std::string_view element, XmlAttributes about) override {
    if (element == "c") {
      const auto place = cell_place(about["r"]);
      column_ = place ? place->first : next_column_;
      if (column_ >= kMaxTableColumns) refuse("a cell lies beyond the last column");
      next_column_ = column_ + 1;
      type_ = about["t"];
      style_ = xml_index(about["s"]).value_or(0);
      has_formula_ = false;
      text_.clear();
    } else if (element == "row") {
      const std::size_t line = xml_index(about["r"]).value_or(line_ + 1);
      if (line <= line_ || line > UINT32_MAX) refuse("its rows are out of order");
      line_ = line;
      width_ = next_column_ = row_bytes_ = 0;
    } else {
      has_formula_ = has_formula_ || element == "f";
      text_.on_start(element);
    }
  }

  void on_text(std::string_view piece) override {
    if (!text_.on_text(piece)) refuse("a text is longer than a cell can be");
  }

  void on_end(std::string_view element) override {
    text_.on_end(element);
    if (element == "c") store_cell(text_.finish());
    if (element == "row") pause();
  }

  Cell& cell_at(std::size_t column) {
    cells_.resize(std::max(cells_.size(), column + 1));
    for (; width_ <= column; ++width_) {
      cells_[width_].text.clear();
      cells_[width_].number = NAN;
    }
    return cells_[column];
  }

  /// Libraries that write formulas leave out their results, or put 0 in their place. A 0 is true if
  /// other formulas of its column have results, which takes a pass of its own to find out.
  bool is_unworked_formula(std::string_view value) {
    constexpr std::size_t kFewestResults = 2;  // One might be the total of the column.
    if (value.empty()) return type_ != "str";
    if (!book_->awaits_calculation()) return false;
    if (value != "0") {
      if (type_.empty() || type_ == "n") ++results_so_far_[column_];
      return false;
    }
    if (!std::exchange(has_counted_results_, true)) {
      SheetRows whole(book_, member_, form_.path, /*shows_units=*/false);
      whole.has_counted_results_ = true;
      while (whole.read_on()) {
      }
      results_in_sheet_ = std::move(whole.results_so_far_);
    }
    return results_in_sheet_[column_] < kFewestResults;
  }

  void store_cell(std::string_view value) {
    const bool unworked = has_formula_ && is_unworked_formula(value);
    if (value.empty() && !unworked) return;
    Cell& cell = cell_at(column_);
    if (unworked) {
      cell.text = kUnworkedFormula;
    } else if (type_ == "s") {
      const auto text = book_->shared_string(xml_index(value).value_or(SIZE_MAX));
      if (!text) refuse("a cell refers to a text that it lacks");
      cell.text = *text;
    } else if (type_ == "b") {
      cell.text = value == "0" ? "FALSE" : "TRUE";
    } else if (type_ == "e" && !is_missing_mark(value)) {
      cell.text = "#N/A";
    } else if (type_.empty() || type_ == "n") {
      store_number(value, cell);
    } else {
      cell.text = value;
    }
    row_bytes_ += cell.text.size();
    if (row_bytes_ > kMaxLineBytes)
      refuse(fmt::format("row {} is over the limit of {} bytes", line_, kMaxLineBytes));
  }

  void store_number(std::string_view value, Cell& cell) const {
    const auto number = parse_cell_number(value, DecimalMark::kPoint);
    const NumberFormat& format = book_->format_of_style(style_);
    if (number && write_serial_day(*number, format.time, form_.days_from_1904, cell.text)) return;
    cell.number = number.value_or(NAN);
    if (number && shows_units_ && (!format.unit.empty() || format.exponent != 0)) {
      // A spreadsheet shows 15 digits, which also hides the rounding of this product.
      const double shown = *number * std::pow(10.0, format.exponent);
      cell.text = fmt::format("{:.15g}{}", shown, format.unit);
      if (format.exponent < 0) cell.number /= std::pow(10.0, -format.exponent);
      return;
    }
    // Writers differ: 2.0240315E7, 7.0 and 0.10000000000000001 were typed as 20240315, 7 and 0.1.
    const bool is_as_typed =
        value.size() < 16 && !value.ends_with(".0") && value.find('E') == std::string_view::npos;
    cell.text = value;
    if (number && !is_as_typed) cell.text = fmt::to_string(*number);
  }

  void repeat_tall_cells() {
    std::erase_if(repeated_, [&](const auto& entry) { return entry.second.first < line_; });
    for (const auto& [column, repeated] : repeated_) cell_at(column) = repeated.second;
    for (; !tall_cells_.empty() && tall_cells_.back().top <= line_; tall_cells_.pop_back()) {
      const TallCell& tall = tall_cells_.back();
      if (tall.top == line_ && tall.column < width_)
        repeated_[tall.column] = {tall.bottom, cells_[tall.column]};
    }
  }

  std::shared_ptr<const Workbook> book_;
  std::size_t member_;
  bool shows_units_;
  std::vector<TallCell> tall_cells_;  ///< Those that start below the present row.
  /// For each column that is within a tall cell, its last row and its content.
  std::map<std::size_t, std::pair<std::size_t, Cell>> repeated_;
  std::size_t text_bytes_ = 0;
  /// How many formulas of each column have a result other than 0: so far, and in the whole sheet.
  std::map<std::size_t, std::size_t> results_so_far_;
  std::map<std::size_t, std::size_t> results_in_sheet_;
  bool has_counted_results_ = false;

  // The row that is being read. Cells past its width are kept only to reuse their memory.
  std::vector<Cell> cells_;
  std::size_t width_ = 0;
  std::size_t line_ = 0;
  std::size_t row_bytes_ = 0;
  std::size_t next_column_ = 0;

  // The cell that is being read.
  std::size_t column_ = 0;
  std::string type_;
  std::size_t style_ = 0;
  bool has_formula_ = false;
  CellText text_;
};

}  // namespace

std::unique_ptr<RowSource> sheet_rows(std::shared_ptr<const Workbook> book,
                                      const Workbook::Sheet& sheet, const std::string& place,
                                      bool shows_units) {
  return std::make_unique<SheetRows>(std::move(book), sheet.member, place, shows_units);
}

}  // namespace firmwatt
