// A folder of input files whose names look like markup, formulas and shell code.
#pragma once

#include <fmt/format.h>

#include <cmath>

#include "tests/cli/shell.hpp"

namespace firmwatt {

inline constexpr const char* kMarkupName = "=1+1 </text><b>R&D's $roof</b>";

/// Holds units.csv, cases.csv, a series it*.csv, and that series' first title in `column`.
class UserFiles : public Shell {
 protected:
  void SetUp() override {
    Shell::SetUp();
    write("units.csv", fmt::format("name,mean,variance\n{},20,4\n@SUM(1),25,9\n+{},30,16\n",
                                   kMarkupName, std::string(90, 'W')));
    write("cases.csv", fmt::format("label,sigma\n{},0.2\n-1+2,0.4\n", kMarkupName));
    std::string series = fmt::format("Time,{},@Shore\n", kMarkupName);
    for (int row = 0; row < 288; ++row) {
      series += fmt::format("2024-03-0{} {:02}:{:02},{:.2f},{:.2f}\n", 1 + row / 96, row / 4 % 24,
                            15 * (row % 4), 30 + 5 * std::sin(row * row), 40 + 5 * std::sin(row));
    }
    write("it's a $meter.csv", series);
    write("column", kMarkupName);
  }
};

}  // namespace firmwatt
