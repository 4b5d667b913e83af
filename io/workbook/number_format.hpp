// What the format of a cell says about its number: that it is a time, or what unit it is in.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "io/workbook/serial_days.hpp"

namespace firmwatt {

struct NumberFormat {
  TimeFormat time{};
  std::string unit{};  ///< The per cent sign, or the unit of power or energy, that is shown.
  /// The sheet shows the stored number times ten to this power: 2 for 0%, and -3 for 0.0,"kW".
  int exponent = 0;
};

/// Of a format that the workbook spells out, such as 0.0 "kW".
NumberFormat number_format_of(std::string_view code);
/// Of one that it gives only by its number in the standard, ECMA-376.
NumberFormat built_in_number_format(std::size_t id);

}  // namespace firmwatt
