#pragma once

#include <string>
#include <vector>

#include "io/table/table.hpp"

namespace firmwatt {

/// As the parameters holding_hours, holding_powers, holding_units and holding_widths take it.
struct HoldingGrid {
  std::vector<double> hours;
  std::vector<double> powers;
  std::vector<double> units;
  std::vector<double> widths;
  std::vector<std::string> warnings;
};

/// Reads the table that --holdings names: the columns hours, power and units, with a row for each
/// time and power, in any order. The columns low and high, in place of units, are a band's edges.
HoldingGrid read_holdings(const std::string& path, const TableOptions& options);

}  // namespace firmwatt
