#include "io/series/time/zone.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <stdexcept>
#include <utility>

#ifndef FIRMWATT_NO_ZONE_NAMES
#include <date/tz.h>
#endif

#include "engine/parameters/suggestion.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/series/time/clock.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

/// A zone's offset at some time, and the time until which it holds.
struct ZoneSpan {
  std::int32_t offset;
  double end;
};

using NamedZones = std::vector<std::pair<std::string, const date::time_zone*>>;

#ifdef FIRMWATT_NO_ZONE_NAMES
NamedZones zones_of_system() { return {}; }
ZoneSpan zone_span(const date::time_zone& /*rules*/, double /*time*/) { return {0, HUGE_VAL}; }
#else
/// The database is opened by the first call, so a run that names no zone never pays for it.
NamedZones zones_of_system() {
  NamedZones zones;
  try {
    for (const date::time_zone& zone : date::get_tzdb().zones)
      zones.emplace_back(zone.name(), &zone);
  } catch (const std::runtime_error&) {
    return {};  // The system has no database.
  }
  return zones;
}

ZoneSpan zone_span(const date::time_zone& rules, double time) {
  const date::sys_info info =
      rules.get_info(date::sys_seconds(std::chrono::seconds(std::llround(std::floor(time)))));
  return {static_cast<std::int32_t>(info.offset.count()),
          static_cast<double>(info.end.time_since_epoch().count())};
}
#endif

const NamedZones& named_zones() {
  static const NamedZones zones = zones_of_system();
  return zones;
}

/// "UTC", "+1", "-07:00", "+0530" or "GMT+2".
std::optional<std::int32_t> written_offset(std::string_view text) {
  if (text.empty()) return std::nullopt;
  if (text == "Z" || text == "Etc/UTC") return 0;
  if (is_listed(fold_name(text.substr(0, 3)), "utc|gmt")) text = trim_cell(text.substr(3));
  if (text.empty()) return 0;
  const int sign = text[0] == '-' ? -1 : 1;
  if (text[0] == '-' || text[0] == '+') text = trim_cell(text.substr(1));
  const std::size_t colon = text.find(':');
  const bool has_colon = colon != std::string_view::npos;
  const std::size_t split = has_colon ? colon : (text.size() > 2 ? text.size() - 2 : text.size());
  const std::string hours(text.substr(0, split));
  const std::string minutes(text.substr(split + (has_colon ? 1 : 0)));
  if (hours.empty() || hours.size() > 2 || !has_only_digits(hours) || std::stoi(hours) > 14 ||
      !(is_listed(minutes, "00|15|30|45") || (minutes.empty() && !has_colon)))
    return std::nullopt;
  return sign * (3600 * std::stoi(hours) + 60 * std::stoi("0" + minutes));
}

}  // namespace

TimeZone::TimeZone(std::string name, std::int32_t offset, const date::time_zone* rules)
    : name_(std::move(name)), offset_(offset), rules_(rules) {}

std::optional<TimeZone> TimeZone::find(std::string_view text) {
  text = trim_cell(text);
  if (const auto offset = written_offset(text))
    return TimeZone(*offset == 0 ? "UTC" : offset_text(*offset), *offset, nullptr);
  // Folding drops hyphens, which tell Etc/GMT-1 from Etc/GMT1, so digits must match as written.
  const bool has_digits = text.find_first_of("0123456789") != std::string_view::npos;
  const std::string folded = fold_name(text);
  for (const auto& [name, rules] : named_zones()) {
    if (has_digits ? name == text : fold_name(name) == folded) return TimeZone(name, 0, rules);
  }
  return std::nullopt;
}

TimeZone TimeZone::of_flag(std::string_view text, std::string_view flag) {
  if (auto zone = find(text)) return std::move(*zone);
  if (named_zones().empty()) {
    throw InputError(
        fmt::format("{}: {} cannot be looked up, as no database of time zones was found; install "
                    "tzdata, or give an offset such as -07:00",
                    phrase(flag), quote_cell(text)));
  }
  std::vector<std::string> names;
  std::string hint;
  for (const auto& [name, rules] : named_zones()) {
    names.push_back(name);
    if (fold_name(name).ends_with('/' + fold_name(text))) hint = "; did you mean " + name + '?';
  }
  if (hint.empty()) hint = suggestion(text, names);
  throw InputError(fmt::format(
      "{}: {} is no time zone; give a name such as Europe/Berlin, UTC, or an offset such as "
      "-07:00{}",
      phrase(flag), quote_cell(text), hint.ends_with('?') ? hint : ""));
}

std::int32_t TimeZone::offset_at(double time) const {
  return rules_ == nullptr ? offset_ : zone_span(*rules_, time).offset;
}

std::int32_t TimeZone::standard_offset(double time) const {
  // Summer time lasts at most eight months, so one of these three times lies outside it.
  constexpr double kThirdOfYear = 122 * kSecondsPerDay;
  return std::min(
      {offset_at(time - kThirdOfYear), offset_at(time), offset_at(time + kThirdOfYear)});
}

std::int32_t TimeZone::typical_offset() const {
  constexpr double kStartOf2025 = 1'735'689'600;  // Fixed, so that a run repeats in any year.
  return standard_offset(kStartOf2025);
}

std::vector<TimeZone::Change> TimeZone::changes(double from, double to) const {
  std::vector<Change> found;
  if (rules_ == nullptr) return found;
  for (ZoneSpan span = zone_span(*rules_, from); span.end <= to;) {
    const ZoneSpan next = zone_span(*rules_, span.end);
    if (next.offset != span.offset) found.push_back({span.end, span.offset, next.offset});
    span = next;
  }
  return found;
}

std::string offset_text(std::int32_t offset) {
  const int minutes = std::abs(offset) / 60;
  return fmt::format("{}{:02}:{:02}", offset < 0 ? '-' : '+', minutes / 60, minutes % 60);
}

}  // namespace firmwatt
