#include "io/series/layout/unit_in_text.hpp"

#include <algorithm>
#include <cstddef>

#include "io/series/layout/title_tokens.hpp"
#include "io/series/layout/titles.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

using UnitVerdict = UnitInText::Verdict;

constexpr std::string_view kHourWords = "h|hr|hrs|hour|hours|ч|时|時";
constexpr std::string_view kTimesSigns = "x|×|*|÷";
constexpr std::string_view kEastAsianNumerals = "十|百|千|万|萬|億|亿|천|만";

bool is_small_letter(char c) { return c >= 'a' && c <= 'z'; }

// Such as 10, 1,000, 0.01 or the 000 of '000, but not 1.
bool is_power_of_ten(const TitleToken& token) {
  if (token.kind != TitleToken::kNumber) return false;
  std::string digits = token.folded;
  std::erase_if(digits, [](char c) { return c == ',' || c == '.' || c == '\''; });
  if (token.folded.starts_with("0.") || token.folded.starts_with("0,"))
    return digits.ends_with('1') && digits.find_first_not_of('0') == digits.size() - 1;
  return digits == "000" || (digits.size() > 1 && digits.find_last_not_of('0') == 0 &&
                             digits[0] == '1' && token.folded != "1.0");
}

/// The unit in one word, which may be joined to a name as in ActivePowerKW or kWhDelivered.
UnitInText unit_in_word(std::string_view word) {
  if (const auto unit = parse_power_unit(word)) return {UnitInText::kSure, unit->name};
  for (const std::string_view tail : {"kWh", "KWh", "KWH", "Kwh", "MWh", "MWH", "Mwh", "GWh", "kW",
                                      "KW", "Kw", "MW", "Mw", "GW", "Wh", "Watts", "W"}) {
    if (!word.ends_with(tail)) continue;
    const std::string_view stem = word.substr(0, word.size() - tail.size());
    const std::string folded = fold_name(stem);
    const std::string name = parse_power_unit(tail)->name;
    if (is_listed(folded, "k|m|g|t|mm|mn|mio|tsd|thousand|million"))
      return {UnitInText::kMaybeScaled, name};
    if (stem.ends_with("Per") || stem.ends_with("PER")) return {UnitInText::kOther};
    // Capitals alone may be an abbreviation, such as BMW or the German BHKW.
    const bool is_apart = is_small_letter(stem.back()) || tail[0] == 'k' || tail.size() > 2 ||
                          stem.size() > 2 || is_listed(folded, "ac|dc|pv");
    if (tail == "W" ? folded.ends_with("power") : is_apart) return {UnitInText::kSure, name};
    break;
  }
  for (const std::string_view head : {"kWh", "MWh", "GWh", "kwh", "KWH", "kW", "MW", "GW"}) {
    if (!word.starts_with(head)) continue;
    const std::string_view rest = word.substr(head.size());
    const std::string name = parse_power_unit(head)->name;
    if (is_listed(fold_name(rest), "p|pk|peak|c")) return {UnitInText::kOther};
    if (is_listed(fold_name(rest), "e|avg|mean|med|max|net") ||
        (rest.size() > 2 && !is_small_letter(rest[0]) && is_small_letter(rest[1]) &&
         !rest.starts_with("Per") && !rest.starts_with("Hour"))) {
      return {UnitInText::kSure, name};
    }
    if (is_small_letter(head[0]) || std::ranges::any_of(rest, is_small_letter))
      return {UnitInText::kMaybeScaled, name};
  }
  if (is_listed(fold_name(word), "wp|kwp|mwp")) return {UnitInText::kOther};
  return {};
}

/// Judges the unit that starts at one token by its neighbours.
class UnitMention {
 public:
  UnitMention(const TitleTokens& tokens, std::ptrdiff_t first)
      : tokens_(tokens), first_(first), end_(first + 1), unit_(unit_in_word(tokens[first].text)) {}

