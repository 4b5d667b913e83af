#include "cli/series_flags.hpp"

namespace firmwatt {

std::vector<ExtraFlag> series_flags() {
  return {{"time_column", "NAME", "Column of times, or several as Date,Time, or none"},
          {"step", "DURATION", "Time between rows, such as 15min, where the file does not give it"},
          {"date_order", "dmy|mdy|ymd|swapped",
           "Order of day, month and year, where it is ambiguous; swapped undoes a spreadsheet's "
           "mix-up"},
          {"decimal", "point|comma", "Decimal mark of the tables, where it is ambiguous"},
          {"unit", "UNIT", "Unit of the values: W, kW, MW, or energy per step in Wh, kWh, MWh"},
          {"cumulative", "yes|no", "Whether the values are the readings of a counter"},
          {"missing", "MARK,...", "Further words or numbers that stand for a missing value"},
          {"where", "COLUMN=VALUE", "Read only these rows of a file that holds several series"},
          {"encoding", "NAME", "Code page of text that is not Unicode (default cp1252)"}};
}

SeriesOptions series_options(const Request& request) {
  const auto text = [&](const char* name) { return request.extra(name).value_or(""); };
  return {.decimal = text("decimal"),
          .date_order = text("date_order"),
          .step = text("step"),
          .time_column = text("time_column"),
          .unit = text("unit"),
          .cumulative = text("cumulative"),
          .missing = text("missing"),
          .where = text("where"),
          .encoding = text("encoding")};
}

}  // namespace firmwatt
