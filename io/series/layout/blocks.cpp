#include "io/series/layout/blocks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "firmwatt/errors.hpp"
#include "io/series/layout/layout.hpp"
#include "io/series/time/stamp.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMostHeadingRows = 200;
constexpr std::size_t kMostBlockChoices = 12;

// Data starts with a number or a time, or else has a label, a date and a number.
bool is_block_data(const GridRow& row) {
  const auto first = std::ranges::find_if_not(row.cells, &std::string_view::empty);
  if (row.comment || first == row.cells.end()) return false;
  if (cell_kind(*first) != CellKind::kText) return true;
  return row.has_number() && std::ranges::any_of(row.cells, [](std::string_view cell) {
           const auto stamp = is_number_cell(cell) ? std::nullopt : parse_stamp(cell);
           return stamp && stamp->date.form != WrittenDate::kNone;
         });
}

/// Cuts the rows of a file into pieces: a row of data, with the other rows since the one before.
class BlockWalk {
 public:
  explicit BlockWalk(std::unique_ptr<RowSource> rows) : rows_(std::move(rows)) {}

  /// Moves to the next piece, or returns false. The last may lack its row of data.
  bool advance() {
    if (!heading_.rows.empty()) heading_ = {};
    while ((has_data_ = rows_->next(data_)) && !is_block_data(data_)) {
      if (heading_.rows.size() == kMostHeadingRows) heading_.rows.erase(heading_.rows.begin());
      heading_.keep(data_);
    }
    // Totals and notes alone do not end a block.
    starts_block_ = has_data_ && (count_ == 0 || std::ranges::any_of(heading_.rows, is_header));
    count_ += starts_block_ ? 1 : 0;
    return has_data_ || !heading_.rows.empty();
  }

  [[nodiscard]] const Grid& heading() const { return heading_; }
  [[nodiscard]] const GridRow* data() const { return has_data_ ? &data_ : nullptr; }
  [[nodiscard]] bool starts_block() const { return starts_block_; }
  [[nodiscard]] std::size_t count() const { return count_; }  ///< Of the blocks so far.
  [[nodiscard]] const GridForm& form() const { return rows_->form(); }

 private:
  static bool is_header(const GridRow& row) {
    return !row.comment && !row.is_total() && std::ranges::count_if(row.cells, [](auto cell) {
                                                return !cell.empty() && !is_number_cell(cell);
                                              }) >= (row.after_gap ? 1 : 2);
  }

  std::unique_ptr<RowSource> rows_;
  Grid heading_;
  GridRow data_;
  bool has_data_ = false;
  bool starts_block_ = false;
  std::size_t count_ = 0;
};

/// The top of the block that a walk has just come to.
class BlockTop {
 public:
  explicit BlockTop(const BlockWalk& walk) : head_(walk.heading()) {
    static_cast<GridForm&>(head_) = walk.form();
    // A first row of data whose time is damaged must not be taken for the header.
    auto& rows = head_.rows;
    if (rows.size() > 1 && rows.back().has_number() && !rows.end()[-2].has_number() &&
        !rows.back().after_gap && rows.end()[-2].cells.size() >= walk.data()->cells.size())
      rows.pop_back();
    head_.keep(*walk.data());
    // The kinds of the columns are judged from the second row on.
    head_.keep(*walk.data());
    layout_ = find_layout(head_, {});
    for (std::size_t i = 0; i < layout_.title_row; ++i) {
      const GridRow& row = head_.rows[i];
      if (row.is_total()) continue;
      if (row.cells.size() > 1) captions_.emplace_back(row.cells[0]);
      captions_.push_back(fmt::format("{}", fmt::join(row.cells, " ")));
    }
    captions_.push_back(fmt::format("block {}", walk.count()));
  }
  BlockTop(const BlockTop&) = delete;
  BlockTop& operator=(const BlockTop&) = delete;

  [[nodiscard]] std::string where() const { return head_.where(head_.rows[layout_.title_row]); }

  /// Whether the name is for this block. If so, sets the choice's column and caption.
  bool answers_to(const std::string& name, BlockChoice& choice) const {
    // A caption may pass for a title over the times.
    const auto is_of_times = [&](std::size_t i) {
      return layout_.columns[i].kind == CellKind::kStamp;
    };
    if (!std::ranges::all_of(layout_.matches(name), is_of_times)) {
      choice.column = {name};
      return true;
    }
    const std::string folded = fold_name(name);
    for (const std::string& caption : captions_) {
      const std::string start = fold_name(caption);
      if (start.empty() || !folded.starts_with(start)) continue;
      const std::string rest = folded.substr(start.size());
      if (!rest.empty() && layout_.matches(rest).empty()) continue;
      choice.column.assign(rest.empty() ? 0 : 1, rest);
      choice.caption = trim_cell(caption);
      return true;
    }
    return false;
  }

