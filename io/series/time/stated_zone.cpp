#include "io/series/time/stated_zone.hpp"

#include <algorithm>
#include <optional>
#include <string_view>
#include <vector>

#include "io/series/layout/titles.hpp"
#include "io/series/time/zone.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

/// The words of a text. An offset stays whole, and joins a "UTC" before it.
std::vector<std::string> words_with_offsets(std::string text) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == ':' && !(i > 0 && starts_with_digit(std::string_view(text).substr(i - 1))))
      text[i] = ' ';
  }
  std::vector<std::string> words;
  for (std::string& word : split_trimmed(text, " \t,;=()[]\"#")) {
    if (word.ends_with('.')) word.pop_back();
    if (word.empty()) continue;
    const bool continues =
        !words.empty() &&
        (word[0] == '+' || word[0] == '-'
             ? is_listed(words.back(), "UTC|GMT")
             : starts_with_digit(word) && is_listed(words.back(), "UTC+|UTC-|GMT+|GMT-"));
    if (continues) {
      words.back() += word;
    } else {
      words.push_back(std::move(word));
    }
  }
  return words;
}

std::optional<TimeZone> zone_of_word(const std::string& word) {
  if (is_listed(word, "CET/CEST|MEZ/MESZ")) return TimeZone::find("Europe/Berlin");
  const bool is_name = word.find('/') != std::string::npos &&
                       is_listed(word.substr(0, word.find('/')),
                                 "Africa|America|Antarctica|Asia|Atlantic|Australia|Canada|Etc|"
                                 "Europe|Indian|Pacific|US");
  const bool is_offset = is_listed(fold_name(word.substr(0, 3)), "utc|gmt") ||
                         (word.size() == 6 && word[3] == ':' && !starts_with_digit(word));
  return is_name || is_offset ? TimeZone::find(word) : std::nullopt;
}

/// The zone that a line gives for the times, and not for another column or for the export's date.
std::optional<TimeZone> zone_in_line(const std::string& line, const Layout& layout,
                                     const TimeSource& source) {
  std::string subject;
  bool is_about_export = false;
  const std::vector<std::string> words = words_with_offsets(line);
  for (const std::string& word : words) {
    const bool follows_label = is_listed(subject, "zone|timezone|tz|zeitzone|utcoffset");
    const bool is_number = word.find_first_not_of("+-:0123456789") == std::string::npos;
    const auto zone = follows_label && is_number && word.find_first_of("+-") == 0
                          ? TimeZone::find(word)
                          : zone_of_word(word);
    if (!zone) {
      const std::string folded = fold_name(word);
      is_about_export = is_about_export || is_listed(folded,
                                                     "export|exported|created|creation|generated|"
                                                     "download|downloaded|report|run");
      if (!is_listed(folded, "in|are|is|given|expressed|as")) subject = folded;
      continue;
    }
    const auto column = std::ranges::find(
        layout.columns, subject, [](const LayoutColumn& other) { return fold_name(other.title); });
    // "Times in UTC" is not about a column "Local time".
    const bool is_local =
        zone->is_utc() && title_has_word(layout.columns[source.parts[0].column].title, "local");
    const bool is_of_times =
        column != layout.columns.end()
            ? source.uses(static_cast<std::size_t>(column - layout.columns.begin()))
            : !is_local && is_listed(subject, "time|times|timestamp|timestamps|stamps");
    // Windows calls a zone that has summer time "(UTC+01:00) Amsterdam, Berlin".
    const bool is_windows_name = line.find('(' + word + ") ") != std::string::npos;
    if ((follows_label || (is_of_times && !is_about_export)) && !is_windows_name) return zone;
    subject.clear();
  }
  return std::nullopt;
}

}  // namespace

std::string stated_zone(const Layout& layout, const TimeSource& source) {
  if (source.parts.empty()) return "";
  if (source.utc) return "UTC";
  for (const TimeSource::Part& part : source.parts) {
    for (const std::string& title : layout.columns[part.column].parts) {
      for (const std::string& word : words_with_offsets(title)) {
        if (const auto zone = zone_of_word(word)) return zone->name();
      }
    }
  }
  const std::string& title = layout.columns[source.parts[0].column].title;
  const std::vector<std::string> lines = layout.lines_above();
  for (const std::string& line : lines) {
    if (const auto zone = zone_in_line(line, layout, source)) return zone->name();
  }
  // The hourly series of PVGIS are in UTC, which only its manual says.
  const auto names_pvgis = [](const std::string& line) {
    return line.starts_with("Radiation database") && line.find("PVGIS") != std::string::npos;
  };
  const bool is_pvgis = std::ranges::any_of(lines, names_pvgis) ||
                        std::ranges::count(layout.columns, "H_sun", &LayoutColumn::title) > 0;
  return is_pvgis && title == "time" ? "UTC" : "";
}

}  // namespace firmwatt
