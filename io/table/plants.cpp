#include "io/table/plants.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <utility>

#include "engine/parameters/settings.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {
namespace {

std::size_t plant_column(const Table& table, const std::vector<std::string_view>& names) {
  if (const auto found = table.find_column(names)) return *found;
  const auto title = [&](std::size_t i) -> auto& { return table.columns[i].title; };
  throw InputError(
      fmt::format("{}: no column is named '{}'; the columns are {}, and plants need "
                  "name, p0, mu and sigma",
                  table.where_header(), names[0], quoted_names(table.columns.size(), 30, title)));
}

double kilowatts_per_value(const Table& table, const TableColumn& column) {
  constexpr std::array<std::pair<std::string_view, double>, 5> kUnits{
      {{"", 1}, {"kw", 1}, {"w", 1e-3}, {"mw", 1e3}, {"gw", 1e6}}};
  for (const auto& [unit, kilowatts] : kUnits) {
    if (fold_name(column.unit) == unit && column.unit != "mW") return kilowatts;
  }
  throw InputError(fmt::format("{}: column {} is in {}; give it in W, kW, MW or GW",
                               table.where_header(), quote_cell(column.title),
                               quote_cell(column.unit)));
}

/// Its numbers, each within the range of the parameter of this name.
std::vector<double> plant_values(const Table& table, std::size_t column, DecimalMark mark,
                                 std::string_view name, double factor = 1) {
  const Setting& setting = *default_setting(name);
  std::vector<double> values;
  for (const GridRow& row : table.rows) {
    values.push_back(factor * number_at(table, row, column, mark));
    if (within(setting.range, values.back())) continue;
    throw InputError(fmt::format("{}: {} is {}; give {}", table.where(row, column), name,
                                 row.cell(column), accepted_values(setting)));
  }
  return values;
}

/// The column with a title for names, or else the only one that can hold them.
std::optional<std::size_t> plant_name_column(const Table& table) {
  if (const auto titled = table.find_column({"name", "names", "plant", "plant name"}))
    return titled;
  // A data frame's index has no title.
  if (table.columns[0].title.empty()) return 0;
  std::vector<std::size_t> found;
  for (std::size_t column = 0; column < table.columns.size(); ++column) {
    // Roles under a misspelt title are no names.
    const auto has_name = [&](const GridRow& row) {
      return !is_number_cell(row.cell(column)) &&
             !is_listed(fold_name(row.cell(column)), "both|supply|units");
    };
    const std::string& key = table.columns[column].key;
    if (is_listed(key, "p0|mu|drift|sigma|volatility|role|roles") || key.starts_with("correlation"))
      continue;
    if ((key == "id" || std::ranges::all_of(table.rows, has_name)) &&
        table.tells_rows_apart(column))
      found.push_back(column);
  }
  return found.size() == 1 ? std::optional(found[0]) : std::nullopt;
}

/// One for each plant, in their order, or none.
std::vector<std::size_t> correlation_columns(const Table& table,
                                             const std::vector<std::string>& names) {
  const auto is_correlation = [](const TableColumn& column) {
    return fold_name(column.title).starts_with("correlation");
  };
  if (std::ranges::none_of(table.columns, is_correlation)) return {};
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    const std::string title =
        std::string(kCorrelationTitle) + (names.empty() ? std::to_string(i + 1) : names[i]);
    const auto found =
        std::ranges::find(table.columns, fold_name(title),
                          [](const TableColumn& one) { return fold_name(one.title); });
    if (found == table.columns.end()) {
      throw InputError(
          phrase("{}: no column is named {}; give one for each plant, or leave "
                 "the correlations to --correlation or --correlations",
                 table.where_header(), quote_cell(title)));
    }
    columns.push_back(found - table.columns.begin());
  }
  return columns;
}

}  // namespace

PlantTable read_plants(const std::string& path, const TableOptions& options) {
  const Table table = read_table(path, {"name", "p0", "mu", "sigma", "role"}, options, {"p0"});
  const std::size_t p0 = plant_column(table, {"p0"});
  const std::size_t mu = plant_column(table, {"mu", "drift"});
  const std::size_t sigma = plant_column(table, {"sigma", "volatility"});
  const auto name = plant_name_column(table);
  const auto role = table.find_column({"role", "roles"});
  PlantTable plants;
  plants.warnings = table.warnings;
  for (const GridRow& row : table.rows) {
    if (row.is_total()) {
      throw InputError(
          fmt::format("{}: a row of totals stands among the plants; remove it", table.where(row)));
    }
    if (name) plants.names.emplace_back(row.cell(*name));
    if (role) plants.roles.push_back(row.cell(*role).empty() ? "both" : fold_name(row.cell(*role)));
  }
  for (const std::size_t rate : {mu, sigma}) {
    if (table.columns[rate].unit.find('%') == std::string::npos) continue;
    throw InputError(fmt::format("{}: column {} is in %; give it as a plain number, for one hour",
                                 table.where_header(), quote_cell(table.columns[rate].title)));
  }
  const std::vector<std::size_t> correlations = correlation_columns(table, plants.names);
  std::vector<std::size_t> numeric = correlations;
  numeric.insert(numeric.end(), {p0, mu, sigma});
  const DecimalMark mark = decimal_mark(table, numeric, options);
  plants.p0 = plant_values(table, p0, mark, "p0", kilowatts_per_value(table, table.columns[p0]));
  plants.mu = plant_values(table, mu, mark, "mu");
  plants.sigma = plant_values(table, sigma, mark, "sigma");
  for (const GridRow& row : table.rows) {
    for (const std::size_t column : correlations) {
      plants.correlations.push_back(number_at(table, row, column, mark));
      plants.digits.add(row.cell(column), plants.correlations.back());
    }
  }
  // A misspelt title of the roles would otherwise give every plant both.
  std::vector<std::string_view> others;
  for (std::size_t column = 0; column < table.columns.size(); ++column) {
    if (column != name && column != role && std::ranges::count(numeric, column) == 0)
      others.emplace_back(table.columns[column].title);
  }
  if (!others.empty()) {
    plants.warnings.push_back(
        fmt::format("{}: only name, p0, mu, sigma and role are read, which leaves out {}", path,
                    quoted_names(others.size(), 5, [&](std::size_t i) { return others[i]; })));
  }
  return plants;
}

}  // namespace firmwatt
