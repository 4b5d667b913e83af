// The units that a person reads. Tables declare them in kW, whatever unit the powers are given in.
#pragma once

#include <string>

#include "engine/parameters/settings.hpp"
#include "engine/studies/figures.hpp"

namespace firmwatt {

/// A unit such as kW or kW², for powers that are given in another.
inline std::string in_power_unit(std::string_view unit, UnitOfPower power) {
  if (power == UnitOfPower::kKw || !unit.starts_with("kW")) return std::string(unit);
  return text_of(Parameters{.power_unit = power}, "power_unit").append(unit.substr(2));
}

/// Empty for a column without a unit, and for one of no figure in the table.
inline std::string unit_of_column(const FigureTable& figures, std::string_view column,
                                  UnitOfPower power) {
  const FigureSpec* figure = figure_of_column(figures, column);
  return figure == nullptr ? "" : in_power_unit(figure->unit, power);
}

}  // namespace firmwatt
