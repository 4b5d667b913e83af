#include "io/table/holdings.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "firmwatt/errors.hpp"

namespace firmwatt {

HoldingGrid read_holdings(const std::string& path, const TableOptions& options) {
  struct Wanted {
    std::vector<std::string_view> names;
    std::string_view units;  ///< Those that its title may name.
  };
  std::vector<Wanted> wanted{{{"hours", "time", "time_hours"}, "h|hr|hour|hours"},
                             {{"power", "generation"}, "kw"},
                             {{"units", "generation_units", "holding"}, "-"},
                             {{"low", "lower", "units_low", "low_units"}, "-"},
                             {{"high", "upper", "units_high", "high_units"}, "-"}};
  std::vector<std::string_view> names;
  for (const Wanted& one : wanted) names.insert(names.end(), one.names.begin(), one.names.end());
  Table table = read_table(path, names, options);
  const bool has_units = table.find_column(wanted[2].names).has_value();
  const bool has_low = table.find_column(wanted[3].names).has_value();
  const bool has_high = table.find_column(wanted[4].names).has_value();
  const bool has_band = has_units ? has_low && has_high : has_low || has_high;
  if (has_band && has_units)
    table.warnings.push_back(path + ": low and high give a no-trade band, so units is left out");
  if (has_band) {
    wanted.erase(wanted.begin() + 2);
  } else {
    wanted.resize(3);
  }
  std::vector<std::size_t> columns;
  for (const Wanted& one : wanted) {
    const std::optional<std::size_t> column = table.find_column(one.names);
    if (!column) {
      throw InputError(
          fmt::format("{} has no column '{}'; give the columns hours, power and units (or low and "
                      "high), and a row for each time and power",
                      path, one.names[0]));
    }
    const TableColumn& found = table.columns[*column];
    if (!found.unit.empty() && !is_listed(fold_name(found.unit), one.units)) {
      throw InputError(fmt::format(
          "{}: column {} is in {}; give times in hours, powers in kW, and units as plain numbers",
          path, quote_cell(found.title), found.unit));
    }
    columns.push_back(*column);
  }
  const DecimalMark mark = decimal_mark(table, columns, options);
  std::map<std::pair<double, double>, std::pair<double, double>> edges;
  std::set<double> hours;
  std::set<double> powers;
  for (const GridRow& row : table.rows) {
    const double time = *hours.insert(number_at(table, row, columns[0], mark)).first;
    const double power = *powers.insert(number_at(table, row, columns[1], mark)).first;
    if (time < 0 || power <= 0)
      throw InputError(table.where(row) + ": a time must be at least 0, and a power above 0");
    const double low = number_at(table, row, columns[2], mark);
    const double high = number_at(table, row, columns.back(), mark);
    if (low > high)
      throw InputError(
          fmt::format("{}: the low edge {} is above the high edge {}; give the lesser first",
                      table.where(row), low, high));
    if (!edges.try_emplace({time, power}, low, high).second)
      throw InputError(fmt::format("{}: {} h and {} kW have a row already; keep one",
                                   table.where(row), time, power));
  }
  HoldingGrid grid{
      {hours.begin(), hours.end()}, {powers.begin(), powers.end()}, {}, {}, table.warnings};
  for (const double time : hours) {
    for (const double power : powers) {
      const auto found = edges.find({time, power});
      if (found == edges.end())
        throw InputError(
            fmt::format("{} has no row for {} h and {} kW; give every time the same powers", path,
                        time, power));
      const auto [low, high] = found->second;
      grid.units.push_back((low + high) / 2);
      if (has_band) grid.widths.push_back((high - low) / 2);
    }
  }
  return grid;
}

}  // namespace firmwatt
