#include "io/series/values/value_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {
namespace {

// Larger values would overflow in sums of squares.
constexpr double kLargestMeasurement = 1e150;
constexpr std::size_t kMostUnitsInColumn = 10;

// Loggers write such a number for no value. It is one if no other value comes near it.
void drop_fill_values(SeriesColumn& column, std::vector<std::string>& notes) {
  constexpr std::array kFills = {-999.0,  -999.9,        -999.99,      -9999.0,
                                 -9999.9, -99999.0,      -999999.0,    -32768.0,
                                 65535.0, -2147483648.0, 2147483647.0, 4294967295.0};
  for (const double sign : {-1.0, 1.0}) {
    double extreme = 0;
    for (const double value : column.values) extreme = std::max(extreme, sign * value);
    const double fill = sign * extreme;
    if (std::ranges::count(kFills, fill) == 0 ||
        std::ranges::any_of(column.values, [&](double v) { return v != fill && v / fill > 0.5; })) {
      continue;
    }
    notes.push_back(fmt::format(
        "In {} of {}, {} stands for a missing value.",
        count_of(static_cast<std::size_t>(std::ranges::count(column.values, fill)), "row"),
        quote_cell(column.title), fill));
    std::ranges::replace(column.values, fill, double{NAN});
  }
}

ColumnSummary summarize_column(const std::vector<double>& values) {
  ColumnSummary summary{.min = HUGE_VAL, .max = -HUGE_VAL};
  long double sum = 0;
  for (const double value : values) {
    if (std::isnan(value)) continue;
    ++summary.numeric;
    sum += value;
    summary.min = std::min(summary.min, value);
    summary.max = std::max(summary.max, value);
  }
  if (summary.numeric > 0) summary.mean = static_cast<double>(sum / summary.numeric);
  return summary;
}

}  // namespace

ValueReader::ValueReader(const Layout& layout, std::size_t column, const SeriesOptions& options)
    : layout_(layout),
      column_(column),
      options_(options),
      evidence_(*layout.head, options.decimal),
      unit_column_(column_of_units(layout, column)) {
  units_.kinds = kinds_of_value(layout, column, options.where);
  for (const std::string& mark : split_trimmed(options.missing, ",")) {
    missing_marks_.push_back(fold_name(mark));
    if (const auto number = parse_cell_number(mark, DecimalMark::kPoint))
      missing_numbers_.push_back(*number);
  }
}

void ValueReader::read(const GridRow& row) {
  const auto mark = evidence_.known();
  auto held =
      layout_.columns[column_].kind == CellKind::kStamp ? std::nullopt : row.held_number(column_);
  if (held && row.frame == nullptr) held = in_shown_unit(*held, row);
  const auto number = !held && mark ? parse_cell_number(row.cell(column_), *mark) : held;
  const double value = number ? *number : read_slowly(row);
  if (std::abs(value) > kLargestMeasurement && std::ranges::count(missing_numbers_, value) == 0) {
    throw InputError(phrase("{}: {} is over the limit of {}; correct it, or name it with --missing",
                            layout_.head->where(row, column_),
                            quote_cell(held ? fmt::to_string(value) : row.cell(column_)),
                            kLargestMeasurement));
  }
  values_.push_back(value);
  if (unit_column_ && !std::isnan(value) && units_.in_column.size() < kMostUnitsInColumn) {
    const std::string_view unit = row.cell(*unit_column_);
    if (!unit.empty() && !units_.in_column.contains(unit)) units_.in_column.emplace(unit);
  }
}

// A sheet stores 90% as 0.9. That stays a plain share, such as a capacity factor, unless the column
// is a battery's charge or its title says that it is in per cent.
double ValueReader::in_shown_unit(double stored, const GridRow& row) {
  const std::string_view cell = row.cell(column_);
  if (cell.empty() || starts_with_digit(cell.substr(cell.size() - 1))) return stored;
  const auto [number, unit] = split_cell_unit(cell);
  if (unit != "%") return unit.empty() ? stored : stored * unit_factor(unit, row);
  const bool wants_per_cent =
      options_.is_state || layout_.columns[column_].title.find('%') != std::string::npos;
  if (!wants_per_cent) return stored;
  return parse_cell_number(number, DecimalMark::kPoint).value_or(NAN) * unit_factor(unit, row);
}

