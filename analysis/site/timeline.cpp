#include "analysis/site/timeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

std::size_t checked_steps_per_day(double step_seconds) {
  const double steps = kSecondsPerDay / step_seconds;
  const double whole = std::round(steps);
  if (whole >= 4 && whole <= 1440 && std::abs(steps - whole) < 1e-4 * whole)
    return static_cast<std::size_t>(whole);
  throw InputError(
      fmt::format("the site model takes steps from 1 min to 6 h that divide a day, not {}; {}",
                  format_step(step_seconds),
                  steps < 4 ? "give finer readings"
                            : phrase("average the rows with --step, such as --step 15min")));
}

}  // namespace

Timeline::Timeline(const SiteRecord& record)
    : record_(&record), steps_per_day_(checked_steps_per_day(record.step_seconds)) {
  const double step = kSecondsPerDay / static_cast<double>(steps_per_day_);
  // Rows may be stamped anywhere within their steps, as at ten past each hour.
  const double first = std::floor(record.standard[0] / step + kStampJitter);
  for (const double time : record.standard) {
    const std::int64_t tick = std::llround(first + (time - record.standard[0]) / step);
    ticks_.push_back(ticks_.empty() ? tick : std::max(tick, ticks_.back() + 1));
  }
}

std::int64_t Timeline::tick_at(double clock) const {
  const std::vector<double>& clocks = record_->clock;
  const std::size_t row =
      std::lower_bound(clocks.begin(), clocks.end() - 1, clock) - clocks.begin();
  const double standard = clock + record_->standard[row] - clocks[row];
  return std::llround(
      std::floor(standard * static_cast<double>(steps_per_day_) / kSecondsPerDay + kStampJitter));
}

std::int64_t Timeline::day_of(std::int64_t tick) const {
  return std::llround(std::floor(static_cast<double>(tick) / static_cast<double>(steps_per_day_)));
}

std::size_t Timeline::row_of(std::int64_t tick) const {
  const std::int64_t day = day_of(tick);
  return time_of_year(static_cast<double>(day) * kSecondsPerDay).day * steps_per_day_ +
         static_cast<std::size_t>(tick - day * static_cast<std::int64_t>(steps_per_day_));
}

WeatherWatch::WeatherWatch(const SiteModel& model, const SiteRecord& record)
    : model_(&model), series_(record.series()), timeline_(record), weather_(model) {
  if (timeline_.steps_per_day() != model.steps_per_day ||
      record.generation.size() != model.plants()) {
    throw InputError(phrase(
        "the model has {} series of generation in steps of {}, but --series gives {} in steps of "
        "{}; read the file as it was read for the fit",
        model.plants(), format_step(model.step_hours() * kSecondsPerHour), record.generation.size(),
        format_step(record.step_seconds)));
  }
  series_.resize(std::min(series_.size(), model.series.size()));
}

void WeatherWatch::start_at(std::int64_t tick, bool reads_it, Parameters& parameters) {
  const std::vector<std::int64_t>& ticks = timeline_.ticks();
  const std::int64_t known = reads_it ? tick : tick - 1;
  for (; next_ < ticks.size() && ticks[next_] <= known; ++next_) {
    if (next_ > 0) weather_.advance(ticks[next_] - ticks[next_ - 1]);
    const std::size_t row = timeline_.row_of(ticks[next_]);
    for (std::size_t i = 0; i < series_.size(); ++i) weather_.read(i, row, (*series_[i])[next_]);
  }
  const std::size_t row = timeline_.row_of(tick);
  parameters.start_hour = static_cast<double>(row) * model_->step_hours();
  parameters.site_weather.clear();
  if (next_ == 0) return;
  Weather now = weather_;
  now.advance(known - ticks[next_ - 1]);
  parameters.site_weather = now.encoded(reads_it ? row : row + model_->rows() - 1);
}

}  // namespace firmwatt
