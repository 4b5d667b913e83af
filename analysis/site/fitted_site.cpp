#include "analysis/site/fitted_site.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>

#include "analysis/measured/sample.hpp"
#include "engine/parameters/quoting.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

/// Each run starts at a midnight. Days that lack over a tenth of their readings are left out.
FittedSite::Likeness likeness_of(std::span<const std::vector<double>> runs,
                                 std::size_t steps_per_day) {
  RunningMoments readings;
  std::vector<double> days;
  std::vector<std::array<double, 2>> neighbours;
  for (std::span<const double> rest : runs) {
    for (double yesterday = std::nan(""); rest.size() >= steps_per_day;
         rest = rest.subspan(steps_per_day)) {
      RunningMoments today;
      for (const double value : rest.first(steps_per_day)) {
        if (std::isnan(value)) continue;
        today.add(value);
        readings.add(value);
      }
      const bool is_whole = 10 * today.count >= 9 * steps_per_day;
      if (is_whole) days.push_back(today.mean);
      if (is_whole && !std::isnan(yesterday)) neighbours.push_back({yesterday, today.mean});
      yesterday = is_whole ? today.mean : std::nan("");
    }
  }
  if (neighbours.empty()) return {readings.mean};
  const RunningMoments daily = moments_of(days);
  double products = 0;
  for (const auto& [first, second] : neighbours)
    products += (first - daily.mean) * (second - daily.mean);
  const double scale = daily.variance() * static_cast<double>(neighbours.size());
  return {readings.mean, order_statistic(days, 0.05), scale > 0 ? products / scale : 0};
}

std::vector<std::vector<double>> simulate_series(const SiteModel& model, std::size_t index) {
  constexpr std::size_t kSimulatedValues = 2'000'000;
  SiteModel alone = model;
  alone.series = {model.series[index]};
  alone.correlation = {1};
  // Only generation has paths. A load has the same parts as a solar plant, and no daily mean.
  if (alone.has_load()) alone.series[0].kind = SeriesKind::kSolar;
  const std::size_t steps = model.days * model.steps_per_day;
  // The first point of a path is not random, so the paths begin a step before the first midnight.
  const std::size_t before =
      (model.first_day * model.steps_per_day + model.rows() - 1) % model.rows();
  const std::vector<double> values =
      paths({.horizon = static_cast<double>(steps) * model.step_hours(),
             .steps = steps,
             .paths = std::clamp<std::size_t>(kSimulatedValues / steps, 1, 4096),
             .process = Process::kSite,
             .site_model = alone.encoded(),
             .start_hour = static_cast<double>(before) * model.step_hours()},
            {.threads = 1});
  std::vector<std::vector<double>> runs;
  for (std::span<const double> rest = values; !rest.empty(); rest = rest.subspan(steps + 1))
    runs.emplace_back(rest.begin() + 1, rest.begin() + static_cast<std::ptrdiff_t>(steps) + 1);
  for (std::vector<double>& run : runs) {
    for (double& power : run) power -= alone.standby();
  }
  return runs;
}

Json likeness_json(const FittedSite::Likeness& likeness) {
  return {{"mean", likeness.mean},
          {"low_day", likeness.low_day},
          {"next_day_correlation", likeness.next_day}};
}

}  // namespace

FittedSite::FittedSite(SiteRecord measured)
    : record(std::move(measured)), model(fit_site_model(record)), belief(believed_gbm(record)) {
  // A stray time, years from the others, must not make the grid huge.
  constexpr std::size_t kMostGridSteps = 20'000'000;
  const Timeline timeline(record);
  const std::int64_t midnight =
      timeline.day_of(timeline.ticks()[0]) * static_cast<std::int64_t>(model.steps_per_day);
  for (const std::vector<double>* values : record.series()) {
    Series one{.paths = simulate_series(model, series.size())};
    for (std::size_t row = 0; row < record.size(); ++row) {
      const auto place = static_cast<std::size_t>(timeline.ticks()[row] - midnight);
      if (place > kMostGridSteps) break;
      one.readings.resize(place, std::nan(""));
      one.readings.push_back((*values)[row]);
    }
    one.measured = likeness_of({&one.readings, 1}, model.steps_per_day);
    one.simulated = likeness_of(one.paths, model.steps_per_day);
    // It takes many paths to tell the model's mean within a per cent, but few to draw it.
    one.paths.resize(std::min<std::size_t>(one.paths.size(), 32));
    series.push_back(std::move(one));
  }
}

