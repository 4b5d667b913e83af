#include "io/table/durations.hpp"

#include <fmt/format.h>

#include "engine/parameters/quoting.hpp"
#include "firmwatt/errors.hpp"
#include "io/table/cells.hpp"
#include "io/table/table.hpp"

namespace firmwatt {

DurationTable read_durations(const std::string& path, const TableOptions& options) {
  const Table table = read_table(path, {"hours", "duration", "probability", "chance"}, options);
  const std::optional<std::size_t> hours = table.find_column({"hours", "duration"});
  const std::optional<std::size_t> chance = table.find_column({"probability", "chance"});
  if (!hours || !chance || table.rows.empty()) {
    throw InputError(path + " needs the columns hours and probability, and a row for each length");
  }
  if (const TableColumn& found = table.columns[*hours];
      !found.unit.empty() && !is_listed(fold_name(found.unit), "h|hr|hour|hours")) {
    throw InputError(fmt::format("{}: column {} is in {}; give the lengths in hours", path,
                                 quote_cell(found.title), found.unit));
  }
  const DecimalMark mark = decimal_mark(table, {*hours, *chance}, options);
  DurationTable durations{{}, {}, table.warnings};
  for (const GridRow& row : table.rows) {
    const double length = durations.hours.emplace_back(number_at(table, row, *hours, mark));
    const double probability =
        durations.probabilities.emplace_back(number_at(table, row, *chance, mark));
    if (!(length > 0 && probability >= 0 && probability <= 1))
      throw InputError(table.where(row) + ": give hours above 0, and a probability from 0 to 1");
  }
  return durations;
}

}  // namespace firmwatt
