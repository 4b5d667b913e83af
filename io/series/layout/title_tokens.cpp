#include "io/series/layout/title_tokens.hpp"

#include <algorithm>
#include <utility>

#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

// No title is this long, and what is longer is not worth the search.
constexpr std::size_t kMostTokens = 400;

// Latin, Greek and Cyrillic letters make words. Scripts without blanks go character by character.
std::size_t letter_bytes(std::string_view text) {
  if (text.empty()) return 0;
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return (lead | 0x20) >= 'a' && (lead | 0x20) <= 'z' ? 1 : 0;
  const bool is_sign = text.starts_with("×") || text.starts_with("÷");
  return lead >= 0xC3 && lead <= 0xD4 && !is_sign && text.size() > 1 ? 2 : 0;
}

std::size_t digit_bytes(std::string_view text) {
  if (starts_with_digit(text)) return 1;
  return text.size() > 1 && std::string_view(".,'").find(text[0]) != std::string_view::npos &&
                 starts_with_digit(text.substr(1))
             ? 2
             : 0;
}

std::size_t continuation_bytes(std::string_view text) {
  return !text.empty() && (static_cast<unsigned char>(text[0]) & 0xC0) == 0x80 ? 1 : 0;
}

}  // namespace

std::string with_plain_units(std::string_view text) {
  static constexpr std::pair<std::string_view, std::string_view> kSpellings[] = {
      {"{", "("},      {"}", ")"},      {"<", "("},      {">", ")"},      {"〔", "("},
      {"〕", ")"},     {"〈", "("},     {"〉", ")"},     {"《", "("},     {"》", ")"},
      {"「", "("},     {"」", ")"},     {"『", "("},     {"』", ")"},     {"〖", "("},
      {"〗", ")"},     {"⟨", "("},      {"⟩", ")"},      {"«", "("},      {"»", ")"},
      {"\u00A0", " "}, {"\u202F", " "}, {"\u3000", " "}, {"\u2019", "'"}, {"㎾", "kW"},
      {"㎿", "MW"},    {"千瓦", " kW"}, {"兆瓦", " MW"}, {"吉瓦", " GW"}, {"кВт", "kW"},
      {"КВт", "kW"},   {"МВт", "MW"},   {"ГВт", "GW"},   {"Вт", "W"},     {"Wч", "Wh"}};
  const std::string narrow = with_plain_brackets(text);
  std::string plain;
  for (const char c : narrow) {
    plain += c;
    if (static_cast<unsigned char>(c) < 0x80 && c != '{' && c != '}' && c != '<' && c != '>')
      continue;
    // The wide forms from U+FF01 to U+FF5E stand in the order of ASCII.
    const auto last = static_cast<unsigned char>(c);
    const std::string_view lead = std::string_view(plain).substr(0, plain.size() - 1);
    if (lead.ends_with("\xEF\xBC") || (lead.ends_with("\xEF\xBD") && last < 0x9F)) {
      const auto ascii = static_cast<char>(last - (lead.ends_with('\xBC') ? 0x60 : 0x20));
      plain.replace(plain.size() - 3, 3, 1, ascii);
    }
    for (const auto& [written, usual] : kSpellings) {
      if (plain.ends_with(written))
        plain.replace(plain.size() - written.size(), written.size(), usual);
    }
  }
  return plain;
}

bool TitleToken::is(std::string_view list) const {
  return kind != kEdge && is_listed(folded, list);
}

TitleTokens::TitleTokens(std::string_view text) {
  for (char gap = 0; !text.empty() && tokens_.size() < kMostTokens;) {
    if (static_cast<unsigned char>(text[0]) <= ' ' || text[0] == '_') {
      gap = text[0] == '_' ? '_' : ' ';
      text.remove_prefix(1);
      continue;
    }
    const std::size_t letter = letter_bytes(text);
    const auto kind = letter > 0
                          ? TitleToken::kWord
                          : (starts_with_digit(text) ? TitleToken::kNumber : TitleToken::kMark);
    const auto more = letter > 0 ? letter_bytes
                                 : (kind == TitleToken::kNumber ? digit_bytes : continuation_bytes);
    std::size_t size = std::max<std::size_t>(letter, 1);
    while (const std::size_t bytes = more(text.substr(size))) size += bytes;
    const std::string_view token = text.substr(0, size);
    tokens_.push_back(
        {kind, token, letter > 0 ? fold_name(token) : std::string(token), std::exchange(gap, 0)});
    text.remove_prefix(size);
  }
}

}  // namespace firmwatt
