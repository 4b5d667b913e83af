#include "io/series/time/stamp.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMaxStampBytes = 100;

// English, German, French, Spanish, Italian, Dutch and Portuguese.
constexpr std::array<std::string_view, 12> kMonthSpellings = {
    "jan|january|januar|jän|jänner|janv|janvier|ene|enero|gen|gennaio|januari|janeiro",
    "feb|february|februar|fév|févr|février|febrero|febbraio|februari|fev|fevereiro",
    "mar|march|mär|mrz|märz|mars|marzo|mrt|maart|março",
    "apr|april|avr|avril|abr|abril|aprile",
    "may|mai|mayo|mag|maggio|mei|maio",
    "jun|june|juni|juin|junio|giu|giugno|junho",
    "jul|july|juli|juil|juillet|julio|lug|luglio|julho",
    "aug|august|aoû|août|ago|agosto|augustus",
    "sep|sept|september|septembre|septiembre|set|settembre|setembro",
    "oct|october|okt|oktober|octobre|octubre|ott|ottobre|out|outubro",
    "nov|november|novembre|noviembre|novembro",
    "dec|december|dez|dezember|déc|décembre|dic|diciembre|dicembre|dezembro"};

constexpr std::string_view kWordsAroundDates =
    "t|at|of|de|um|à|st|nd|rd|th|年|月|日|mon|tue|tues|wed|thu|thur|thurs|fri|sat|sun|monday|"
    "tuesday|wednesday|thursday|friday|saturday|sunday|mo|di|mi|do|fr|sa|so|montag|dienstag|"
    "mittwoch|donnerstag|freitag|samstag|sonntag|ma|wo|vr|za|zo|lundi|mardi|mercredi|jeudi|"
    "vendredi|samedi|dimanche";

class StampParser {
 public:
  StampParser(std::string_view text, bool dash_starts_range)
      : rest_(text), dash_starts_range_(dash_starts_range) {}

  std::optional<Stamp> parse() {
    while (!rest_.empty() && !range_) {
      if (!(starts_with_digit(rest_) ? take_number() : take_mark() || take_word())) return {};
    }
    if (!finish_date() || !finish_clock()) return {};
    if (range_) {
      const auto end = StampParser(rest_, true).parse();
      if (!end) return {};
      if (!stamp_.offset) stamp_.offset = end->offset;
      stamp_.is_range = true;
    }
    return stamp_;
  }

 private:
  struct Digits {
    int value = 0;
    std::size_t count = 0;
  };

  Digits take_digits(std::size_t most) {
    Digits digits;
    for (; digits.count < most && digit_at(0); ++digits.count, rest_.remove_prefix(1)) {
      digits.value = 10 * digits.value + (rest_.front() - '0');
    }
    return digits;
  }

  bool digit_at(std::size_t i) const {
    return i < rest_.size() && starts_with_digit(rest_.substr(i));
  }

  bool take(std::string_view prefix) {
    if (!rest_.starts_with(prefix)) return false;
    rest_.remove_prefix(prefix.size());
    return true;
  }

  bool take_before_digit(char mark) { return digit_at(1) && take({&mark, 1}); }

  bool has_whole_date() const { return count_ + (month_ > 0 ? 1 : 0) == 3; }

  bool take_number() {
    std::size_t length = 1;
    while (digit_at(length)) ++length;
    if (count_ == 0 && month_ == 0 && length >= 8) {
      fields_ = {take_digits(4), take_digits(2), take_digits(2)};
      count_ = 3;
      return fields_[0].value >= 1900 && fields_[0].value < 2200 && fields_[1].value <= 12;
    }
    const std::string_view after = rest_.substr(length);
    const bool starts_clock =
        length <= 2 && (after.starts_with(':') || after.starts_with('h') ||
                        (count_ == 0 && is_listed(trim_cell(after), "am|pm|AM|PM")));
    if (!stamp_.seconds && (has_whole_date() || starts_clock)) return take_clock(length);
    if (has_whole_date() || length == 3 || length > 4) return false;
    fields_[count_++] = take_digits(4);
    after_clock_ = false;
    if (count_ == 1) stamp_.date.dotted = rest_.starts_with('.');
    return true;
  }

  bool take_clock(std::size_t length) {
    if (length > 6) return false;
    hour_ = take_digits(2 - length % 2).value;
    Digits minute{0, 2};
    Digits second{0, 2};
    if (length > 2) {
      minute = take_digits(2);
      second.value = take_digits(2).value;
    } else if (!rest_.empty() &&
               std::string_view(":.h-").find(rest_[0]) != std::string_view::npos) {
      const char mark = rest_[0];
      if (take_before_digit(mark)) minute = take_digits(2);
      if (take_before_digit(mark)) second = take_digits(2);
      if (mark != ':' && minute.count != 2) return false;
    }
    double fraction = 0;
    if (take_before_digit('.') || take_before_digit(',')) {
      for (double scale = 0.1; digit_at(0); scale /= 10) fraction += scale * take_digits(1).value;
    }
    stamp_.seconds = 60 * minute.value + second.value + fraction;
    after_clock_ = true;
    return minute.value < 60 && second.value <= 60 && !digit_at(0);
  }

