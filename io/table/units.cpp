#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "firmwatt/errors.hpp"
#include "io/table/unit_tables.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {
namespace {

void require_same_unit(const Table& table, const TableColumn& mean, const TableColumn& spread) {
  const bool comparable = !mean.unit.empty() && !spread.unit.empty();
  if (spread.unit == "%" ||
      (comparable && unit_without_square(mean.unit) != unit_without_square(spread.unit))) {
    throw InputError(fmt::format("{}: column {} is in {}; give it in the unit of {}",
                                 table.where_header(), quote_cell(spread.title),
                                 quote_cell(spread.unit), quote_cell(mean.title)));
  }
}

double variance_at(const Table& table, const GridRow& row, std::size_t column, DecimalMark mark) {
  const double value = number_at(table, row, column, mark);
  const double variance = table.columns[column].key.starts_with("var") ? value : value * value;
  if (value < 0 || !std::isfinite(variance)) {
    throw InputError(fmt::format("{}: {} is {}; it must be at least 0 and give a finite variance",
                                 table.where(row, column), quote_cell(table.columns[column].title),
                                 row.cell(column)));
  }
  return variance;
}

// Both columns may be there, the deviation rounded, as long as they say the same.
void require_same_spread(const Table& table, const GridRow& row, std::size_t std_column,
                         double variance, DecimalMark mark) {
  if (std::abs(variance_at(table, row, std_column, mark) - variance) > 0.1 * variance) {
    throw InputError(fmt::format("{}: the std {} contradicts the variance {}; keep one column",
                                 table.where(row, std_column), row.cell(std_column), variance));
  }
}

}  // namespace

UnitTable read_units(const std::string& path, const TableOptions& options) {
  const Table table =
      read_table(path, {"name", "mean", "variance", "std"}, options, {"mean", "means"});
  const auto mean = table.find_column({"mean", "means"});
  if (!mean) {
    const auto title = [&](std::size_t i) -> auto& { return table.columns[i].title; };
    throw InputError(fmt::format("{}: no column is named 'mean'; the columns are {}",
                                 table.where_header(),
                                 quoted_names(table.columns.size(), 30, title)));
  }
  auto name = table.find_column({"name", "names", "unit name"});
  // A data frame's index has no title.
  const bool first_is_label = table.columns[0].title.empty() || table.columns[0].key == "unit";
  if (!name && first_is_label && !is_number_cell(table.rows[0].cell(0))) name = 0;
  const auto variance = table.find_column({"variance", "variances", "var"});
  const auto deviation = table.find_column({"std", "sd", "std dev", "stdev", "standard deviation"});
  std::vector<std::size_t> numeric = {*mean};
  for (const auto& spread : {variance, deviation}) {
    if (!spread) continue;
    require_same_unit(table, table.columns[*mean], table.columns[*spread]);
    numeric.push_back(*spread);
  }
  const DecimalMark mark = decimal_mark(table, numeric, options);

  UnitTable units;
  units.warnings = table.warnings;
  units.power_unit = table.columns[*mean].unit;
  if (units.power_unit.empty() && deviation) units.power_unit = table.columns[*deviation].unit;
  for (const GridRow& row : table.rows) {
    if (row.is_total()) {
      throw InputError(
          fmt::format("{}: a row of totals stands among the units; remove it", table.where(row)));
    }
    units.means.push_back(number_at(table, row, *mean, mark));
    if (numeric.size() > 1) units.variances.push_back(variance_at(table, row, numeric[1], mark));
    if (numeric.size() > 2)
      require_same_spread(table, row, numeric[2], units.variances.back(), mark);
    if (!name) continue;
    if (row.cell(*name).empty()) {
      throw InputError(
          fmt::format("{}: the name is empty; name the unit, or remove a row of totals",
                      table.where(row, *name)));
    }
    units.names.emplace_back(row.cell(*name));
  }
  for (std::size_t column = 0; !name && column < table.columns.size(); ++column) {
    if (std::ranges::count(numeric, column) > 0 || !table.tells_rows_apart(column)) continue;
    std::vector<std::string>& cells = units.labels.emplace_back();
    for (const GridRow& row : table.rows) cells.emplace_back(row.cell(column));
  }
  return units;
}

}  // namespace firmwatt
