#include "analysis/site/site_fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/measured/returns.hpp"
#include "analysis/measured/sample.hpp"
#include "engine/parameters/quoting.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

/// Returns the days of readings.
double check_enough(std::span<const PlacedReading> readings, const std::string& name,
                    std::size_t steps_per_day) {
  const double days = static_cast<double>(readings.size()) / static_cast<double>(steps_per_day);
  std::vector<double> counts(steps_per_day);
  for (const PlacedReading& reading : readings) ++counts[reading.row % steps_per_day];
  if (std::ranges::max(counts) >= kFewestSiteDays &&
      std::ranges::min(counts) < kFewestSiteDays / 2) {
    throw InputError(phrase(
        "the site model needs readings round the clock, and {} lacks some times of day; leave out "
        "--hours, or give --gaps zero if the logger stops at night",
        quote_cell(name)));
  }
  if (days < kFewestSiteDays) {
    throw InputError(
        fmt::format("the record is too short to fit the site model: {} has {:.3g} days of "
                    "readings, and the fit needs at least {:g}; give a longer record, best a year",
                    quote_cell(name), std::floor(100 * days) / 100, kFewestSiteDays));
  }
  if (std::ranges::max(readings, {}, &PlacedReading::power).power < 1e-30)
    throw InputError(
        fmt::format("no reading of {} is above 0; choose another column", quote_cell(name)));
  return days;
}

/// The mean draw over the readings at which a plant gives nothing.
double standby_of(std::span<const double> power) {
  RunningMoments idle;
  for (const double value : power) {
    if (value <= 0) idle.add(0 - value);
  }
  return idle.mean;
}

/// A model always has a plant, so a site with none gets one whose every table is 0.
SiteModel with_idle_plant(SiteModel model) {
  model.series.insert(model.series.begin(),
                      {.peak = 1,
                       .persistence = {.fast_width = 1},
                       .tables = std::vector<double>(kMonthNames.size() * kernels::kSiteKnots)});
  model.correlation = {1, 0, 0, 1};
  model.prepare();
  return model;
}

}  // namespace

double rounded_to(double value, int decimals) {
  const double factor = std::pow(10.0, decimals);
  return std::round(value * factor) / factor + 0.0;
}

std::optional<Gbm> believed_gbm(const SiteRecord& record) {
  const Readings total = record.total_generation();
  const Returns returns = log_returns(total, Floor().threshold(greatest_reading(total)));
  if (returns.values.size() < 2) return std::nullopt;
  return unbiased_gbm(returns.values, total.step_hours());
}

std::vector<std::vector<PlacedReading>> placed_readings(const SiteRecord& record,
                                                        const Timeline& timeline) {
  const std::vector<const std::vector<double>*> series = record.series();
  const std::vector<std::int64_t>& ticks = timeline.ticks();
  std::vector<std::vector<PlacedReading>> readings(series.size());
  for (std::size_t at = 0; at < ticks.size(); ++at) {
    const std::size_t row = timeline.row_of(ticks[at]);
    for (std::size_t i = 0; i < series.size(); ++i) {
      if (const double power = (*series[i])[at]; !std::isnan(power))
        readings[i].push_back({ticks[at], row, std::max(power, 0.0)});
    }
  }
  return readings;
}

void fit_weather(SiteModel& model, std::span<const std::vector<PlacedReading>> readings,
                 const Timeline& timeline) {
  std::vector<double> table_days(readings.size());
  for (std::size_t i = 0; i < readings.size(); ++i)
    table_days[i] = fit_shape(model, i, readings[i], timeline);
  fit_persistence(model, readings, table_days);
  for (std::size_t i = 0; i < readings.size(); ++i)
    fit_last_tables(model, i, readings[i], timeline);
}

SiteModel fit_site_model(const SiteRecord& record) {
  if (!record.has_plant && !record.generation.empty()) {
    SiteRecord load = record;
    load.generation.clear();
    load.names.erase(load.names.begin());
    return with_idle_plant(fit_site_model(load));
  }
  const Timeline timeline(record);
  const std::vector<const std::vector<double>*> series = record.series();
  if (series.size() > kernels::kMostSiteSeries) {
    throw InputError(
        fmt::format("the site model takes at most {} series, not {}; add some up first",
                    kernels::kMostSiteSeries, series.size()));
  }
  SiteModel model;
  model.steps_per_day = timeline.steps_per_day();
  model.days_of_readings = HUGE_VAL;
  const std::vector<std::int64_t>& ticks = timeline.ticks();
  const std::vector<std::vector<PlacedReading>> readings = placed_readings(record, timeline);
  for (std::size_t i = 0; i < series.size(); ++i) {
    const double days = check_enough(readings[i], record.names[i], model.steps_per_day);
    model.days_of_readings = std::min(model.days_of_readings, rounded_to(days, 2));
  }
  model.first_day = timeline.row_of(ticks.front()) / model.steps_per_day;
  model.days = std::min<std::size_t>(
      timeline.day_of(ticks.back()) - timeline.day_of(ticks.front()) + 1, kDaysInYear);
  model.series.resize(series.size());
  if (!record.load.empty()) model.series.back().kind = SeriesKind::kLoad;
  for (std::size_t i = 0; i < model.plants(); ++i) model.series[i].standby = standby_of(*series[i]);
  for (std::size_t i = 0; i < series.size(); ++i) {
    fit_kind(model, i, readings[i]);
    fit_first_envelope(model, i, readings[i], timeline);
  }
  fit_weather(model, readings, timeline);
  for (std::size_t i = 0; i < series.size(); ++i)
    fit_last_envelope(model, i, readings[i], timeline);
  return model;
}

}  // namespace firmwatt