  // +1, +01, +0100 or +01:00, with nothing of a date or a time behind it.
  bool take_offset() {
    const std::string_view start = rest_;
    rest_.remove_prefix(1);
    const Digits hours = take_digits(2);
    take(":");
    const Digits minutes = take_digits(2);
    if (hours.count == 0 || hours.value > 14 || minutes.value > 59 ||
        (!rest_.empty() && std::string_view(" [()/").find(rest_[0]) == std::string_view::npos) ||
        (rest_.starts_with('/') && minutes.count == 0)) {
      rest_ = start;
      return false;
    }
    stamp_.offset = (start[0] == '-' ? -60 : 60) * (60 * hours.value + minutes.value);
    return true;
  }

  bool take_mark() {
    const char c = rest_.front();
    if (after_clock_ && (c == '+' || (c == '-' && count_ > 0 && !dash_starts_range_)) &&
        take_offset()) {
      return true;
    }
    const bool may_end = after_clock_ && (count_ > 0 || c != '/');
    if ((may_end && (c == '-' || c == '~' || (c == '/' && digit_at(1)))) ||
        (has_whole_date() && rest_.starts_with("- ") &&
         rest_.find(':') == std::string_view::npos)) {
      range_ = true;
    } else if (std::string_view(" -/.,:_'()[]\t\n").find(c) == std::string_view::npos) {
      if (take("\u2013")) return range_ = true;
      return take("\u00A0") || take("\u202F");
    }
    rest_.remove_prefix(1);
    return true;
  }

  bool take_word() {
    if (take_before_digit('T')) return count_ > 0;
    const auto is_letter = [](unsigned char c) {
      return (c >= 0x80 && c != 0xC2 && c != 0xE2) || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
    };
    const std::string_view written(rest_.begin(), std::ranges::find_if_not(rest_, is_letter));
    if (written.empty()) return false;
    rest_.remove_prefix(written.size());
    const std::string word = fold_name(written);
    if (is_listed(word, "am|a|上午|午前|오전")) {
      half_day_ = 0;
    } else if (is_listed(word, "pm|p|下午|午後|오후")) {
      half_day_ = 12;
    } else if (after_clock_ && is_listed(word, "z|utc|gmt")) {
      if (!stamp_.offset) stamp_.offset = 0;
    } else if ((after_clock_ || has_whole_date()) && is_listed(word, "to|bis")) {
      range_ = true;
    } else if (const int month = has_whole_date() || month_ > 0 ? 0 : month_of_name(word)) {
      month_ = month;
      after_clock_ = false;
    } else {
      // What follows a time names its zone, and a change of the clocks shows in the times.
      return after_clock_ || is_listed(word, kWordsAroundDates);
    }
    return true;
  }

  bool finish_date() {
    if (count_ == 0) return month_ == 0 && stamp_.seconds;
    auto [a, b, c] = fields_;
    // Without a time, 1.5 is a number and May 24 could be a month.
    if (!has_whole_date() && (!stamp_.seconds || count_ + (month_ > 0 ? 1 : 0) != 2)) return false;
    WrittenDate& date = stamp_.date;
    if (month_ > 0) {
      if (a.count != 4) std::swap(a, b);
      if (a.count == 2) a.value += century_of(a.value);
      c = std::exchange(b, {month_, 2});
      date.form = WrittenDate::kYearFirst;
    } else if (a.count == 4) {
      date.form = WrittenDate::kYearFirst;
    } else {
      date.form = c.count == 4 || c.count == 0 ? WrittenDate::kYearLast : WrittenDate::kShortYear;
    }
    date.fields = {static_cast<std::uint16_t>(a.value), static_cast<std::uint16_t>(b.value),
                   static_cast<std::uint16_t>(c.value)};
    // 1.2.3 is a version, and 1.234.567 a number.
    return b.value >= 1 && b.value <= 31 &&
           (date.form != WrittenDate::kShortYear || a.count + c.count > 2);
  }

  bool finish_clock() {
    if (!stamp_.seconds) return !half_day_;
    if (half_day_ && hour_ <= 12) hour_ = hour_ % 12 + *half_day_;
    *stamp_.seconds += kSecondsPerHour * hour_;
    // A time alone may be a duration.
    return hour_ <= 24 || count_ == 0;
  }

