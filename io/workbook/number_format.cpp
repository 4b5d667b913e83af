#include "io/workbook/number_format.hpp"

#include <algorithm>

#include "io/series/layout/titles.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {

NumberFormat number_format_of(std::string_view code) {
  NumberFormat format{time_format_of(code)};
  if (format.time.date || format.time.clock) return format;
  if (fold_name(code.substr(0, 7)) == "general") code.remove_prefix(7);
  std::string words;
  int last_commas = 0;  // Each comma behind the last digit divides by 1,000.
  bool is_share = false;
  // Further sections are for other ranges of the same quantity, so the first is enough.
  for (std::size_t i = 0; i < code.size() && code[i] != ';'; ++i) {
    const char c = code[i];
    if (c == '"' || c == '[') {
      const std::size_t end = std::min(code.find(c == '[' ? ']' : c, i + 1), code.size());
      const std::string_view inside = code.substr(i + 1, end - i - 1);
      // Brackets hold a colour or a condition, or else a currency's symbol as in [$kWh-409].
      if (c == '"') words += inside;
      if (c == '[' && inside.starts_with('$')) words += inside.substr(1, inside.find('-') - 1);
      i = end;
    } else if (c == '\\' || c == '_' || c == '*') {
      // The next character is shown as it is, or only pads the cell.
      if (++i < code.size() && c == '\\') words += code[i];
    } else if (c == '0' || c == '#' || c == '?') {
      last_commas = 0;
    } else if (c == ',') {
      ++last_commas;
    } else if (c != '.') {
      is_share = is_share || c == '%';
      words += c;
    }
  }
  const std::string_view shown = trim_cell(words);
  if (is_share) return {.unit = "%", .exponent = 2};
  if (shown == "%" || parse_power_unit(shown)) format.unit = shown;
  // Any other word, such as the k of 0.0,"k", makes up for the division.
  if (shown == format.unit) format.exponent = -3 * std::min(last_commas, 4);
  return format;
}

NumberFormat built_in_number_format(std::size_t id) {
  return id == 9 || id == 10 ? number_format_of("0%") : NumberFormat{built_in_time_format(id)};
}

}  // namespace firmwatt
