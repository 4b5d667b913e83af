#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace firmwatt {

enum class DecimalMark : char { kPoint = '.', kComma = ',' };

/// The finite number in a cell. Thousands separators must stand between groups of three digits.
std::optional<double> parse_cell_number(std::string_view cell, DecimalMark mark);

/// Whether the cell is a number with either decimal mark.
bool is_number_cell(std::string_view cell);

/// The cell without the blanks around it, no-break spaces included.
std::string_view trim_cell(std::string_view cell);

/// A name without case, blanks, underscores or hyphens, for comparing names.
std::string fold_name(std::string_view name);

/// The cell in quotes and cut to a length that suits a message.
std::string quote_cell(std::string_view cell);

}  // namespace firmwatt
