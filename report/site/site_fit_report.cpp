// A fitted site model, beside its record.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/site/pairing_report.hpp"
#include "report/site/site_report.hpp"

namespace firmwatt::report {
namespace {

constexpr const char* kLikenessNote =
    "Each pair is measured, then simulated. A poor day's mean power is undercut on 1 day in 20.";

std::string site_verdict(const FittedSite& fitted) {
  return fmt::format(
      "The model rests on {:.0f} days of readings. It is fitted to them, so their likeness is no "
      "proof: backtest outage tests it on rows that it has not seen.",
      fitted.model.days_of_readings);
}

std::vector<TextRow> likeness_rows(const FittedSite& fitted) {
  std::vector<TextRow> rows{{"Series", "kind", "peak (kW)", "mean (kW)", "poor day (kW)",
                             "day-to-day correlation", "half-lives (h)"}};
  for (std::size_t i = fitted.first_series(); i < fitted.series.size(); ++i) {
    const SiteSeries& one = fitted.model.series[i];
    const FittedSite::Likeness& measured = fitted.series[i].measured;
    const FittedSite::Likeness& simulated = fitted.series[i].simulated;
    rows.push_back({fitted.record.names[i], name_of(one.kind), short_number(one.peak),
                    short_number(measured.mean) + ", " + short_number(simulated.mean),
                    short_number(measured.low_day) + ", " + short_number(simulated.low_day),
                    fmt::format("{:.2f}, {:.2f}", measured.next_day, simulated.next_day),
                    short_number(half_life(one.persistence.fast, fitted.model), 2) + " and " +
                        short_number(half_life(one.persistence.slow, fitted.model), 2)});
  }
  return rows;
}

/// Empty for a single series.
std::vector<TextRow> correlation_rows(const FittedSite& fitted) {
  const std::size_t count = fitted.series.size();
  if (count == 1 || !fitted.record.has_plant) return {};
  std::vector<TextRow> rows{{"Correlation of the weather"}};
  for (std::size_t i = 0; i < count; ++i) {
    rows[0].push_back(std::to_string(i + 1));
    rows.push_back({fmt::format("{} {}", i + 1, fitted.record.names[i])});
    for (std::size_t j = 0; j < count; ++j)
      rows.back().push_back(
          fmt::format("{:.2f}", rounded_to(score_correlation(fitted.model, i, j), 2)));
  }
  return rows;
}

/// The mean at each time of day, with the range of the middle 80% of the days.
plot::Series daily_profile(std::string name, std::span<const std::vector<double>> runs,
                           const SiteModel& model) {
  std::vector<std::vector<double>> slots(model.slots());
  for (const std::vector<double>& run : runs) {
    for (std::size_t step = 0; step < run.size(); ++step) {
      if (!std::isnan(run[step]))
        slots[step % model.steps_per_day * slots.size() / model.steps_per_day].push_back(run[step]);
    }
  }
  plot::Series series{std::move(name)};
  for (std::size_t slot = 0; slot < slots.size(); ++slot) {
    std::vector<double>& values = slots[slot];
    if (values.empty()) continue;
    series.points.push_back(
        {24 * (static_cast<double>(slot) + 0.5) / static_cast<double>(slots.size()),
         moments_of(values).mean,
         plot::Interval{order_statistic(values, 0.1), order_statistic(values, 0.9)}});
  }
  return series;
}

plot::Series some_days(std::string name, std::span<const double> run, std::size_t first_day,
                       const SiteModel& model) {
  constexpr std::size_t kDaysDrawn = 7;
  plot::Series series{std::move(name)};
  const std::size_t first = first_day * model.steps_per_day;
  const std::size_t end = std::min(run.size(), first + kDaysDrawn * model.steps_per_day);
  bool after_gap = false;
  for (std::size_t step = first; step < end; step += model.steps_per_day / model.slots()) {
    const double days =
        static_cast<double>(step - first) / static_cast<double>(model.steps_per_day);
    if (!std::isnan(run[step])) series.points.push_back({days, run[step], {}, after_gap});
    after_gap = std::isnan(run[step]);
  }
  return series;
}

}  // namespace

std::string site_fit_text(const FittedSite& fitted) {
  const std::vector<TextRow> correlations = correlation_rows(fitted);
  return fmt::format("\n{}  {}\n\n{}{}", text_table(likeness_rows(fitted)), kLikenessNote,
                     correlations.empty() ? "" : text_table(correlations) + '\n',
                     wrapped(site_verdict(fitted)));
}

void add_site_fit(const FittedSite& fitted, Page& page) {
  const SiteModel& model = fitted.model;
  page.conclusion += (page.conclusion.empty() ? "" : " ") + site_verdict(fitted);
  page.warnings = site_doubts(fitted);
  if (!page.key_figures.rows.empty()) page.details.insert(page.details.begin(), page.key_figures);
  page.key_figures = {"The site model", likeness_rows(fitted), kLikenessNote};
  if (auto rows = correlation_rows(fitted); !rows.empty())
    page.details.push_back({"Correlations", std::move(rows)});
  const std::size_t middle_day = model.days / 2 - 3;
  const std::string from = hour_of_year_text(
      static_cast<double>((model.first_day + middle_day) % kDaysInYear * kHoursInDay));
  std::vector<Plot> plots;
  if (auto day = mean_day_plot(fitted.record, {.demand = 0}); day && fitted.series.size() > 1)
    plots.push_back(std::move(*day));
  for (std::size_t i = fitted.first_series(); i < fitted.series.size(); ++i) {
    const FittedSite::Series& one = fitted.series[i];
    const std::string& name = fitted.record.names[i];
    plots.push_back({{"Daily profile of " + name,
                      {"Time of day", "h"},
                      {"Power", "kW"},
                      {daily_profile("measured", {&one.readings, 1}, model),
                       daily_profile("simulated", one.paths, model)}},
                     "The mean, and the band that holds 80% of the days."});
    plots.push_back(
        {{"A week of " + name,
          {"Time from " + from, "days"},
          {"Power", "kW"},
          {some_days("measured", one.readings, middle_day, model),
           some_days("simulated", one.paths[0], middle_day, model)}},
         "The simulated days have weather of their own: they should look alike, not agree."});
  }
  page.plots.insert(page.plots.begin(), plots.begin(), plots.end());
}

}  // namespace firmwatt::report
