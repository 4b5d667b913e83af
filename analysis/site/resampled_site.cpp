// A copy of the record is made of runs of whole days, the same for every series. Each run comes
// from near the place that it fills, and keeps its own dates, and so its own sun.
#include "analysis/site/resampled_site.hpp"

#include <algorithm>
#include <cstdint>
#include <vector>

#include "analysis/fit/refit.hpp"
#include "analysis/site/site_fit.hpp"
#include "engine/processes/refits.hpp"
#include "engine/processes/site/site_refit.hpp"

namespace firmwatt {
namespace {

/// A run of days outlasts most spells of weather. A short record must still have several.
constexpr std::size_t kDaysInRun = 7;
constexpr std::size_t kFewestRuns = 6;
constexpr std::size_t kReachOfRunDays = 21;
/// Runs lie further apart than the longest lag of the persistence, so that no pair spans a join.
constexpr std::int64_t kDaysBetweenRuns = 5;

using SeriesReadings = std::vector<std::vector<PlacedReading>>;

SeriesReadings resampled_readings(const SeriesReadings& readings, const Timeline& timeline,
                                  const std::vector<std::int64_t>& days, std::size_t refit) {
  const std::size_t run = std::clamp<std::size_t>(days.size() / kFewestRuns, 1, kDaysInRun);
  const auto day_of = [&](const PlacedReading& one) { return timeline.day_of(one.tick); };
  const auto per_day = static_cast<std::int64_t>(timeline.steps_per_day());
  SeriesReadings copy(readings.size());
  std::int64_t new_day = 0;
  std::int64_t last = days[0];
  for (const std::size_t place : resampled_places(days.size(), run, refit, kReachOfRunDays)) {
    const std::int64_t day = days[place];
    new_day += day == last + 1 ? 1 : kDaysBetweenRuns;
    last = day;
    for (std::size_t i = 0; i < readings.size(); ++i) {
      for (auto reading = std::ranges::lower_bound(readings[i], day, {}, day_of);
           reading != readings[i].end() && day_of(*reading) == day; ++reading)
        copy[i].emplace_back(*reading).tick += (new_day - day) * per_day;
    }
  }
  // A series that covers little of the record may have been missed altogether.
  for (std::size_t i = 0; i < readings.size(); ++i) {
    if (copy[i].empty()) copy[i] = readings[i];
  }
  return copy;
}

}  // namespace

std::vector<double> site_with_refits(const SiteRecord& record, const SiteModel& model,
                                     std::size_t count, const Execution& execution) {
  if (count == 0) return model.encoded();
  const Timeline timeline(record);
  const SeriesReadings readings = placed_readings(record, timeline);
  std::vector<std::int64_t> days;
  for (const std::int64_t tick : timeline.ticks()) {
    if (days.empty() || days.back() != timeline.day_of(tick)) days.push_back(timeline.day_of(tick));
  }
  // The tables are fitted against the first envelopes, which the model does not keep.
  SiteModel draft = model;
  for (std::size_t i = 0; i < readings.size(); ++i)
    fit_first_envelope(draft, i, readings[i], timeline);
  return make_refits({}, model.encoded(), count, execution,
                     [&](std::size_t refit) {
                       SiteModel other = draft;
                       fit_weather(other, resampled_readings(readings, timeline, days, refit),
                                   timeline);
                       return site_refit_row(model, other);
                     })
      .values;
}

}  // namespace firmwatt
