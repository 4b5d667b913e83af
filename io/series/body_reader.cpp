#include "io/series/body_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <span>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMostSeriesRows = 50'000'000;
constexpr std::size_t kMostSeriesValues = 200'000'000;
constexpr std::size_t kMostFooterValues = 12;
constexpr std::size_t kMostLegendLines = 500;
constexpr std::size_t kMostLabelValues = 1000;
constexpr std::size_t kMostListedLines = 5;

bool names_a_device(const LayoutColumn& column) {
  const std::vector<std::string> words = title_words(column.title);
  const auto is_identity = [](const std::string& word) {
    return is_listed(word,
                     "id|serial|sn|number|name|entity|statistic|device|inverter|site|station|plant|"
                     "meter|sensor|channel|turbine");
  };
  return !words.empty() && std::ranges::all_of(words, is_identity) &&
         (column.kind == CellKind::kText ||
          (words.size() > 1 && is_listed(words.back(), "id|sn|number")));
}

std::string some_values(const std::set<std::string, std::less<>>& values) {
  std::string text;
  std::size_t count = 0;
  for (const std::string& value : values) {
    if (++count > 10) return text + ", ...";
    text += (count > 1 ? ", " : "") + quote_cell(value);
  }
  return text;
}

// A no-break space looks like any other, and is hard to type.
bool reads_alike(std::string_view cell, std::string_view typed) {
  constexpr std::string_view kNoBreak = "\u00A0";
  if (cell.size() <= typed.size()) return cell == typed;
  std::string plain(cell);
  for (std::size_t at = 0; (at = plain.find(kNoBreak, at)) != std::string::npos;)
    plain.replace(at, kNoBreak.size(), " ");
  return plain == typed;
}

// Unlike "95th percentile".
bool is_meant_as_time(std::string_view cell) {
  return starts_with_digit(cell) &&
         std::ranges::none_of(title_words(cell),
                              [](const std::string& word) { return word.size() > 4; });
}

}  // namespace

BodyReader::BodyReader(const Layout& layout, const TimeSource& source,
                       std::vector<std::size_t> columns, const SeriesOptions& options)
    : layout_(layout), source_(source), columns_(std::move(columns)) {
  readers_.reserve(columns_.size());
  for (const std::size_t column : columns_)
    readers_.emplace_back(layout, column, options.for_column(readers_.size(), columns_.size()));
  for (std::size_t i = 0; i < layout.first_data_row; ++i) add_to_legend(layout.head->rows[i]);
  for (const std::string& flag : options.where) {
    if (!flag.empty()) add_filter(flag);
  }
  for (std::size_t i = 0; i < layout.columns.size() && filters_.empty(); ++i) {
    // What stands behind an empty column is beside the table, and says nothing of its rows.
    if (i > std::ranges::max(columns_) && layout.columns[i].kind == CellKind::kMissing &&
        layout.columns[i].parts.empty())
      break;
    if (names_a_device(layout.columns[i])) labels_.push_back({i});
    const auto totals = std::ranges::count_if(
        layout.sample, [&](const GridRow* row) { return is_total_label(row->cell(i)); });
    if (totals > 0 && 3 * static_cast<std::size_t>(totals) <= layout.sample.size())
      remark_columns_.push_back(i);
  }
  if (!source.parts.empty()) return;
  step_ = parse_step(options.step);
  // In a lone column an empty line is an empty cell, unless the file is double-spaced.
  const auto gaps = std::ranges::count(layout.sample, true, &GridRow::after_gap);
  counts_lines_ =
      layout.columns.size() == 1 && 2 * static_cast<std::size_t>(gaps) < layout.sample.size();
}

void BodyReader::add_filter(const std::string& flag) {
  const std::string_view text = flag;
  const std::size_t equals = text.find('=');
  const Filter filter{{layout_.column(trim_cell(text.substr(0, equals)))},
                      std::string(trim_cell(text.substr(equals + 1)))};
  for (const Filter& other : filters_) {
    if (other.column != filter.column || other.wanted == filter.wanted) continue;
    throw InputError(
        phrase("--where: no row can have both {} and {} under {}; a row must meet each "
               "--where, so keep one",
               quote_cell(other.wanted), quote_cell(filter.wanted),
               quote_cell(layout_.columns[filter.column].title)));
  }
  filters_.push_back(filter);
}

