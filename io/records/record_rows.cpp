#include "io/records/record_rows.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>
#include <utility>

#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMostJsonComments = 500;

template <typename Visit>
void for_each_value(const RecordList& list, std::size_t record, Visit visit) {
  const std::size_t end =
      record + 1 < list.records.size() ? list.records[record + 1].first_value : list.values.size();
  for (std::size_t i = list.records[record].first_value; i < end; ++i) {
    const RecordList::Value& value = list.values[i];
    const std::size_t stop =
        i + 1 < list.values.size() ? list.values[i + 1].start : list.text.size();
    visit(value, trim_cell(std::string_view(list.text).substr(value.start, stop - value.start)));
  }
}

class RecordRows final : public RowSource {
 public:
  RecordRows(std::shared_ptr<const std::vector<RecordList>> lists, std::size_t index,
             const std::string& place, std::shared_ptr<const SourceFile> file)
      : RowSource({.path = place,
                   .placing = CellPlacing::kFixed,
                   .row_noun = "record",
                   .has_file_columns = false}),
        lists_(std::move(lists)),
        file_(std::move(file)) {
    std::set<std::string> taken;
    for (const RecordList* list = &(*lists_)[index];; list = &(*lists_)[list->parent]) {
      chain_.push_back(list);
      if (adds_columns(list)) {
        for (const std::string& key : list->keys)
          titles_.push_back(taken.insert(key).second ? key : list->path + "." + key);
      } else {
        add_comments(*list);
      }
      if (list == lists_->data()) break;
    }
    needs_header_ = chain_[0]->has_named_keys || titles_.size() > chain_[0]->keys.size();
  }

  bool next(GridRow& row) override {
    row.cells.clear();
    row.numbers.clear();
    row.line = 0;
    row.comment = comments_given_ < comments_.size();
    if (row.comment) {
      row.cells.push_back(comments_[comments_given_++]);
    } else if (std::exchange(needs_header_, false)) {
      row.cells.assign(titles_.begin(), titles_.end());
    }
    while (row.cells.empty() && records_given_ < chain_[0]->records.size()) {
      fill(row, records_given_);
      row.line = ++records_given_;
    }
    return !row.cells.empty();
  }

 private:
  bool adds_columns(const RecordList* list) const {
    return list == chain_[0] || list->records.size() > 1;
  }

  // They read like the lines above a table. "meta.P.unit" gives "P unit: W", and others the last
  // key.
  void add_comments(const RecordList& list) {
    for_each_value(list, 0, [&](const RecordList::Value& value, std::string_view text) {
      const std::vector<std::string> keys = split_trimmed(list.keys[value.key], ".");
      if (keys.empty() || comments_.size() == kMostJsonComments) return;
      const bool has_owner = keys.size() > 1 && is_listed(fold_name(keys.back()), "unit|units");
      comments_.push_back(
          fmt::format("{}{}: {}", has_owner ? keys.end()[-2] + " " : "", keys.back(), text));
    });
  }

  void fill(GridRow& row, std::size_t record) {
    row.cells.assign(titles_.size(), {});
    row.numbers.assign(titles_.size(), NAN);
    std::size_t first = 0;
    for (const RecordList* list : chain_) {
      const std::size_t own = std::exchange(record, list->records[record].owner);
      if (!adds_columns(list)) continue;
      for_each_value(*list, own, [&](const RecordList::Value& value, std::string_view text) {
        row.cells[first + value.key] = text;
        row.numbers[first + value.key] =
            value.is_number ? parse_cell_number(text, DecimalMark::kPoint).value_or(NAN) : NAN;
        text_bytes_ += text.size();
      });
      first += list->keys.size();
    }
    // A short record can stand for thousands of empty cells, and repeats all that is around it.
    file_->check_growth(form_.path, text_bytes_ += titles_.size());
    row.drop_empty_end();
  }

  std::shared_ptr<const std::vector<RecordList>> lists_;
  std::shared_ptr<const SourceFile> file_;
  std::vector<const RecordList*> chain_;  ///< The list, then those around it.
  std::vector<std::string> comments_;
  std::vector<std::string> titles_;
  std::size_t comments_given_ = 0;
  std::size_t records_given_ = 0;
  std::size_t text_bytes_ = 0;
  bool needs_header_ = false;
};

}  // namespace

bool holds_records(const std::vector<RecordList>& lists, std::size_t index) {
  const RecordList& list = lists[index];
  return !list.values.empty() && (index > 0 || list.records.size() > 1);
}

std::unique_ptr<RowSource> record_rows(std::shared_ptr<const std::vector<RecordList>> lists,
                                       std::size_t index, const std::string& place,
                                       std::shared_ptr<const SourceFile> file) {
  return std::make_unique<RecordRows>(std::move(lists), index, place, std::move(file));
}

}  // namespace firmwatt