  UnitInText judge() {
    if (unit_.verdict != UnitInText::kSure) return unit_;
    if (is_joules() && may_be_initials()) return {};
    join_prefix();
    if (!is_joules()) join_hours();
    join_numeral();
    // Any neighbour that speaks against the unit counts, and the weakest verdict holds.
    unit_.verdict = std::min({unit_.verdict, verdict_of_next(), verdict_of_previous()});
    return unit_.verdict > UnitInText::kOther ? unit_ : UnitInText{unit_.verdict};
  }

 private:
  bool is_joules() const { return unit_.name.ends_with('J'); }
  bool is_energy() const { return unit_.name.ends_with('h') || is_joules(); }

  // "Block J" and "MJ Smith" are names, unlike "Heat [J]" and "Energy_MJ".
  bool may_be_initials() const {
    if (tokens_[first_].text.size() > 2 || tokens_[first_ - 1].is("(|[|in|energy")) return false;
    return unit_.name == "J" || tokens_[end_].kind != TitleToken::kEdge;
  }

  // Programs that split names at capitals turn kWh into "K Wh".
  void join_prefix() {
    const TitleToken& prefix = tokens_[first_ - 1];
    const TitleToken& before = tokens_[first_ - 2];
    if (unit_.name[0] != 'W' || !is_listed(prefix.text, "k|K|M|G|kilo|Kilo|mega|Mega")) return;
    unit_.name = parse_power_unit(std::string(prefix.text) + unit_.name)->name;
    // After a word, as in "Block M W", the letter may be part of a name.
    if (before.kind == TitleToken::kWord) unit_.verdict = UnitInText::kMaybeSize;
    --first_;
  }

  // kW h, kW-hr and kW·h are energy, and kWh/h is power again.
  void join_hours() {
    const std::ptrdiff_t hours = end_ + (tokens_[end_].is("·|⋅|・|.|-|*") ? 1 : 0);
    if (!is_energy() && tokens_[hours].is(kHourWords)) {
      // "MW hour ending" and "kW hour average" are not.
      if (tokens_[hours].is("hour|hr") && tokens_[hours + 1].kind == TitleToken::kWord)
        unit_.verdict = UnitInText::kMaybeScaled;
      unit_.name += 'h';
      end_ = hours + 1;
    }
    if (is_energy() && tokens_[end_].is("/|per") && tokens_[end_ + 1].is(kHourWords)) {
      unit_.name.pop_back();
      end_ += 2;
    }
  }

  // 万kW is 10,000 kW.
  void join_numeral() {
    std::string name = unit_.name;
    const std::ptrdiff_t unit = first_;
    while (tokens_[first_ - 1].is(kEastAsianNumerals)) name.insert(0, tokens_[--first_].text);
    if (first_ == unit) return;
    if (parse_power_unit(name) && tokens_[first_ - 1].kind != TitleToken::kNumber) {
      unit_.name = name;
    } else {
      unit_.verdict = UnitInText::kMaybeScaled;
    }
  }

  UnitVerdict verdict_of_next() const {
    const TitleToken& next = tokens_[end_];
    const TitleToken& after = tokens_[end_ + 1];
    if (next.is("/|per|pro|par")) {
      if (after.is("m|sqm|sq|square|ft|km|ha|kg") ||
          unit_in_word(after.text).verdict != UnitInText::kNone)
        return UnitInText::kOther;
      return is_energy() && after.is("interval|step|timestep|period") ? UnitInText::kSure
                                                                      : UnitInText::kMaybeScaled;
    }
    if (next.is("m") && (after.is("-|^|²|⁻") || after.folded == "2")) return UnitInText::kOther;
    const bool has_digit = next.kind == TitleToken::kNumber && next.gap == 0;
    if (has_digit && !is_energy()) return UnitInText::kMaybeSize;
    const bool is_multiplied = next.is(kTimesSigns) && after.kind == TitleToken::kNumber;
    const bool is_big_number = is_power_of_ten(next) && next.text.size() > 2;
    return is_multiplied || is_big_number || next.is("²|³|^") ? UnitInText::kMaybeScaled
                                                              : UnitInText::kSure;
  }