// Below an empty line, a header that lacks a column which is read starts a table of something else.
// That lasts until a header has the columns again.
bool BodyReader::is_in_other_table(const GridRow& row) {
  below_gap_ = below_gap_ || row.after_gap;
  if (!below_gap_ || !layout_.has_header || times_.lines.empty()) return false;
  if (row.has_number() || !layout_.is_header_like(row)) {
    if (in_other_table_ && other_table_line_ == 0 && row.has_number()) other_table_line_ = row.line;
    return in_other_table_ && row.has_number();
  }
  const GridRow& titles = layout_.head->rows[layout_.title_row];
  const bool has_columns = std::ranges::all_of(
      columns_, [&](std::size_t i) { return std::ranges::count(row.cells, titles.cell(i)) > 0; });
  // The lower rows of a header, such as its units, do not start another table.
  const auto header =
      std::span(layout_.head->rows)
          .subspan(layout_.first_header_row, layout_.first_data_row - layout_.first_header_row);
  if (has_columns || std::ranges::count(header, row.cells, &GridRow::cells) == 0)
    in_other_table_ = !has_columns;
  return false;
}

void BodyReader::read(const GridRow& row) {
  if (row.comment) return add_to_legend(row);
  if (is_in_other_table(row) || !is_selected(row)) return;
  for (const std::size_t i : remark_columns_) {
    if (i >= row.cells.size()) break;
    if (is_total_label(row.cell(i))) return set_aside(row);
  }
  if (!(source_.parts.empty() ? count_row(row) : read_time(source_, *layout_.head, row, times_))) {
    return set_aside(row);
  }
  if (!doubt_.empty()) throw InputError(doubt_);
  below_gap_ = false;
  if (row.cells.size() != layout_.columns.size()) layout_.check_width(row);
  for (ValueReader& reader : readers_) reader.read(row);
  for (Label& label : labels_) {
    if (label.column >= row.cells.size()) break;
    const std::string_view value = row.cell(label.column);
    if (!value.empty() && label.values.size() < kMostLabelValues && !label.values.contains(value))
      label.values.emplace(value);
  }
  const std::size_t rows = times_.seconds.size();
  if (rows > kMostSeriesRows || rows * columns_.size() > kMostSeriesValues) {
    throw InputError(fmt::format("{}: over the limit of {} rows or {} values; split the file",
                                 layout_.head->where(row), kMostSeriesRows, kMostSeriesValues));
  }
}

bool BodyReader::needs_text(std::size_t column) const {
  // A number such as 20240315 or 2024.03 is a time only by the way it is written.
  return (source_.uses(column) && layout_.columns[column].kind != CellKind::kStamp) ||
         std::ranges::count(filters_, column, &Filter::column) > 0 ||
         std::ranges::count(labels_, column, &Label::column) > 0;
}

bool BodyReader::is_selected(const GridRow& row) {
  const auto failed = std::ranges::find_if(filters_, [&](const Filter& filter) {
    return !reads_alike(row.cell(filter.column), filter.wanted);
  });
  if (failed == filters_.end()) return true;
  if (failed->values.size() < kMostLabelValues) failed->values.emplace(row.cell(failed->column));
  add_to_legend(row);
  return false;
}

bool BodyReader::count_row(const GridRow& row) {
  const auto is_word = [&](std::size_t i) {
    return layout_.columns[i].kind == CellKind::kNumber && !row.held_number(i) &&
           cell_kind(row.cell(i)) == CellKind::kText;
  };
  if (!starts_with_digit(row.cell(0)) &&
      (row.is_total() ||
       (is_word(0) && (columns_[0] != 0 || !readers_[0].is_missing(row.cell(0)))) ||
       (!has_value(row) && !row.has_number() && !readers_[0].is_missing(row.cell(0))))) {
    return false;
  }
  const std::size_t index =
      counts_lines_ && !times_.lines.empty() ? row.line - times_.lines[0] : times_.lines.size();
  times_.seconds.push_back(step_ * static_cast<double>(index));
  times_.lines.push_back(static_cast<std::uint32_t>(row.line));
  return true;
}

bool BodyReader::has_value(const GridRow& row) const {
  return std::ranges::any_of(columns_, [&](std::size_t i) {
    return row.held_number(i) || cell_kind(row.cell(i)) == CellKind::kNumber;
  });
}

