#include "analysis/compare/difference.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <vector>

#include "engine/statistics/batch_means.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/statistics/total_interval.hpp"

namespace firmwatt {
namespace {

/// Satterthwaite's degrees of freedom, for an error from these deviations of `count` independent
/// parts. They fall towards 2 when a few parts make most of it, as when the cases differ on only a
/// few paths.
double freedom_of(std::span<const double> deviations, std::size_t count) {
  const double unit = std::ranges::max(deviations, {}, [](double x) { return std::abs(x); });
  double squares = 0;
  double fourths = 0;
  for (const double deviation : deviations) {
    squares += unit == 0 ? 0 : std::pow(deviation / unit, 2);
    fourths += unit == 0 ? 0 : std::pow(deviation / unit, 4);
  }
  const auto n = static_cast<double>(count);
  const double excess = squares > 0 ? n * fourths / (squares * squares) - 3 : 0;
  return 2 / (2 / (n - 1) + std::max(excess, 0.0) / n);
}

/// Undoing the Walsh transform of the splits gives each pile's own deviation.
std::vector<double> deviations_of_piles(std::span<const double> contrasts) {
  std::vector<double> deviations(contrasts.size() + 1);
  for (std::size_t pile = 0; pile < deviations.size(); ++pile) {
    for (std::size_t split = 1; split < deviations.size(); ++split)
      deviations[pile] += (std::popcount(split & pile) % 2 == 0 ? 1 : -1) * contrasts[split - 1];
  }
  return deviations;
}

Difference with_error(Estimate found, double error, double freedom) {
  const double margin = student_quantile(freedom, 0.025) * error;
  found.std_error = error;
  found.ci95 = {found.value.value() - margin, found.value.value() + margin};
  return {found, freedom};
}

Difference from_batches(const Estimate& found, const SplitFigure& figure,
                        const SplitFigure& baseline) {
  const double own = figure.whole.std_error.value();
  const double base = baseline.whole.std_error.value();
  const std::size_t batches = std::max(figure.deviations.size(), baseline.deviations.size());
  // A figure that is certain has no deviations.
  std::vector<double> gaps = figure.deviations;
  gaps.resize(batches);
  for (std::size_t i = 0; i < baseline.deviations.size(); ++i) gaps[i] -= baseline.deviations[i];
  const bool are_paired =
      own == 0 || base == 0 || figure.deviations.size() == baseline.deviations.size();
  const double measured = spread_of(gaps).std_error;
  // Batches that are not the same, or in which the cases never differ, show nothing of what the two
  // errors share. Taking them as independent errs on the safe side.
  if (!are_paired || !(measured > 1e-9 * (own + base)))
    return with_error(found, std::hypot(own, base), static_cast<double>(batches - 1));
  // Close cases differ in a few spells of weather, and a record that has fewer than usual shows too
  // small an error. So the error gains half of what a usual batch adds to either figure's variance.
  const double usual =
      std::min(spread_of(figure.deviations).std_error, spread_of(baseline.deviations).std_error);
  const double error = std::hypot(measured, usual / std::sqrt(2 * static_cast<double>(batches)));
  Difference difference = with_error(found, error, freedom_of(gaps, batches));
  // Such a record shows too small a difference as well. As for a mean loss, the end away from 0 is
  // taken in the logarithm, though no further than for a margin of this many times the difference.
  constexpr double kLargestRelativeMargin = 1.5;
  const double value = found.value.value();
  auto& [low, high] = difference.estimate.ci95;
  const double margin = high.value() - value;
  const double relative = std::min(margin / std::abs(value), kLargestRelativeMargin);
  if (value != 0)
    (value > 0 ? high : low) =
        value + std::copysign(margin * std::expm1(relative) / relative, value);
  return difference;
}

}  // namespace

Difference difference_of(const SplitFigure& figure, const SplitFigure& baseline, Splits splits,
                         bool same_tallies) {
  // A quantile also has noise from the very paths next to it, which shows in the mean of two halves
  // as well as in their contrast. Between very close cases the contrast misses half of it, and
  // between others none. This share of that part errs by little either way.
  constexpr double kLocalShare = 0.75;
  const Estimate& own = figure.whole;
  const Estimate& base = baseline.whole;
  Estimate found{.reliable = own.reliable && base.reliable};
  if (own.exact && base.exact) found.exact = *own.exact - *base.exact;
  if (!own.value || !base.value) return {found};
  const double value = *own.value - *base.value;
  found.value = value;
  const bool is_certain = own.std_error == 0.0 && base.std_error == 0.0 && found.reliable;
  if (is_certain || (same_tallies && value == 0 &&
                     std::ranges::equal(figure.halves, baseline.halves, [](double a, double b) {
                       return a == b || (std::isnan(a) && std::isnan(b));
                     })))
    return {{value, 0.0, {value, value}, found.exact}, 1};

  if (own.std_error && base.std_error && figure.deviations.size() + baseline.deviations.size() > 0)
    return from_batches(found, figure, baseline);

  const std::size_t count = splits.paths.size() / 2;
  if (count == 0 || figure.halves.size() != 2 * count || baseline.halves.size() != 2 * count) {
    found.reliable = false;
    return {found};
  }
  std::vector<double> contrasts;
  double squares = 0;
  double middle_sum = 0;
  double middle_squares = 0;
  for (std::size_t i = 0; i < 2 * count; i += 2) {
    const double first = figure.halves[i] - baseline.halves[i] - value;
    const double second = figure.halves[i + 1] - baseline.halves[i + 1] - value;
    const double share = static_cast<double>(splits.paths[i]) /
                         static_cast<double>(splits.paths[i] + splits.paths[i + 1]);
    // The halves are independent, so this has the variance of the estimate on all paths.
    contrasts.push_back(std::sqrt(share * (1 - share)) * (first - second));
    squares += contrasts.back() * contrasts.back();
    const double middle = share * first + (1 - share) * second;
    middle_sum += middle;
    middle_squares += middle * middle;
  }
  const auto n = static_cast<double>(count);
  const double local = std::max(middle_squares - middle_sum * middle_sum / n, 0.0);
  const double error = std::sqrt((squares + kLocalShare * local) / n);
  // Where no two halves differ by more than rounding, nothing is known of rarer paths.
  if (!(error > 1e-14 * (std::abs(*own.value) + std::abs(*base.value)))) found.reliable = false;
  if (!std::isfinite(error)) return {found};
  return with_error(
      found, error,
      freedom_of(deviations_of_piles(contrasts), std::min(count + 1, splits.sections)));
}

void add_total_interval(Difference& difference, const SplitFigure& figure,
                        const SplitFigure& baseline) {
  const auto [fewer, more] = std::minmax({figure.shifts.size(), baseline.shifts.size()});
  if (more == 0) return;
  // A case with no refits is certain.
  difference.shifts = figure.shifts;
  difference.shifts.resize(fewer > 0 ? fewer : more);
  for (std::size_t i = 0; i < difference.shifts.size() && !baseline.shifts.empty(); ++i)
    difference.shifts[i] -= baseline.shifts[i];
  difference.estimate.total_ci95 = total_interval(difference.estimate, difference.shifts);
}

void keep_within_limits(Difference& difference, const SplitFigure& figure,
                        const SplitFigure& baseline) {
  Estimate& found = difference.estimate;
  if (!found.value) return;
  // Rounding may leave the value itself just beyond a limit.
  const double least = std::min(-baseline.most, *found.value);
  const double most = std::max(figure.most, *found.value);
  const auto cut = [&](auto& interval) {
    for (std::optional<double>& end : interval) {
      if (end) end = std::clamp(*end, least, most);
    }
  };
  cut(found.ci95);
  if (found.total_ci95) cut(*found.total_ci95);
}

Verdict verdict_on(const Difference& difference, Preference preference, std::size_t comparisons,
                   std::uint64_t paths) {
  // Four runs in five then pass the threshold.
  constexpr double kFurtherErrors = 0.84;
  const Estimate& found = difference.estimate;
  if (!found.reliable || !found.value || !found.std_error) return {kNotToldApart};
  const double value = *found.value;
  if (value == 0) return {*found.std_error == 0 ? "same" : kNotToldApart};
  const double tail = 0.025 / static_cast<double>(comparisons);
  const double threshold = student_quantile(difference.freedom, tail);
  // What is left of the difference beyond the record's luck, which no number of paths would shrink.
  double room = std::abs(value);
  if (const std::vector<double>& shifts = difference.shifts; !shifts.empty()) {
    const double share =
        student_quantile(static_cast<double>(shifts.size()), tail) * record_error(shifts) / room;
    if (!(share < 1)) return {kNotToldApart};
    room *= std::sqrt(1 - share * share);
  }
  if (room <= threshold * *found.std_error) {
    const double factor = (threshold + kFurtherErrors) * *found.std_error / room;
    return {kNotToldApart, std::ceil(static_cast<double>(paths) * factor * factor)};
  }
  if (preference == Preference::kNeither) return {value > 0 ? "higher" : "lower"};
  return {(value > 0) == (preference == Preference::kHigh) ? "better" : "worse"};
}

}  // namespace firmwatt
