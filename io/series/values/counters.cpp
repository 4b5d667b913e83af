#include "io/series/values/counters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/series/layout/titles.hpp"
#include "io/series/time/clock.hpp"
#include "io/table/cells.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {
namespace {

struct CounterSigns {
  std::size_t rises = 0;
  std::size_t rests = 0;
  std::size_t resets = 0;  ///< Falls most of the way to zero.
  std::size_t falls = 0;
  double largest_rise = 0;  ///< From a reading above zero.
  double first = NAN;

  explicit CounterSigns(const std::vector<double>& readings) {
    double last = NAN;
    for (const double reading : readings) {
      if (std::isnan(reading)) continue;
      if (std::isnan(first)) first = reading;
      if (reading > last) ++rises;
      if (reading > last && last > 0) largest_rise = std::max(largest_rise, reading - last);
      if (reading == last) ++rests;
      if (reading < last) ++(reading >= 0 && reading < last / 4 ? resets : falls);
      last = reading;
    }
  }

  [[nodiscard]] bool only_rises() const {
    return rises >= 3 && 50 * falls <= rises && 4 * resets <= rises;
  }
};

bool is_titled_as_counter(const std::string& title) {
  const std::string folded = fold_name(title);
  return title_has_word(title,
                        "total|etotal|sum|today|etoday|daily|day|eday|lifetime|reading|register|"
                        "index|counter|gesamt") ||
         std::ranges::any_of(
             std::array{"cumul", "kumul", "zähler", "meterstand", "tagesertrag", "gesamtertrag"},
             [&](const char* stem) { return folded.find(stem) != std::string::npos; });
}

// Throws InputError if the values rise as a counter's do, and nothing else shows that they are one.
bool looks_like_counter(const Series& series, const SeriesColumn& column,
                        const CounterSigns& signs) {
  const bool energy = is_energy_unit(column.unit);
  // A counter that is rounded or corrected falls now and then.
  const bool mostly_rises = signs.rises > (energy ? 5 : 20) * (signs.falls + signs.resets + 1);
  if (!signs.only_rises() && !mostly_rises) return false;
  const bool may_be_energy =
      energy || (column.unit.empty() && !title_has_word(column.title, "power|leistung|path"));
  if (may_be_energy && signs.only_rises() && is_titled_as_counter(column.title)) return true;
  // Production can rise for a morning, but not for days, nor by so little beside its size.
  const bool long_run =
      series.times.back() - series.times.front() >= kSecondsPerDay && signs.rises >= 12;
  if (energy && signs.only_rises() && (long_run || signs.first > 100 * signs.largest_rise))
    return true;
  throw InputError(phrase(
      "{}: the values of {} keep rising, as a counter's do; give --cumulative yes{} or "
      "--cumulative no",
      series.path, quote_cell(column.title), energy ? "" : phrase(" with a --unit such as kWh,")));
}

}  // namespace

void difference_if_counter(Series& series, SeriesColumn& column, const std::string& flag,
                           double longest_step) {
  if (flag == "no") return;
  const CounterSigns signs(column.values);
  if (flag.empty() && !looks_like_counter(series, column, signs)) return;
  if (const auto unit = parse_power_unit(column.unit); unit && !unit->energy) {
    throw InputError(phrase(
        "{}: {} is in {}, but a counter holds energy; give --unit {}h, or leave out --cumulative",
        series.path, quote_cell(column.title), unit->name, unit->name));
  }
  column.cumulative = true;
  double last = NAN;
  double before_fall = HUGE_VAL;
  for (std::size_t i = 0; i < column.values.size(); ++i) {
    const double reading = column.values[i];
    const double increase = reading - last;
    // A logger that drops out reports zero, and its return is not production.
    const bool returns = reading >= before_fall || (last == 0 && signs.largest_rise > 0 &&
                                                    increase > 10 * signs.largest_rise);
    if (increase < 0) before_fall = last;
    if (increase > 0) before_fall = HUGE_VAL;
    const bool usable =
        increase >= 0 && !returns && series.times[i] - series.times[i - 1] <= longest_step;
    column.values[i] = usable ? increase : NAN;
    last = reading;
  }
  series.notes.push_back(fmt::format(
      "{} is read as a counter, so each value is its increase since the row before{}.",
      quote_cell(column.title),
      signs.resets + signs.falls == 0 ? ""
                                      : fmt::format("; it falls in {}, whose value is missing",
                                                    count_of(signs.resets + signs.falls, "row"))));
}

void backdate_counter(Series& series, SeriesColumn& column) {
  // The first row has no increase, and the last one takes its place as missing.
  std::rotate(column.values.begin(), column.values.begin() + 1, column.values.end());
  column.is_backdated = true;
  series.notes.push_back(
      phrase("Each increase of {} counts for the step that ends at its reading; if a reading "
             "includes the step that starts at its time, give --stamps start.",
             quote_cell(column.title)));
}

}  // namespace firmwatt