  UnitVerdict verdict_of_previous() const {
    const TitleToken& previous = tokens_[first_ - 1];
    const TitleToken& before = tokens_[first_ - 2];
    if (previous.is("per") ||
        (previous.is("/") &&
         (before.is(
              "$|€|£|¥|¢|円|元|%|eur|euro|usd|gbp|chf|aud|cad|ct|cent|cents|g|kg|t|lb|l|btu") ||
          unit_in_word(before.text).verdict != UnitInText::kNone))) {
      return UnitInText::kOther;
    }
    if (previous.is("kilo|mega|giga|milli|µ") || (previous.is("k|m|t") && before.is("(|[")))
      return UnitInText::kMaybeScaled;
    if (unit_.name == "W" && tokens_[first_].text.size() == 1 && is_direction())
      return UnitInText::kNone;
    return previous.kind == TitleToken::kNumber ? verdict_of_number() : UnitInText::kSure;
  }

  // "Roof W" faces west.
  bool is_direction() const {
    if (tokens_[first_ - 1].is("(|[|,") || tokens_.size() == 1) return false;
    if (first_ == 0)
      return !tokens_[tokens_[1].is(".") ? 2 : 1].is("mean|avg|last|value|max|ac|dc|x|×|*");
    for (std::ptrdiff_t i = 0; i < first_; ++i) {
      if (title_has_word(tokens_[i].text,
                         "power|p|pac|pdc|ac|dc|pv|leistung|in|output|generation|production|solar|"
                         "unit|units|einheit|max|min|avg|mean|average|active|load|demand|"
                         "consumption|usage|grid|import|export|net|total|phase"))
        return false;
    }
    return true;
  }

  // A number before the unit is part of a name in "T2 kWh", a factor in "1000 kWh", and a size in
  // "5 kW turbine".
  UnitVerdict verdict_of_number() const {
    const TitleToken& number = tokens_[first_ - 1];
    const TitleToken& before = tokens_[first_ - 2];
    const char gap = tokens_[first_].gap;
    const bool is_factor = is_power_of_ten(number);
    if (is_factor && (number.text.size() > 3 || gap == 0)) return UnitInText::kMaybeScaled;
    const bool is_register_code = std::ranges::count(number.text, '.') == 2;
    const bool is_joined = number.gap == 0 && (before.kind == TitleToken::kWord || before.is("#") ||
                                               (before.is("-") && before.gap == 0 && gap != 0));
    if (is_register_code || is_joined || gap == '_' ||
        before.is("tariff|tarif|rate|phase|channel|register|meter|string|feeder|zone|no|nr")) {
      return UnitInText::kSure;
    }
    if (is_factor) return UnitInText::kMaybeScaled;
    if (is_energy() && gap != 0 && has_only_digits(number.text) &&
        before.kind == TitleToken::kWord && !before.is("battery|storage|speicher")) {
      return UnitInText::kSure;
    }
    // Values with no unit are taken as kW in any case.
    return unit_.name == "kW" ? UnitInText::kNone : UnitInText::kMaybeSize;
  }

  const TitleTokens& tokens_;
  std::ptrdiff_t first_;
  std::ptrdiff_t end_;
  UnitInText unit_;
};