void BodyReader::set_aside(const GridRow& row) {
  add_to_legend(row);
  if (++skipped_ <= kMostListedLines) skipped_lines_.push_back(row.line);
  const Grid& head = *layout_.head;
  for (std::size_t i = layout_.first_header_row; layout_.has_header && i < layout_.first_data_row;
       ++i) {
    if (row.cells != head.rows[i].cells) continue;
    // What came before a repeated header is the preamble of the next export.
    if (i == layout_.title_row) {
      doubt_.clear();
      values_in_doubt_ = 0;
    }
    return;
  }

  const bool valued = has_value(row);
  if (valued && std::ranges::any_of(row.cells, is_total_label)) return;
  if (source_.parts.empty()) {
    if (doubt_.empty()) {
      doubt_ = phrase("{}: found {} among the numbers; remove the row, or name it with --missing",
                      head.where(row), quote_cell(row.cell(0)));
    }
  } else if (valued) {
    std::vector<std::string_view> cells;
    cells.reserve(source_.parts.size());
    for (const auto& part : source_.parts) cells.push_back(row.cell(part.column));
    const bool is_bad_time = std::ranges::all_of(cells, is_meant_as_time);
    if (doubt_.empty() || is_bad_time) {
      doubt_ = phrase(
          "{}: {} is not a time like those of the other rows; correct it, or name another "
          "--time-column",
          head.where(row, source_.parts[0].column),
          quote_cell(fmt::format("{}", fmt::join(cells, " "))));
    }
    if (is_bad_time) throw InputError(doubt_);
  } else if (doubt_.empty() && !times_.lines.empty() && layout_.is_header_like(row)) {
    doubt_ =
        fmt::format("{}: another table starts here, with another header; keep one table in a file",
                    head.where(row));
  }
  if (valued && ++values_in_doubt_ > kMostFooterValues) throw InputError(doubt_);
}

void BodyReader::add_to_legend(const GridRow& row) {
  if (legend_.size() >= kMostLegendLines || row.cells.size() > 8) return;
  legend_.push_back(row_as_line(row));
}

void BodyReader::refuse_several_series() const {
  for (const Label& label : labels_) {
    const std::size_t count = label.values.size();
    if (count < 2 || count == kMostLabelValues || 2 * count > times_.seconds.size()) continue;
    const std::string& title = layout_.columns[label.column].title;
    throw InputError(phrase(
        "{}: the file holds several series, since {} has the values {}; pick one, as in --where {}",
        layout_.head->path, quote_cell(title), some_values(label.values),
        quote_cell(title + "=" + *label.values.begin(), 200)));
  }
}

void BodyReader::refuse_filters() const {
  // The last filter that any row came to left out all that the earlier ones had kept.
  const auto last = std::find_if(filters_.rbegin(), filters_.rend(),
                                 [](const Filter& filter) { return !filter.values.empty(); });
  if (last == filters_.rend()) throw InputError(layout_.head->path + ": found no row of data");
  throw InputError(
      phrase("--where: no row of {}{} has {} under {}; found {}", layout_.head->path,
             last + 1 == filters_.rend() ? "" : phrase(" that meets the earlier --where"),
             quote_cell(last->wanted), quote_cell(layout_.columns[last->column].title),
             some_values(last->values)));
}

WrittenTimes BodyReader::finish(Series& series) {
  series.rows = times_.seconds.size();
  if (series.rows == 0 && !filters_.empty()) refuse_filters();
  if (series.rows < 2) {
    throw InputError(!doubt_.empty()
                         ? doubt_
                         : fmt::format("{}: found {} row of data; a series needs at least two",
                                       series.path, series.rows == 0 ? "no" : "one"));
  }
  refuse_several_series();
  for (ValueReader& reader : readers_)
    series.columns.push_back(reader.finish(legend_, series.notes));
  if (skipped_ > 0)
    series.notes.push_back(capitalised(left_out_lines(skipped_lines_, skipped_)) + ".");
  if (other_table_line_ > 0) {
    series.notes.push_back(
        fmt::format("The rows from line {} belong to a table with other columns, and are left out.",
                    other_table_line_));
  }
  return std::move(times_);
}

}  // namespace firmwatt