const char* name_of(SeriesKind kind) {
  constexpr std::array kNames{"wind", "solar", "load"};
  return kNames.at(static_cast<std::size_t>(kind));
}

double half_life(double memory, const SiteModel& model) {
  return memory > 0 ? -std::numbers::ln2 / std::log(memory) * model.step_hours() : 0;
}

double score_correlation(const SiteModel& model, std::size_t first, std::size_t second) {
  return model.correlation[first * model.series.size() + second] *
         closest_correlation(model.series[first].persistence, model.series[second].persistence);
}

std::vector<std::string> site_doubts(const FittedSite& fitted) {
  std::vector<std::string> doubts;
  const SiteModel& model = fitted.model;
  if (model.days < kNearlyAYear) {
    doubts.push_back(fmt::format(
        "the record covers only {} days of the year, so the model speaks for that season alone",
        model.days));
  }
  if (model.days_of_readings < 0.8 * static_cast<double>(model.days)) {
    doubts.push_back(fmt::format(
        "the record has readings for only {:.0f} of its {} days, and the model fills its gaps with "
        "the weather of the nearest days",
        model.days_of_readings, model.days));
  }
  for (std::size_t i = fitted.first_series(); i < model.series.size(); ++i) {
    const FittedSite::Series& one = fitted.series[i];
    const double margin = 0.1 * std::abs(one.measured.mean);
    if (std::abs(one.simulated.mean - one.measured.mean) > margin) {
      doubts.push_back(
          fmt::format("the model gives {} a mean of {:.3g} kW, and the record {:.3g} kW, so it "
                      "does not describe that series; trust a replay instead",
                      quote_cell(fitted.record.names[i]), one.simulated.mean, one.measured.mean));
    }
    if (i == model.plants() || one.simulated.low_day - one.measured.low_day < margin) continue;
    doubts.push_back(fmt::format(
        "the poorest days of {} are poorer than the model's, as under snow or in a fault, so it "
        "may size a battery too small; check with backtest {}, and with a replay",
        quote_cell(fitted.record.names[i]), load_study_names()));
  }
  return doubts;
}

Json results_json(const FittedSite& fitted) {
  const SiteModel& model = fitted.model;
  Json series = Json::array();
  for (std::size_t i = 0; i < model.series.size(); ++i) {
    const SiteSeries& one = model.series[i];
    std::vector<double> correlations(model.series.size());
    for (std::size_t j = 0; j < correlations.size(); ++j)
      correlations[j] = score_correlation(model, i, j);
    series.push_back({{"column", fitted.record.names[i]},
                      {"kind", name_of(one.kind)},
                      {"peak", one.peak},
                      {"standby", one.standby},
                      {"slow_half_life", half_life(one.persistence.slow, model)},
                      {"fast_half_life", half_life(one.persistence.fast, model)},
                      {"smoothing", one.persistence.smoothing},
                      {"correlations", correlations},
                      {"measured", likeness_json(fitted.series[i].measured)},
                      {"simulated", likeness_json(fitted.series[i].simulated)}});
  }
  return {{"format", kSiteFormat},
          {"step_hours", model.step_hours()},
          {"days", model.days},
          {"days_of_readings", model.days_of_readings},
          {"series", std::move(series)}};
}

}  // namespace firmwatt
