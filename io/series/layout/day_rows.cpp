#include "io/series/layout/day_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <utility>

#include "io/series/layout/layout.hpp"
#include "io/series/layout/title_tokens.hpp"
#include "io/series/layout/titles.hpp"
#include "io/series/layout/unit_in_text.hpp"
#include "io/series/time/stamp.hpp"
#include "io/series/time/time_reader.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kFewestDayColumns = 6;
constexpr std::size_t kMostRowsAboveDays = 200;
constexpr std::size_t kMostDayLabels = 64;

std::optional<double> clock_in_title(std::string_view title) {
  const auto stamp = parse_stamp(title, true);
  return stamp && stamp->date.form == WrittenDate::kNone ? stamp->seconds : std::nullopt;
}

// The 7 of "7", "H7", "HE 07" or "Period 7".
std::optional<double> count_in_title(std::string_view title) {
  const TitleTokens tokens(title.substr(0, 40));
  const std::ptrdiff_t at =
      tokens[0].is("h|he|hr|hour|stunde|hora|ora|p|period|interval|hh|q|kwh|kw|mw|mwh") ? 1 : 0;
  if (tokens[at].kind != TitleToken::kNumber || tokens[at + 1].kind == TitleToken::kNumber)
    return std::nullopt;
  return parse_cell_number(tokens[at].text, DecimalMark::kPoint);
}

// Times of day that rise, of which the last may be the midnight that ends the day.
std::vector<std::string> clock_titles(const GridRow& row, std::size_t first) {
  std::vector<std::string> times;
  double last = -1;
  for (std::size_t i = first; i < row.cells.size(); ++i) {
    const auto clock = clock_in_title(row.cells[i]);
    if (!clock || (*clock <= last && *clock != 0) || last == kSecondsPerDay) break;
    last = *clock == 0 && i > first ? kSecondsPerDay : *clock;
    times.emplace_back(last == kSecondsPerDay ? "24:00" : row.cells[i]);
  }
  return times;
}

// Numbers that count the hours, half hours or quarters of a day, with those of a 25-hour day.
std::vector<std::string> counted_titles(const GridRow& row, std::size_t first) {
  std::vector<std::string> times;
  const auto start = count_in_title(row.cell(first));
  if (!start || *start > 1) return times;
  while (count_in_title(row.cell(first + times.size())) ==
         *start + static_cast<double>(times.size()))
    times.push_back(fmt::to_string(*start + static_cast<double>(times.size())));
  if (!is_listed(fmt::to_string(times.size()), "24|25|48|50|96|100|144|288")) times.clear();
  return times;
}

// Numbers that cut a whole day into equal steps, from its start or up to its end. They may be hours
// as in 13.5, minutes, fractions of the day, or the digits of a clock as in 13.30 and 1330.
std::vector<std::string> spaced_titles(const GridRow& row, std::size_t first) {
  using Minutes = double (*)(double);
  const std::array<Minutes, 5> readings = {
      [](double x) { return 60 * x; }, [](double x) { return x; },
      [](double x) { return 1440 * x; }, [](double x) { return 100 * x - 40 * std::floor(x); },
      [](double x) { return x - 40 * std::floor(x / 100); }};
  for (const Minutes minutes_of : readings) {
    const auto minute_at = [&](std::size_t i) {
      return std::round(minutes_of(time_number(row.cell(first + i)).value_or(NAN)));
    };
    const double start = minute_at(0);
    const double step = minute_at(1) - start;
    if (!(step >= 1 && step <= 60) || (start != 0 && start != step)) continue;
    std::vector<std::string> times;
    for (int minute = static_cast<int>(start); minute_at(times.size()) == minute;
         minute += static_cast<int>(step))
      times.push_back(fmt::format("{:02}:{:02}", minute / 60, minute % 60));
    if (static_cast<double>(times.size()) * step == 1440) return times;
  }
  return {};
}

// The column that tells the days apart. There is none if the rows have times of their own.
std::optional<std::size_t> find_day_column(const Grid& head, const DayTable& table) {
  const GridRow& titles = head.rows[table.header];
  std::optional<std::size_t> found;
  for (std::size_t r = table.header + 1; r < std::min(head.rows.size(), table.header + 5); ++r) {
    for (std::size_t i = 0; i < table.first_time; ++i) {
      const std::string_view cell = head.rows[r].cell(i);
      const auto stamp = parse_stamp(cell);
      if (stamp && stamp->seconds.value_or(0) != 0 && cell_kind(cell) == CellKind::kStamp)
        return std::nullopt;
      const bool is_day = (stamp && cell_kind(cell) == CellKind::kStamp) ||
                          (is_number_cell(cell) && (title_has_word(titles.cell(i), kTimeWords) ||
                                                    title_has_word(titles.cell(i), "day|tag|doy")));
      if (is_day && !found) found = i;
    }
  }
  return found;
}

