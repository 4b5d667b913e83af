#include "io/series/layout/titles.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

bool is_bracketed(std::string_view text) {
  return (text.starts_with('(') && text.ends_with(')')) ||
         (text.starts_with('[') && text.ends_with(']'));
}

}  // namespace

std::vector<std::string> title_words(std::string_view title) {
  std::vector<std::string> words(1);
  bool after_small = false;
  for (const char c : title) {
    const bool capital = c >= 'A' && c <= 'Z';
    const bool small = (c >= 'a' && c <= 'z') || static_cast<unsigned char>(c) >= 0x80;
    if (!small && (!capital || after_small) && !words.back().empty()) words.emplace_back();
    if (capital || small) words.back() += c;
    after_small = small;
  }
  if (words.back().empty()) words.pop_back();
  for (std::string& word : words) word = fold_name(word);
  return words;
}

bool title_has_word(std::string_view title, std::string_view list) {
  return std::ranges::any_of(title_words(title),
                             [&](const std::string& word) { return is_listed(word, list); });
}

std::optional<PowerUnit> parse_power_unit(std::string_view text) {
  struct Prefix {
    std::string_view spellings;
    std::string_view symbol;
    double kilo;
  };
  constexpr std::array<Prefix, 4> kPrefixes = {
      {{"", "", 1e-3}, {"k|kilo", "k", 1}, {"m|mega", "M", 1e3}, {"g|giga", "G", 1e6}}};
  // Japanese and Chinese utilities count in these.
  constexpr std::array<std::pair<std::string_view, double>, 6> kNumerals = {
      {{"千", 1e3}, {"万", 1e4}, {"萬", 1e4}, {"百万", 1e6}, {"億", 1e8}, {"亿", 1e8}}};
  if (is_bracketed(text)) text = trim_cell(text.substr(1, text.size() - 2));
  for (const auto& [numeral, factor] : kNumerals) {
    if (!text.starts_with(numeral)) continue;
    text.remove_prefix(numeral.size());
    auto unit = text.size() < 16 ? parse_power_unit(text) : std::nullopt;
    if (!unit || unit->numeral != 1 || unit->name[0] == 'm') return std::nullopt;
    return PowerUnit{std::string(numeral) + unit->name, factor * unit->kilo, unit->energy, factor};
  }
  if (text == "TWh") return PowerUnit{"TWh", 1e9, true};
  const std::string folded = fold_name(text);
  for (const Prefix& prefix : kPrefixes) {
    const std::size_t joule = folded.find('j');
    if (joule == std::string::npos || text.starts_with("mJ")) break;
    if ((text.ends_with('J') && joule + 1 == folded.size()) ||
        is_listed(folded.substr(joule), "joule|joules")) {
      if (is_listed(folded.substr(0, joule), prefix.spellings))
        return PowerUnit{std::string(prefix.symbol) + "J", prefix.kilo / 3600, true};
    }
  }
  const std::size_t watt = folded.find('w');
  if (watt == std::string::npos) return std::nullopt;
  const std::string_view base = std::string_view(folded).substr(watt);
  const bool energy = is_listed(base, "wh|w·h|w.h|watthour|watthours|whac|whdc");
  if (!energy && !is_listed(base, "w|watt|watts|wac|wdc|wel|wh/h")) return std::nullopt;
  if (text.starts_with("mW")) return PowerUnit{energy ? "mWh" : "mW", 1e-6, energy};
  for (const Prefix& prefix : kPrefixes) {
    if (!is_listed(folded.substr(0, watt), prefix.spellings)) continue;
    return PowerUnit{std::string(prefix.symbol) + (energy ? "Wh" : "W"), prefix.kilo, energy};
  }
  return std::nullopt;
}

bool is_energy_unit(std::string_view text) {
  const auto unit = parse_power_unit(text);
  return unit && unit->energy;
}

bool is_unit_cell(std::string_view cell) {
  const std::string folded = fold_name(cell);
  return is_bracketed(cell) || parse_power_unit(cell) || folded.starts_with("°") ||
         folded.find("/m") != std::string::npos || folded.find("yy") != std::string::npos ||
         folded.starts_with("hh:") || is_listed(folded, "%|v|a|hz|m/s|c|degc|deg|h|s|var|kvar|kva");
}

}  // namespace firmwatt
