// The part of the site model that does not depend on the order of the readings: what a series gives
// at each time of the day and the year, and how often.
#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "analysis/measured/sample.hpp"
#include "analysis/site/site_fit.hpp"
#include "engine/studies/hedge/closed_forms.hpp"

namespace firmwatt {
namespace {

/// A solar envelope is this quantile of a time of day, on so many of the nearest days.
constexpr double kEnvelopeQuantile = 0.9;
constexpr std::size_t kSolarSample = 20;
/// A load's envelope is the mean of a time of day, on so many.
constexpr std::size_t kLoadSample = 42;
/// A day's mirror image about the solstices has the same sun, but another season's weather. It
/// counts as so many days further off.
constexpr double kMirrorPenalty = 10;
/// While the rest is fitted, the envelope leaves out the days within this many of its own.
constexpr double kSkippedDays = 20;
/// Twice the day of the June solstice.
constexpr double kTwiceSolstice = 343;
/// A table rests on at least so many of the nearest days.
constexpr std::size_t kLeastTableDays = 90;
/// No reading of the sun counts for more than this many envelopes.
constexpr double kHighestSolarShare = 1.5;
constexpr int kShareDecimals = 5;

struct RecordedDay {
  double of_year;
  std::span<const PlacedReading> readings;
};

std::vector<RecordedDay> recorded_days(std::span<const PlacedReading> readings,
                                       const Timeline& timeline) {
  std::vector<RecordedDay> days;
  while (!readings.empty()) {
    const std::int64_t today = timeline.day_of(readings[0].tick);
    const auto end = std::ranges::find_if(
        readings, [&](const PlacedReading& one) { return timeline.day_of(one.tick) != today; });
    const std::size_t of_year = readings[0].row / timeline.steps_per_day();
    days.push_back({static_cast<double>(of_year), {readings.begin(), end}});
    readings = {end, readings.end()};
  }
  return days;
}

double days_apart(double first, double second) {
  return std::abs(std::remainder(first - second, kDaysInYear));
}

double sorted_quantile(std::span<const double> sorted, double probability) {
  const auto last = static_cast<double>(sorted.size() - 1);
  const double place = std::clamp(probability * (last + 1) - 0.5, 0.0, last);
  const auto lower = static_cast<std::size_t>(place);
  return std::lerp(sorted[lower], sorted[std::min(lower + 1, sorted.size() - 1)],
                   place - static_cast<double>(lower));
}

/// Whether more than a tenth of the day is dark on nearly all days.
bool is_solar(std::span<const PlacedReading> readings, std::size_t steps_per_day, double peak) {
  std::vector<double> all(steps_per_day);
  std::vector<double> lit(steps_per_day);
  for (const PlacedReading& reading : readings) {
    ++all[reading.row % steps_per_day];
    if (reading.power >= 0.02 * peak) ++lit[reading.row % steps_per_day];
  }
  std::size_t dark = 0;
  for (std::size_t step = 0; step < steps_per_day; ++step)
    dark += lit[step] <= 0.02 * all[step] ? 1 : 0;
  return 10 * dark > steps_per_day;
}

std::vector<double> envelope_of(std::vector<RecordedDay> days, const SiteModel& model,
                                const SiteSeries& series, double skipped_days) {
  const bool is_load = series.kind == SeriesKind::kLoad;
  const std::size_t sample_size = is_load ? kLoadSample : kSolarSample;
  const std::size_t steps = model.steps_per_day;
  std::vector<double> envelope;
  for (std::size_t middle = kEnvelopeDays / 2; middle < kDaysInYear; middle += kEnvelopeDays) {
    std::ranges::stable_sort(days, {}, [&](const RecordedDay& day) {
      const auto target = static_cast<double>(middle);
      if (days_apart(day.of_year, target) < skipped_days) return HUGE_VAL;
      if (is_load) return days_apart(day.of_year, target);
      return std::min(days_apart(day.of_year, target),
                      days_apart(kTwiceSolstice - day.of_year, target) + kMirrorPenalty);
    });
    std::vector<std::vector<double>> samples(steps);
    std::size_t lacking = steps * sample_size;
    for (auto day = days.begin(); day != days.end() && lacking > 0; ++day) {
      for (const PlacedReading& reading : day->readings) {
        std::vector<double>& sample = samples[reading.row % steps];
        if (sample.size() == sample_size) continue;
        sample.push_back(reading.power / series.peak);
        --lacking;
      }
    }
    std::vector<double> by_step;
    for (std::vector<double>& sample : samples) {
      std::ranges::sort(sample);
      by_step.push_back(is_load ? moments_of(sample).mean
                                : sorted_quantile(sample, kEnvelopeQuantile));
    }
    // Steps that are shorter than a slot are averaged over the slot's length on each side.
    const std::size_t reach = steps > model.slots() ? steps / model.slots() : 0;
    for (std::size_t slot = 0; slot < model.slots(); ++slot) {
      const std::size_t centre = (2 * slot + 1) * steps / (2 * model.slots());
      double sum = 0;
      for (std::size_t k = 0; k <= 2 * reach; ++k)
        sum += by_step[(centre + steps + k - reach) % steps];
      envelope.push_back(rounded_to(sum / static_cast<double>(2 * reach + 1), kShareDecimals));
    }
  }
  return envelope;
}

std::size_t days_in_table(std::size_t days) {
  return std::min(std::max(kLeastTableDays, days / 4), days);
}

using KnotShares = std::array<double, kernels::kSiteKnots>;

/// The share of the scores below each knot, if their variance is itself lognormal with a mean of 1
/// and this variance. The end knots stand for all scores beyond them.
KnotShares shares_below_knots(double variance_of_variance) {
  constexpr int kPointsEachSide = 20;
  const double width = std::sqrt(std::log1p(variance_of_variance));
  KnotShares shares{};
  shares.back() = 1;
  for (std::size_t knot = 1; knot + 1 < shares.size(); ++knot) {
    const double score = static_cast<double>(knot) / kKnotsPerScore - kTableReach;
    double total = 0;
    for (int point = -kPointsEachSide; point <= kPointsEachSide; ++point) {
      const double x = point / 4.0;
      total += std::exp(-x * x / 2);
      shares[knot] +=
          std::exp(-x * x / 2) * quick_cdf(score * std::exp(width * (width / 2 - x) / 2));
    }
    shares[knot] /= total;
  }
  return shares;
}

/// Calm and rough spells make the variance of a score vary. It is a weighted mean of the spells'
/// squared roughness, each of which has the variance e - 1.
double variance_of_variance(const SiteSeries& series, std::size_t spell_steps) {
  const auto& [slow, fast, smoothing, slow_width, fast_width] = series.persistence;
  // What a draw adds to the score's variance, summed up to each later step.
  std::vector<double> sums{0};
  for (std::array<double, 4> part{slow_width, 0, fast_width, 0}; sums.size() < 200 * spell_steps;) {
    part = {slow * part[0], smoothing * part[1] + part[0], fast * part[2],
            smoothing * part[3] + part[2]};
    sums.push_back(sums.back() + part[1] * part[1] + part[3] * part[3]);
  }
  // A run of steps that ends at each age is one spell, for one of the places that now can have in
  // its own.
  double squares = 0;
  for (std::size_t end = 1; end < sums.size(); ++end)
    squares += std::pow((sums[end] - sums[end - std::min(end, spell_steps)]) / sums.back(), 2);
  return (std::numbers::e - 1) * squares / static_cast<double>(spell_steps) *
         std::pow(series.spread, 4);
}

std::vector<double> monthly_tables(std::vector<RecordedDay> days, const KnotShares& knots,
                                   const SiteModel& model, std::size_t index) {
  constexpr std::size_t kFewestInClass = 20;
  const SiteSeries& series = model.series[index];
  const double highest = series.kind == SeriesKind::kLoad ? kMostShare : kHighestSolarShare;
  std::vector<double> tables;
  for (std::size_t month = 0; month < kMonthNames.size(); ++month) {
    const double middle = static_cast<double>(first_day_of(month)) + 14.7;
    std::ranges::stable_sort(
        days, {}, [&](const RecordedDay& day) { return days_apart(day.of_year, middle); });
    std::vector<std::vector<double>> shares(series.classes());
    for (const RecordedDay& day : std::span(days).first(days_in_table(days.size()))) {
      for (const PlacedReading& reading : day.readings) {
        const SiteMoment now = model.moment(index, reading.row);
        if (now.envelope == 0) continue;
        shares[now.table % shares.size()].push_back(
            std::min(reading.power / series.peak / now.envelope, highest));
      }
    }
    // Long steps can miss a class of the envelope, which then borrows from the next higher one.
    if (shares.back().empty()) shares.back() = {0};
    for (std::size_t height = shares.size() - 1; height-- > 0;) {
      if (shares[height].size() < kFewestInClass) shares[height] = shares[height + 1];
    }
    for (std::vector<double>& sample : shares) {
      std::ranges::sort(sample);
      for (const double share : knots)
        tables.push_back(rounded_to(sorted_quantile(sample, share), kShareDecimals));
    }
  }
  return tables;
}

/// Regresses the readings' normal scores on the time of day. The harmonics are 0 when it is called.
void fit_daily_mean(SiteModel& model, std::size_t index, std::span<const PlacedReading> readings) {
  SiteSeries& series = model.series[index];
  const std::size_t steps = model.steps_per_day;
  std::vector<double> counts(steps);
  std::vector<double> sums(steps);
  for (const PlacedReading& reading : readings) {
    const SiteMoment now = model.moment(index, reading.row);
    if (now.is_dark) continue;
    ++counts[reading.row % steps];
    sums[reading.row % steps] += model.score(index, now, reading.power).mean;
  }
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  if (total == 0) return;
  const std::size_t harmonics = std::min(kHarmonics, (steps - 1) / 2);
  const auto size = static_cast<Eigen::Index>(1 + 2 * harmonics);
  const auto terms_at = [&](std::size_t step) -> Eigen::VectorXd {
    const auto terms = harmonic_terms(static_cast<double>(step) / static_cast<double>(steps));
    return Eigen::Map<const Eigen::VectorXd>(terms.data(), size);
  };
  // A little ridge keeps the fit tame over the night, where a solar series has no scores.
  Eigen::MatrixXd products = 1e-3 * total * Eigen::MatrixXd::Identity(size, size);
  Eigen::VectorXd with_scores = Eigen::VectorXd::Zero(size);
  for (std::size_t step = 0; step < steps; ++step) {
    const Eigen::VectorXd terms = terms_at(step);
    products += counts[step] * terms * terms.transpose();
    with_scores += sums[step] * terms;
  }
  const Eigen::VectorXd fitted = products.llt().solve(with_scores);
  for (Eigen::Index k = 0; k < size; ++k)
    series.harmonics[k] = rounded_to(fitted[k], kShareDecimals);
  double explained = 0;
  for (std::size_t step = 0; step < steps; ++step)
    explained += counts[step] / total * std::pow(fitted.dot(terms_at(step)), 2);
  series.spread = rounded_to(std::sqrt(std::max(1 - explained, 0.01)), kShareDecimals);
}

}  // namespace

void fit_kind(SiteModel& model, std::size_t index, std::span<const PlacedReading> readings) {
  SiteSeries& series = model.series[index];
  for (const PlacedReading& reading : readings) {
    series.peak = std::max(series.peak, reading.power);
    series.mean += reading.power / static_cast<double>(readings.size());
  }
  if (series.kind != SeriesKind::kLoad && is_solar(readings, model.steps_per_day, series.peak))
    series.kind = SeriesKind::kSolar;
}

void fit_first_envelope(SiteModel& model, std::size_t index,
                        std::span<const PlacedReading> readings, const Timeline& timeline) {
  SiteSeries& series = model.series[index];
  if (series.kind == SeriesKind::kWind) return;
  const std::vector<RecordedDay> days = recorded_days(readings, timeline);
  const double skipped = std::min(kSkippedDays, static_cast<double>(days.size()) / 6);
  series.envelope = envelope_of(days, model, series, skipped);
}

void fit_last_envelope(SiteModel& model, std::size_t index, std::span<const PlacedReading> readings,
                       const Timeline& timeline) {
  SiteSeries& series = model.series[index];
  if (series.kind == SeriesKind::kWind) return;
  series.envelope = envelope_of(recorded_days(readings, timeline), model, series, 0);
  model.prepare();
}

double fit_shape(SiteModel& model, std::size_t index, std::span<const PlacedReading> readings,
                 const Timeline& timeline) {
  SiteSeries& series = model.series[index];
  const std::vector<RecordedDay> days = recorded_days(readings, timeline);
  series.harmonics = {};
  series.spread = 1;
  model.prepare();
  series.tables = monthly_tables(days, shares_below_knots(0), model, index);
  // A load's envelope is its daily mean already.
  if (series.kind != SeriesKind::kLoad) fit_daily_mean(model, index, readings);
  model.prepare();
  return static_cast<double>(days_in_table(days.size()));
}

void fit_last_tables(SiteModel& model, std::size_t index, std::span<const PlacedReading> readings,
                     const Timeline& timeline) {
  SiteSeries& series = model.series[index];
  const KnotShares knots =
      shares_below_knots(variance_of_variance(series, model.steps_per_day / 2));
  series.tables = monthly_tables(recorded_days(readings, timeline), knots, model, index);
}

}  // namespace firmwatt
