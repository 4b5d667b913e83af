#include "io/table/cells.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <utility>

#include "engine/parameters/splitting.hpp"

namespace firmwatt {
namespace {

constexpr std::array<std::string_view, 6> kCellBlanks = {" ",      "\t",     "\u00A0",
                                                         "\u202F", "\u2009", "\u200B"};
constexpr std::array<std::string_view, 8> kGroupSeparators = {",", ".",      "'",      "\u2019",
                                                              " ", "\u00A0", "\u202F", "\u2009"};

// Such a byte is no part of any blank.
bool is_ink(char c) { return c > ' ' && static_cast<unsigned char>(c) < 0x80; }

// Removes whichever of the prefixes starts the text, and returns it.
std::string_view take_prefix(std::string_view& text, std::span<const std::string_view> prefixes) {
  for (const std::string_view prefix : prefixes) {
    if (text.starts_with(prefix)) {
      text.remove_prefix(prefix.size());
      return prefix;
    }
  }
  return {};
}

std::size_t leading_digits(std::string_view text) {
  return std::min(text.find_first_not_of("0123456789"), text.size());
}

std::optional<double> parse_plain_number(std::string_view text, char mark) {
  double value = 0;
  const char* end = text.data() + text.size();
  const auto result = fast_float::from_chars_advanced(
      text.data(), end, value, fast_float::parse_options(fast_float::chars_format::general, mark));
  if (result.ec != std::errc() || result.ptr != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::optional<double> parse_grouped_number(std::string_view text, char mark) {
  const std::size_t lead = leading_digits(text);
  if (lead == 0 || lead > 3 || text.front() == '0') return std::nullopt;
  std::string digits(text.substr(0, lead));
  text.remove_prefix(lead);
  std::string_view first_separator;
  while (!text.empty() && text.front() != mark) {
    const std::string_view separator = take_prefix(text, kGroupSeparators);
    if (first_separator.empty()) first_separator = separator;
    if (separator != first_separator || leading_digits(text) != 3) return std::nullopt;
    digits += text.substr(0, 3);
    text.remove_prefix(3);
  }
  return parse_plain_number(digits.append(text), mark);
}

// In every language, most are a word between # and ! or ?, as #NAME? and #BEZUG! are.
bool is_spreadsheet_error(std::string_view cell) {
  if (cell.starts_with("Err:")) return cell.size() == 7 && has_only_digits(cell.substr(4));
  if (!cell.starts_with('#') || cell.size() < 3) return false;
  return ((cell.ends_with('!') || cell.ends_with('?')) && cell.find(' ') == std::string::npos) ||
         is_listed(fold_name(cell), "#n/a|#nv|#n/d|#n/b|#gettingdata");
}

}  // namespace

std::optional<double> parse_cell_number(std::string_view cell, DecimalMark mark) {
  constexpr std::array<std::string_view, 3> kSigns = {"+", "-", "\u2212"};
  // Most cells start with a digit, and comparing each with the signs would slow a large file.
  const bool starts_with_digit = !cell.empty() && cell.front() >= '0' && cell.front() <= '9';
  const std::string_view sign = starts_with_digit ? "" : take_prefix(cell, kSigns);
  if (cell.empty() || cell.front() == '-') return std::nullopt;
  auto value = parse_plain_number(cell, static_cast<char>(mark));
  if (!value) value = parse_grouped_number(cell, static_cast<char>(mark));
  if (value && !sign.empty() && sign != "+") return -*value;
  return value;
}

bool is_number_cell(std::string_view cell) {
  return parse_cell_number(cell, DecimalMark::kPoint) ||
         parse_cell_number(cell, DecimalMark::kComma);
}

bool is_missing_mark(std::string_view cell) {
  if (cell.size() > 20) return false;
  // Folding drops hyphens, so that any row of them is the empty mark.
  return is_spreadsheet_error(cell) ||
         is_listed(
             fold_name(cell),
             "|\u2013|\u2014|\u2212|.|..|...|?|*|/|nan|nan(ind)|na|n/a|n.a.|n/e|n.v.|k.a.|n/"
             "d|nd|null|"
             "(null)|\\n|nil|none|<na>|missing|nodata|novalue|unknown|unavailable|notavailable|"
             "invalid|offline|error|err|inf|+inf|infinity");
}

bool is_total_label(std::string_view cell) {
  if (cell.ends_with(':')) cell.remove_suffix(1);
  return cell.size() < 16 &&
         is_listed(fold_name(cell), "total|totals|subtotal|grandtotal|sum|summe|gesamt|average");
}

// "#1" is a name, and a spreadsheet's error mark is a bad value that must not hide its row.
bool starts_comment(std::string_view text) {
  if (!text.starts_with('#') || is_number_cell(text.substr(1, 1))) return false;
  text = text.substr(0, 20);
  return !is_spreadsheet_error(text.substr(0, text.find_first_of(",;|\t\n ")));
}

bool is_listed(std::string_view word, std::string_view list) {
  constexpr std::size_t kNone = std::string_view::npos;
  for (std::size_t start = list.find(word); start != kNone; start = list.find(word, start + 1)) {
    const std::size_t end = start + word.size();
    if ((start == 0 || list[start - 1] == '|') && (end == list.size() || list[end] == '|'))
      return word.find('|') == kNone;
  }
  return false;
}

std::string_view trim_cell(std::string_view cell) {
  if (cell.empty() || (is_ink(cell.front()) && is_ink(cell.back()))) return cell;
  for (std::size_t before = 0; before != cell.size();) {
    before = cell.size();
    take_prefix(cell, kCellBlanks);
    for (const std::string_view blank : kCellBlanks) {
      if (cell.ends_with(blank)) cell.remove_suffix(blank.size());
    }
  }
  return cell;
}

std::vector<std::string> split_trimmed(std::string_view text, std::string_view separators) {
  std::vector<std::string> parts;
  for_each_part(text, separators,
                [&](std::string_view part) { parts.emplace_back(trim_cell(part)); });
  return parts;
}

std::string with_plain_brackets(std::string_view title) {
  std::string plain;
  for (const char c : title) {
    plain += c;
    if (static_cast<unsigned char>(c) < 0x80) continue;
    for (const auto& [wide, narrow] :
         {std::pair("（", "("), {"）", ")"}, {"【", "["}, {"】", "]"}, {"［", "["}, {"］", "]"}}) {
      if (plain.ends_with(wide)) plain.replace(plain.size() - 3, 3, narrow);
    }
  }
  return plain;
}

std::string fold_name(std::string_view name) {
  std::string folded;
  while (!name.empty()) {
    const char c = name.front();
    if (!is_ink(c) && !take_prefix(name, kCellBlanks).empty()) continue;
    name.remove_prefix(1);
    if (c == '_' || c == '-' || c == '\n') continue;
    const bool accented_capital =
        folded.ends_with('\xC3') && static_cast<unsigned char>(c) < 0x9F && c != '\x97';
    folded += (c >= 'A' && c <= 'Z') || accented_capital ? static_cast<char>(c + 'a' - 'A') : c;
  }
  return folded;
}

}  // namespace firmwatt
