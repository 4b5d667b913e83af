#include "analysis/fit/diagnostics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "analysis/measured/sample.hpp"
#include "engine/studies/study.hpp"

namespace firmwatt {
namespace {

/// A true GBM passes every check about 99 times in 100.
constexpr double kStandardErrorsOfChance = 3.5;
constexpr std::size_t kFewestForCheck = 20;
constexpr std::size_t kFewestForTrust = 100;

/// Grades a departure of `size` that lies `z` standard errors from a GBM.
void grade(Diagnostic& check, double z, double size, double mild, double severe,
           std::string meaning) {
  if (z < kStandardErrorsOfChance || size < mild) return;
  check.departure = size < severe ? Departure::kMild : Departure::kSevere;
  check.meaning = std::move(meaning);
}

/// Empty if the values differ by rounding alone.
std::vector<double> standard_scores(std::span<const double> values) {
  const RunningMoments moments = moments_of(values);
  const double spread = std::sqrt(moments.squares / static_cast<double>(values.size()));
  if (!(spread > 1e-13)) return {};
  std::vector<double> scores(values.size());
  std::ranges::transform(values, scores.begin(),
                         [&](double x) { return (x - moments.mean) / spread; });
  return scores;
}

Diagnostic check_tails(std::span<const double> scores) {
  Diagnostic check{"excess_kurtosis", "tails: excess kurtosis"};
  if (scores.size() < kFewestForCheck) return check;
  const auto n = static_cast<double>(scores.size());
  double kurtosis = 0;
  double largest = 0;
  for (const double score : scores) {
    kurtosis += score * score * score * score / n;
    largest = std::max(largest, std::abs(score));
  }
  check.value = kurtosis - 3;
  // The logarithm is much nearer to normal than the kurtosis itself.
  grade(check, std::log(kurtosis / 3) * 3 / std::sqrt(24 / n), kurtosis - 3, 1, 3,
        fmt::format("large jumps are too common (the largest is {:.1f} standard deviations)",
                    largest));
  return check;
}

/// Over the pairs of returns that share a row.
RunningMoments neighbour_products(std::span<const double> scores, const Returns& returns) {
  RunningMoments products;
  for (std::size_t i = 1; i < scores.size(); ++i) {
    if (returns.rows[i] == returns.rows[i - 1] + 1) products.add(scores[i] * scores[i - 1]);
  }
  return products;
}

Diagnostic check_autocorrelation(std::span<const double> scores, const Returns& returns) {
  Diagnostic check{"autocorrelation", "autocorrelation of moves"};
  const RunningMoments products = neighbour_products(scores, returns);
  if (products.count < kFewestForCheck) return check;
  check.value = products.mean;
  const double size = std::abs(products.mean);
  grade(check, size * std::sqrt(products.count), size, 0.1, 0.3,
        products.mean > 0 ? "a move tends to continue in the next step"
                          : "a move tends to reverse in the next step");
  return check;
}

Diagnostic check_clustering(std::span<const double> scores, const Returns& returns) {
  Diagnostic check{"volatility_clustering", "autocorrelation of their sizes"};
  std::vector<double> sizes(scores.size());
  std::ranges::transform(scores, sizes.begin(), [](double x) { return std::abs(x); });
  const RunningMoments products = neighbour_products(standard_scores(sizes), returns);
  if (products.count < kFewestForCheck) return check;
  check.value = products.mean;
  grade(check, products.mean * std::sqrt(products.count), products.mean, 0.1, 0.3,
        "calm and rough spells alternate, so no one volatility fits both");
  return check;
}

/// The variance ratio of Lo and MacKinlay (1988), over the longest span that the unbroken runs of
/// returns support.
Diagnostic check_variance_ratio(std::span<const double> scores, const Returns& returns) {
  for (const std::size_t span : {16, 8, 4, 2}) {
    RunningMoments squares;
    double sum = 0;
    for (std::size_t i = 0; i < scores.size(); ++i) {
      sum += scores[i] - (i >= span ? scores[i - span] : 0);
      if (i + 1 >= span && returns.rows[i] - returns.rows[i + 1 - span] == span - 1)
        squares.add(sum * sum);
    }
    if (squares.count < kFewestForCheck * span || 2 * squares.count < scores.size()) continue;
    const auto q = static_cast<double>(span);
    const double ratio = squares.mean / q;
    const double error =
        std::sqrt(2 * (2 * q - 1) * (q - 1) / (3 * q * static_cast<double>(squares.count)));
    const double size = std::abs(std::log(ratio));
    Diagnostic check{"variance_ratio", fmt::format("variance ratio over {} steps", span), 1, ratio};
    check.steps = span;
    grade(check, size / error, size, std::log(1.25), std::log(2),
          fmt::format("over {} steps power spreads {:.2g} times as far as the fit implies", span,
                      std::sqrt(ratio)));
    return check;
  }
  return {"variance_ratio", "variance ratio", 1};
}

/// An analysis of variance of the returns by the hour in which they start.
Diagnostic check_daily_cycle(std::span<const double> scores, const Returns& returns,
                             const Readings& readings) {
  Diagnostic check{"daily_cycle", "daily cycle: share of an hour's move"};
  if (readings.clock.empty() || scores.size() < kFewestForCheck ||
      readings.seconds.back() - readings.seconds.front() < kSecondsPerDay)
    return check;
  std::array<RunningMoments, 24> hours{};
  for (std::size_t i = 0; i < scores.size(); ++i)
    hours.at(static_cast<std::size_t>(hour_of_day(readings.clock[returns.rows[i] - 1])))
        .add(scores[i]);
  const auto n = static_cast<double>(scores.size());
  double between = 0;
  double degrees = -1;
  for (const RunningMoments& hour : hours) {
    between += static_cast<double>(hour.count) * hour.mean * hour.mean;
    degrees += hour.count > 0 ? 1 : 0;
  }
  if (degrees < 1 || n < 3 * degrees) return check;
  // Over an hour the cycle's moves add up in full, and random ones in quadrature.
  const double noise = std::max(n - between, 0.0) / (n - degrees - 1);
  const double cycle =
      std::max(between - degrees * noise, 0.0) / n * std::max(1.0, 1 / readings.step_hours());
  check.value = cycle / (cycle + noise);
  // Wilson and Hilferty's cube root makes a chi-squared value nearly normal.
  const double variance = 2 / (9 * degrees);
  grade(check, (std::cbrt(between / degrees) - 1 + variance) / std::sqrt(variance), *check.value,
        0.05, 0.3,
        fmt::format("the time of day explains {:.0f}% of an hour's move", 100 * *check.value));
  return check;
}

Diagnostic check_idle_rows(const Readings& readings, const Returns& returns) {
  const auto idle = std::ranges::count_if(readings.values, [](double x) { return x <= 0; });
  const double share = static_cast<double>(idle) /
                       static_cast<double>(readings.values.size() - returns.counts.missing);
  Diagnostic check{"idle_share", "share of readings at or below zero", 0, share};
  grade(check, HUGE_VAL, share, 0.01, 0.1,
        fmt::format("{:.0f}% of readings show no generation, which a GBM never does and the fit "
                    "leaves out",
                    100 * share));
  return check;
}

void conclude(Diagnostics& diagnostics, std::size_t returns, bool random) {
  Departure worst = Departure::kNone;
  for (const Diagnostic& check : diagnostics.checks) worst = std::max(worst, check.departure);
  if (worst == Departure::kSevere) {
    diagnostics.trust = Trust::kPoor;
    diagnostics.verdict =
        "Do not trust a GBM here. Buffers and reliabilities simulated from this fit can be far "
        "off; size the battery with " +
        load_study_names() + " or a backtest instead.";
  } else if (worst == Departure::kMild) {
    diagnostics.trust = Trust::kRough;
    diagnostics.verdict =
        "A GBM is only a rough guide here. Use it for typical figures, and check any buffer with "
        "a backtest.";
  } else if (!random) {
    diagnostics.verdict =
        "Every step changes the readings by the same factor, so there is no randomness to fit. "
        "Check that this is the right column.";
  } else if (returns < kFewestForTrust) {
    diagnostics.verdict =
        fmt::format("{} returns are too few to tell whether a GBM holds; that takes at least {}.",
                    returns, kFewestForTrust);
  } else {
    diagnostics.trust = Trust::kGood;
    diagnostics.verdict = fmt::format(
        "A GBM describes these readings well: no check finds a departure that matters. Events "
        "rarer than about 1 step in {} cannot show in them.",
        returns);
  }
}

}  // namespace

std::vector<Diagnostic> check_moves(const Readings& readings, const Returns& returns) {
  const std::vector<double> scores = standard_scores(returns.values);
  return {check_tails(scores), check_autocorrelation(scores, returns),
          check_clustering(scores, returns), check_variance_ratio(scores, returns),
          check_daily_cycle(scores, returns, readings)};
}

Diagnostics diagnose_gbm(const Readings& readings, const Returns& returns) {
  Diagnostics diagnostics{check_moves(readings, returns)};
  diagnostics.checks.push_back(check_idle_rows(readings, returns));
  const auto [low, high] = std::ranges::minmax(returns.values);
  conclude(diagnostics, returns.values.size(), high - low > 1e-12);
  return diagnostics;
}

}  // namespace firmwatt