bool is_factor_at(const TitleTokens& tokens, std::ptrdiff_t i) {
  const TitleToken& token = tokens[i];
  const TitleToken& previous = tokens[i - 1];
  const TitleToken& next = tokens[i + 1];
  const bool is_bracketed = previous.is("(|[|'") && next.is(")|]|s");
  if (is_power_of_ten(token)) {
    const bool is_divisor = previous.is("/") && (tokens[i - 2].kind != TitleToken::kNumber ||
                                                 tokens[i - 2].folded == "1");
    // "10 x 5 kW" counts panels.
    return previous.is(kTimesSigns) || previous.is("by|in|of|factor|faktor|scale") || is_divisor ||
           is_bracketed || next.is("^|²|³|⁴|⁶|⁻") ||
           (next.is(kTimesSigns) && tokens[i + 2].kind != TitleToken::kNumber) ||
           (next.is("e") && next.gap == 0);
  }
  if (token.folded == "1" && next.is("e") && next.gap == 0) return true;
  if (token.is(kEastAsianNumerals)) return is_bracketed;
  // Thousand Oaks is a town.
  const bool starts_name = next.kind == TitleToken::kWord && !next.is("of|de") &&
                           unit_in_word(next.text).verdict == UnitInText::kNone;
  return token.is(
             "thousands|millions|billions|hundreds|tens|tenths|hundredths|thousandths|"
             "multiplier|multiplied|scalefactor|scaling|mio|mrd|tsd|milliers|тыс|млн") ||
         (!starts_name &&
          token.is("thousand|million|billion|hundred|tenth|tausend|millionen|mil|miles|mn|bn|lakh|"
                   "crore|scaled"));
}

bool has_factor(const TitleTokens& tokens) {
  for (std::ptrdiff_t i = 0; i < tokens.size(); ++i) {
    if (is_factor_at(tokens, i)) return true;
  }
  return false;
}

// "kW limit (%)" is in per cent, but the (A) of "Wh (A)" is a phase.
bool ends_in_other_unit(std::string_view text, const TitleTokens& tokens) {
  const std::size_t open = text.find_last_of("([");
  if (open == std::string_view::npos || !(text.ends_with(')') || text.ends_with(']'))) return false;
  const std::string_view inside = text.substr(open + 1, text.size() - open - 2);
  const bool is_phase = is_listed(inside, "A|C") &&
                        unit_in_word(tokens[tokens.size() - 4].text).verdict == UnitInText::kSure;
  return is_unit_cell(inside) && !is_phase;
}

// Of two units in one title, a doubtful one spoils a sure one, unless `sure_wins` or the doubt is
// only that it may be a size.
void merge_mention(UnitInText& all, const UnitInText& one, bool sure_wins) {
  if (all.verdict == UnitInText::kSure && one.verdict == UnitInText::kSure) {
    if (all.name != one.name) all.verdict = UnitInText::kSeveral;
    return;
  }
  const auto rank = [&](UnitVerdict verdict) {
    if (verdict != UnitInText::kSure) return 2 * int{verdict};
    return 2 * int{sure_wins ? UnitInText::kMaybeScaled : UnitInText::kMaybeSize} + 1;
  };
  if (rank(one.verdict) > rank(all.verdict)) all = one;
}

}  // namespace

UnitInText unit_in_text(std::string_view written) {
  const std::string text = with_plain_units(written);
  if (const auto unit = parse_power_unit(text); unit && text.find(' ') == std::string::npos)
    return {UnitInText::kSure, unit->name};
  const TitleTokens tokens(text);
  UnitInText bracketed;
  UnitInText bare;
  int depth = 0;
  for (std::ptrdiff_t i = 0; i < tokens.size(); ++i) {
    depth = std::max(0, depth + (tokens[i].is("(|[") ? 1 : 0) - (tokens[i].is(")|]") ? 1 : 0));
    if (tokens[i].kind == TitleToken::kWord)
      merge_mention(depth > 0 ? bracketed : bare, UnitMention(tokens, i).judge(), depth > 0);
  }
  // What stands in brackets overrules a word of the name.
  const bool brackets_decide = bracketed.verdict > UnitInText::kMaybeSize;
  if (!brackets_decide && bare.verdict != UnitInText::kNone && ends_in_other_unit(text, tokens))
    return {UnitInText::kOther};
  UnitInText found = brackets_decide || bare.verdict < bracketed.verdict ? bracketed : bare;
  if (!found.name.empty() && found.verdict != UnitInText::kSeveral && has_factor(tokens))
    found.verdict = UnitInText::kMaybeScaled;
  return found;
}

bool mentions_factor(std::string_view text) {
  const std::string plain = with_plain_units(text);
  return has_factor(TitleTokens(plain));
}

}  // namespace firmwatt