  /// The place and the title of the choice's column, or of all columns if it has none.
  [[nodiscard]] std::string shape(const BlockChoice& choice) const {
    const auto named =
        choice.column.empty() ? std::vector<std::size_t>() : layout_.matches(choice.column[0]);
    std::string text;
    for (std::size_t i = 0; i < layout_.columns.size(); ++i) {
      const LayoutColumn& column = layout_.columns[i];
      if (!column.parts.empty() && (named.empty() || i == named[0]))
        text += fmt::format("{}:{}", i, fold_name(column.parts.back()));
    }
    return text;
  }

  /// The names that a user might give.
  void add_choices(std::vector<std::string>& columns, std::vector<std::string>& captions) const {
    const auto add = [](std::vector<std::string>& list, const std::string& name) {
      const std::string quoted = quote_cell(trim_cell(name), 120);
      if (list.size() < kMostBlockChoices && std::ranges::count(list, quoted) == 0)
        list.push_back(quoted);
    };
    for (const LayoutColumn& column : layout_.columns) {
      if (column.kind == CellKind::kNumber) add(columns, column.title);
    }
    add(captions, captions_[std::max<std::size_t>(captions_.size(), 2) - 2]);
  }

 private:
  Grid head_;
  Layout layout_;
  std::vector<std::string>
      captions_;  ///< The lines above the titles or their starts, then its number.
};

class BlockRows final : public RowSource {
 public:
  BlockRows(std::unique_ptr<RowSource> rows, const BlockChoice& choice)
      : RowSource(rows->form()), walk_(std::move(rows)), is_chosen_(choice.is_chosen) {}

  bool next(GridRow& row) override {
    while (given_ == size_) {
      if (!walk_.advance()) return false;
      const bool is_wanted = walk_.count() - 1 < is_chosen_.size() && is_chosen_[walk_.count() - 1];
      size_ = is_wanted ? walk_.heading().rows.size() + (walk_.data() != nullptr ? 1 : 0) : 0;
      // The blocks are alike, so the first one's heading serves for all.
      given_ =
          is_wanted && walk_.starts_block() && std::exchange(has_heading_, true) ? size_ - 1 : 0;
      form_.guessed_encoding = walk_.form().guessed_encoding;
    }
    const auto& heading = walk_.heading().rows;
    row = given_ < heading.size() ? heading[given_] : *walk_.data();
    ++given_;
    return true;
  }

 private:
  BlockWalk walk_;
  std::vector<bool> is_chosen_;
  std::size_t size_ = 0;  ///< The rows of the present piece, or 0 if it is passed over.
  std::size_t given_ = 0;
  bool has_heading_ = false;
};

}  // namespace

bool has_blocks(std::unique_ptr<RowSource> rows) {
  BlockWalk walk(std::move(rows));
  while (walk.count() < 2 && walk.advance()) {
  }
  return walk.count() == 2;
}

std::vector<BlockChoice> choose_blocks(std::unique_ptr<RowSource> rows,
                                       const std::vector<std::string>& names) {
  std::vector<BlockChoice> choices(names.size());
  std::vector<std::string> shapes(names.size());
  std::vector<std::string> columns;
  std::vector<std::string> captions;
  BlockWalk walk(std::move(rows));
  while (walk.advance()) {
    if (!walk.starts_block()) continue;
    const BlockTop top(walk);
    for (std::size_t i = 0; i < names.size(); ++i) {
      choices[i].is_chosen.push_back(top.answers_to(names[i], choices[i]));
      if (!choices[i].is_chosen.back()) continue;
      if (shapes[i].empty()) shapes[i] = top.shape(choices[i]);
      if (shapes[i] == top.shape(choices[i])) continue;
      throw InputError(fmt::format(
          "{}: {} also fits the block that starts here, whose header is another; give a whole "
          "title, with a caption in front if need be",
          top.where(), quote_cell(names[i])));
    }
    top.add_choices(columns, captions);
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (std::ranges::count(choices[i].is_chosen, true) > 0) continue;
    throw InputError(fmt::format(
        "{}: no column or block is named {}; its {} blocks have columns such as {}, and captions "
        "such as {}",
        walk.form().path, quote_cell(names[i]), walk.count(), fmt::join(columns, ", "),
        fmt::join(captions, ", ")));
  }
  return choices;
}

std::unique_ptr<RowSource> rows_of_blocks(std::unique_ptr<RowSource> rows,
                                          const BlockChoice& choice) {
  return std::make_unique<BlockRows>(std::move(rows), choice);
}

}  // namespace firmwatt