  std::string_view rest_;
  bool dash_starts_range_;
  Stamp stamp_;
  std::array<Digits, 3> fields_{};
  std::size_t count_ = 0;
  int month_ = 0;
  int hour_ = 0;
  std::optional<int> half_day_;
  bool after_clock_ = false;
  bool range_ = false;
};

// Nearly all long files write 2024-03-15 13:00 or 15.03.2024 13:00, perhaps with seconds. This
// gives what StampParser would for those, several times as fast, and nothing for any other text.
std::optional<Stamp> parse_fixed_stamp(std::string_view text) {
  if (text.size() != 16 && (text.size() != 19 || text[16] != ':')) return std::nullopt;
  bool all_digits = true;
  const auto pair_at = [&](std::size_t i) {
    const auto tens = static_cast<unsigned>(text[i] - '0');
    const auto ones = static_cast<unsigned>(text[i + 1] - '0');
    all_digits = all_digits && tens < 10 && ones < 10;
    return static_cast<std::uint16_t>(10 * tens + ones);
  };
  const auto year_at = [&](std::size_t i) {
    return static_cast<std::uint16_t>(100 * pair_at(i) + pair_at(i + 2));
  };
  const bool year_first = starts_with_digit(text.substr(2));
  const char mark = text[year_first ? 4 : 2];
  if ((mark != '-' && mark != '.' && mark != '/') || text[year_first ? 7 : 5] != mark ||
      (text[10] != ' ' && text[10] != 'T') || text[13] != ':') {
    return std::nullopt;
  }
  const WrittenDate date =
      year_first
          ? WrittenDate{{year_at(0), pair_at(5), pair_at(8)}, WrittenDate::kYearFirst, mark == '.'}
          : WrittenDate{{pair_at(0), pair_at(3), year_at(6)}, WrittenDate::kYearLast, mark == '.'};
  const int hour = pair_at(11);
  const int minute = pair_at(14);
  const int second = text.size() == 19 ? pair_at(17) : 0;
  if (!all_digits || date.fields[1] < 1 || date.fields[1] > 31 || hour > 24 || minute > 59 ||
      second > 60)
    return std::nullopt;
  return Stamp{date, 3600 * hour + 60 * minute + second, {}};
}

}  // namespace

std::optional<Stamp> parse_stamp(std::string_view text, bool dash_starts_range) {
  if (text.size() > kMaxStampBytes) return std::nullopt;
  if (const auto stamp = parse_fixed_stamp(text)) return stamp;
  if (text.size() >= 5 && text.size() <= 9 && starts_with_digit(text.substr(1)) &&
      text.find(':') == std::string_view::npos) {
    // Markets name an hour as 13 - 14.
    const std::string hours = fold_name(text);
    for (int hour = 0; hour < 24 && hours.size() == 4 && text.find('-') != std::string_view::npos;
         ++hour) {
      if (hours == fmt::format("{:02}{:02}", hour, hour + 1) || (hour == 23 && hours == "2300"))
        return Stamp{{}, hour * kSecondsPerHour, {}, true};
    }
  }
  return StampParser(text, dash_starts_range).parse();
}

int month_of_name(std::string_view name) {
  const std::string word = fold_name(name);
  const auto found =
      std::ranges::find_if(kMonthSpellings, [&](auto names) { return is_listed(word, names); });
  return found == kMonthSpellings.end() ? 0 : static_cast<int>(found - kMonthSpellings.begin()) + 1;
}

std::optional<double> seconds_in_unit(std::string_view folded_word) {
  if (is_listed(folded_word, "ms|milliseconds")) return 1e-3;
  if (is_listed(folded_word, "s|sec|secs|second|seconds")) return 1;
  if (is_listed(folded_word, "m|min|mins|minute|minutes")) return 60;
  if (is_listed(folded_word, "h|hr|hrs|hour|hours|stunde|stunden")) return kSecondsPerHour;
  if (is_listed(folded_word, "d|day|days")) return kSecondsPerDay;
  return std::nullopt;
}

double parse_step(const std::string& text) {
  const std::string_view number =
      std::string_view(text).substr(0, text.find_first_not_of("0123456789."));
  const std::string_view word = trim_cell(std::string_view(text).substr(number.size()));
  const auto unit = seconds_in_unit(fold_name(word));
  double seconds = 0;
  if (unit && !word.starts_with('-')) {
    seconds =
        *unit * (number.empty() ? 1 : parse_cell_number(number, DecimalMark::kPoint).value_or(0));
  } else if (const auto clock = parse_stamp(text);
             clock && clock->date.form == WrittenDate::kNone) {
    seconds = clock->seconds.value_or(0);
  }
  if (seconds < 1e-3 || seconds > 366 * kSecondsPerDay) {
    throw InputError(phrase(
        "--step is {}; give a duration from 1ms to 366d with its unit, such as 30s, 15min or 1h",
        quote_cell(text)));
  }
  return seconds;
}

}  // namespace firmwatt