bool ValueReader::is_missing(std::string_view cell) const {
  return is_missing_mark(cell) || std::ranges::count(missing_marks_, fold_name(cell)) > 0;
}

double ValueReader::read_slowly(const GridRow& row) {
  const std::string_view cell = row.cell(column_);
  if (cell.empty()) return NAN;
  if (has_only_digits(cell)) {
    if (const auto whole = parse_cell_number(cell, DecimalMark::kPoint)) return *whole;
  }
  const auto [number, unit] = split_cell_unit(cell);
  evidence_.weigh(number, row, column_);
  const auto value = parse_cell_number(number, evidence_.known().value_or(DecimalMark::kPoint));
  if (!value) {
    if (is_missing(cell)) return NAN;
    throw InputError(
        phrase("{}: found {} under {}; expected a number such as 12{}5, or name it with "
               "--missing if it stands for no value",
               layout_.head->where(row, column_), quote_cell(cell),
               quote_cell(layout_.columns[column_].title),
               static_cast<char>(evidence_.known().value_or(DecimalMark::kPoint))));
  }
  const double factor = unit.empty() ? 1 : unit_factor(unit, row);
  if (!evidence_.known()) {
    const auto other = parse_cell_number(number, DecimalMark::kComma);
    if (other && other != value) with_comma_.emplace_back(values_.size(), *other * factor);
  }
  return *value * factor;
}

double ValueReader::unit_factor(std::string_view unit, const GridRow& row) {
  if (units_.behind_numbers.empty()) units_.behind_numbers = unit;
  if (unit == units_.behind_numbers) return 1;
  const auto from = parse_power_unit(unit);
  const auto to = parse_power_unit(units_.behind_numbers);
  if (!from || !to || from->energy != to->energy) {
    throw InputError(fmt::format(
        "{}: {} cannot be converted to the {} of the rows above; use one unit",
        layout_.head->where(row, column_), quote_cell(row.cell(column_)), units_.behind_numbers));
  }
  return from->kilo / to->kilo;
}

// Where the column leaves the mark open, the other columns show it if they agree.
DecimalMark ValueReader::settle_mark() const {
  if (evidence_.known() || with_comma_.empty()) return evidence_.verdict();
  bool point = false;
  bool comma = false;
  for (const GridRow* row : layout_.sample) {
    for (std::size_t i = 0; i < layout_.columns.size(); ++i) {
      if (layout_.columns[i].kind != CellKind::kNumber || row->held_number(i)) continue;
      const bool as_point = parse_cell_number(row->cell(i), DecimalMark::kPoint).has_value();
      const bool as_comma = parse_cell_number(row->cell(i), DecimalMark::kComma).has_value();
      point = point || (as_point && !as_comma);
      comma = comma || (as_comma && !as_point);
    }
  }
  if (point == comma) return evidence_.verdict();
  return point ? DecimalMark::kPoint : DecimalMark::kComma;
}

SeriesColumn ValueReader::finish(const std::vector<std::string>& legend,
                                 std::vector<std::string>& notes) {
  if (settle_mark() == DecimalMark::kComma) {
    for (const auto& [row, value] : with_comma_) values_[row] = value;
    const std::string note = "The decimal mark is a comma.";
    if (std::ranges::count(notes, note) == 0) notes.push_back(note);
  }
  SeriesColumn column;
  column.title = layout_.columns[column_].title;
  column.values = std::move(values_);
  for (const double number : missing_numbers_)
    std::ranges::replace(column.values, number, double{NAN});
  drop_fill_values(column, notes);
  column.written = summarize_column(column.values);
  if (column.written.numeric == 0) {
    throw InputError(fmt::format("{}: the column {} holds no number in its {} rows; choose another",
                                 layout_.head->path, quote_cell(column.title),
                                 column.values.size()));
  }
  column.unit = settle_unit(layout_, column_, units_, legend, options_, notes);
  return column;
}

}  // namespace firmwatt