std::optional<DayTable> day_table_at(const Grid& head, std::size_t header) {
  const GridRow& row = head.rows[header];
  for (std::size_t first = 1; first < std::min(row.cells.size(), kMostDayLabels); ++first) {
    DayTable table{.header = header, .first_time = first, .time_title = "time of day"};
    table.times = clock_titles(row, first);
    if (table.times.size() < kFewestDayColumns) {
      table.times = counted_titles(row, first);
      if (!table.times.empty()) table.time_title = table.times.size() <= 25 ? "hour" : "period";
    }
    if (table.times.empty()) table.times = spaced_titles(row, first);
    if (table.times.empty()) continue;
    // A row of data that happens to count up starts with its date, and a header with a word.
    const auto is_stamp = [](std::string_view cell) { return cell_kind(cell) == CellKind::kStamp; };
    const auto labels = std::span(row.cells).first(first);
    const auto day =
        std::ranges::any_of(labels, is_stamp) ? std::nullopt : find_day_column(head, table);
    if (!day) return std::nullopt;
    table.day_column = *day;
    const UnitInText unit = unit_in_text(row.cells[first]);
    table.value_title = unit.name.empty() ? "value" : fmt::format("value ({})", unit.name);
    return table;
  }
  return std::nullopt;
}

class DayRows final : public RowSource {
 public:
  DayRows(DayTable table, Grid head, std::unique_ptr<RowSource> rest)
      : RowSource(head), table_(std::move(table)), head_(std::move(head)), rest_(std::move(rest)) {
    form_.placing = CellPlacing::kFixed;
    form_.has_file_columns = false;
    add_note(fmt::format("Each row is a day, and its {} columns of times are read as one series.",
                         table_.times.size()));
  }

  bool next(GridRow& row) override {
    while (next_time_ == day_length_) {
      if (!next_day()) return false;
      const bool is_header = taken_ == table_.header + 1;
      if (is_header) return give(table_.time_title, table_.value_title, NAN, row);
      if (taken_ <= table_.header || day_.comment) return give_unchanged(row);
      if (day_.cells == titles().cells) continue;
      // A total, a note or another header is left for the reader of the series to judge.
      if (day_.is_total() || cell_kind(day_.cell(table_.day_column)) == CellKind::kText)
        return give("", day_.cell(table_.first_time), NAN, row);
      start_day();
    }
    const std::size_t column = table_.first_time + next_time_;
    give(table_.times[next_time_], day_.cell(column), day_.held_number(column).value_or(NAN), row);
    row.after_gap = row.after_gap && next_time_ == 0;
    ++next_time_;
    return true;
  }

 private:
  const GridRow& titles() const { return head_.rows[table_.header]; }

  bool next_day() {
    if (++taken_ > head_.rows.size()) return rest_->next(day_);
    day_ = head_.rows[taken_ - 1];
    return true;
  }

  void start_day() {
    const std::size_t width = titles().cells.size();
    const bool slid = day_.cells.size() > width && !day_.cells[width].empty() &&
                      cell_kind(day_.cells[width]) != CellKind::kText;
    if (slid || (day_.cells.size() < width && head_.placing == CellPlacing::kRuns))
      head_.refuse_width(day_, titles().line, width);
    next_time_ = 0;
    day_length_ = table_.times.size();
    // The columns for a 25th hour are empty on all days but one.
    const std::size_t usual = day_length_ % 25 == 0 && table_.time_title != "time of day"
                                  ? day_length_ / 25 * 24
                                  : day_length_;
    while (day_length_ > usual && is_missing_mark(day_.cell(table_.first_time + day_length_ - 1)))
      --day_length_;
  }

  // What stands above the header has no columns to match, so it becomes a comment.
  bool give_unchanged(GridRow& row) const {
    row = day_;
    row.comment = true;
    return true;
  }

  /// The cells on either side of the times, with this time and value in their place.
  bool give(std::string_view time, std::string_view value, double number, GridRow& row) const {
    row.line = day_.line;
    row.comment = false;
    row.after_gap = day_.after_gap;
    row.cells.clear();
    for (std::size_t i = 0; i < table_.first_time; ++i) row.cells.push_back(day_.cell(i));
    row.cells.insert(row.cells.end(), {time, value});
    const std::size_t after = table_.first_time + table_.times.size();
    for (std::size_t i = after; i < std::min(titles().cells.size(), after + kMostDayLabels); ++i)
      row.cells.push_back(day_.cell(i));
    row.numbers.assign(row.cells.size(), NAN);
    row.numbers[table_.first_time + 1] = number;
    row.drop_empty_end();
    if (row.cells.empty()) row.cells.push_back(day_.cells.back());
    return true;
  }

  DayTable table_;
  Grid head_;
  std::unique_ptr<RowSource> rest_;
  std::size_t taken_ = 0;  ///< Rows of the file.
  GridRow day_;
  std::size_t next_time_ = 0;
  std::size_t day_length_ = 0;
};

}  // namespace

std::optional<DayTable> find_day_table(const Grid& head, const std::vector<std::string>& names) {
  for (std::size_t i = 0; i < std::min(head.rows.size() - 1, kMostRowsAboveDays); ++i) {
    if (head.rows[i].cells.size() <= kFewestDayColumns) continue;
    auto table = day_table_at(head, i);
    if (!table) continue;
    const auto is_title = [&](const std::string& name) {
      return name.starts_with('#') || std::ranges::any_of(head.rows[i].cells, [&](auto title) {
               return fold_name(title) == fold_name(name);
             });
    };
    return std::ranges::any_of(names, is_title) ? std::nullopt : table;
  }
  return std::nullopt;
}

std::unique_ptr<RowSource> unfold_days(DayTable table, Grid head, std::unique_ptr<RowSource> rest) {
  return std::make_unique<DayRows>(std::move(table), std::move(head), std::move(rest));
}

}  // namespace firmwatt
