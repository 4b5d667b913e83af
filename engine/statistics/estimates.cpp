#include "engine/statistics/estimates.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <cmath>
#include <map>

namespace firmwatt {
namespace {

constexpr double kTailShare = 0.025;
/// From this count on, the normal approximation to a binomial tail is as good as the exact one.
constexpr double kLargeCount = 1e4;
using DoublePolicy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

/// An estimate whose variance is `influence_variance` / count.
Estimate symmetric_estimate(long double value, long double influence_variance,
                            std::uint64_t count) {
  const auto centre = static_cast<double>(value);
  if (count < 2) return {.value = centre};
  const auto error =
      static_cast<double>(std::sqrt(std::fmax(influence_variance, 0.0L) / (count - 1)));
  const double margin = student_95(count) * error;
  return {centre, error, {centre - margin, centre + margin}};
}

/// An estimate's influence function says how far one path moves it, times the number of paths. For
/// a moment it is a polynomial in (value - mean) / unit. The constant comes first.
struct Influence {
  std::vector<long double> polynomial;
  long double unit = 1;

  [[nodiscard]] long double at(long double deviation) const {
    long double sum = 0;
    for (std::size_t k = polynomial.size(); k-- > 0;) sum = sum * deviation / unit + polynomial[k];
    return sum;
  }
};

/// By how many standard errors each end of an interval must move outwards, the lower end first.
///
/// When rare paths pull an estimate one way, a sample that lacks them has both a value too far the
/// other way and too small an error. So the interval makes room on that side for a few more paths
/// like the most extreme one seen, as Fay and Feuer's (1997) interval does for a weighted count of
/// events.
std::array<double, 2> room_for_skew(const Tally& tally, const Influence& influence,
                                    double std_error) {
  constexpr double kFurtherPaths = 3.5;
  // Less imbalance than this, in standard errors, costs the usual interval no coverage to speak of.
  constexpr double kHarmlessPull = 0.2;
  if (!(std_error > 0)) return {};
  const long double mean = tally.moments().mean;
  const auto [down, up] = std::minmax(
      {influence.at(tally.min().value - mean), 0.0L, influence.at(tally.max().value - mean)});
  const auto pull = static_cast<double>((up + down) / tally.count() / std_error);
  const double room = kFurtherPaths * std::clamp(std::abs(pull) - kHarmlessPull, 0.0, 1.0);
  return {pull < 0 ? room : 0, pull > 0 ? room : 0};
}

Estimate allowing_for_skew(Estimate estimate, const Tally& tally, const Influence& influence) {
  if (!estimate.std_error) return estimate;
  const auto [below, above] = room_for_skew(tally, influence, *estimate.std_error);
  *estimate.ci95[0] -= below * *estimate.std_error;
  *estimate.ci95[1] += above * *estimate.std_error;
  return estimate;
}

/// The interval is symmetric in the logarithm, so that it stays positive, but for the room for
/// skew.
Estimate positive_estimate(double value, double std_error, double relative_error,
                           const Tally& tally, const Influence& influence) {
  const double factor = std::exp(student_95(tally.units()) * relative_error);
  const double above = room_for_skew(tally, influence, std_error)[1];
  return {value, std_error, {value / factor, value * factor * (1 + above * relative_error)}};
}

/// For a tally in groups: the variance of the estimate's influence, for one group.
long double group_variance(const Tally& tally, Influence influence) {
  if (tally.min().value == tally.max().value) return 0;
  std::vector<long double>& polynomial = influence.polynomial;
  long double power = 1;
  for (long double& coefficient : polynomial) {
    coefficient /= power;
    power *= influence.unit;
  }
  const long double offset = tally.moments().mean - tally.centre();
  for (std::size_t sweep = 1; sweep < polynomial.size(); ++sweep) {
    for (std::size_t k = polynomial.size() - 1; k >= sweep; --k)
      polynomial[k - 1] -= offset * polynomial[k];
  }
  const long double count = tally.count();
  return std::fmax(tally.groups().value().squared_totals(polynomial), 0.0L) * tally.units() /
         (count * count);
}

long double variance_of_unit(const Tally& tally) {
  return tally.groups() ? group_variance(tally, {{0, 1}}) : tally.moments().central[2];
}

double event_design_effect(const Tally& tally) {
  const auto& groups = tally.groups();
  return groups ? groups->event_design_effect(tally.events(), tally.count()) : 1;
}

/// Moments divided by powers of the standard deviation. Empty without a spread whose eighth power
/// a double can hold.
std::optional<std::array<long double, kMaxMoment + 1>> standardised(const Tally& tally) {
  auto moments = tally.moments().central;
  const long double spread = std::sqrt(moments[2]);
  if (tally.count() < 4 || spread < 1e-35L) return std::nullopt;
  long double power = 1;
  for (long double& moment : moments) {
    moment /= power;
    power *= spread;
  }
  return moments;
}

/// The Clopper-Pearson lower limit of a probability; Wilson's for large counts.
double lower_limit(double events, double trials) {
  if (events == 0) return 0;
  if (std::min(events, trials - events) < kLargeCount) {
    return boost::math::ibeta_inv(events, trials - events + 1, kTailShare, DoublePolicy());
  }
  const double root = kZ95 * std::sqrt(events * (trials - events) / trials + kZ95 * kZ95 / 4);
  return (events + kZ95 * kZ95 / 2 - root) / (trials + kZ95 * kZ95);
}

/// The greatest probability that is consistent with no event in all the trials.
double unseen_limit(std::uint64_t trials) {
  return -std::expm1(std::log(kTailShare) / static_cast<double>(trials));
}

const Sketch::Bin& bin_of_rank(std::span<const Sketch::Bin> bins, std::uint64_t rank) {
  return *std::ranges::lower_bound(bins, rank, {}, &Sketch::Bin::cumulative);
}

}  // namespace

double student_quantile(double freedom, double tail) {
  return quantile(boost::math::students_t_distribution<double, DoublePolicy>(freedom), 1 - tail);
}

double student_95(std::uint64_t count) {
  // The figures of a run, and the cases of a sweep, mostly have the same count.
  thread_local std::pair<std::uint64_t, double> last;
  if (last.first == count) return last.second;
  last = {count, student_quantile(static_cast<double>(count - 1), kTailShare)};
  return last.second;
}

double uncovered_share(double reliability) {
  // Without the nudge, 1 - 0.999 is a little over 0.001, and would pick the next rank up.
  return std::max(1 - reliability - 0x1p-53, 0x1p-54);
}

Estimate estimate_mean(const Tally& tally) {
  const Estimate mean =
      symmetric_estimate(tally.moments().mean, variance_of_unit(tally), tally.units());
  return allowing_for_skew(mean, tally, {{0, 1}});
}

Estimate estimate_positive_mean(const Tally& tally) {
  const Estimate mean = estimate_mean(tally);
  if (!mean.std_error || *mean.value <= 0) return mean;
  return positive_estimate(*mean.value, *mean.std_error, *mean.std_error / *mean.value, tally,
                           {{0, 1}});
}

std::optional<Estimate> estimate_controlled_mean(const Tally& figure, const Tally& control,
                                                 const Tally& sum, long double control_mean) {
  constexpr std::uint64_t kFewestUnits = 32;
  const long double own = variance_of_unit(figure);
  const long double controls = variance_of_unit(control);
  // Beyond this ratio, rounding takes the covariance out of the variance of the sum.
  if (figure.units() < kFewestUnits || std::fmin(own, controls) <= 1e-12L * (own + controls))
    return std::nullopt;
  const long double slope = (variance_of_unit(sum) - own - controls) / (2 * controls);
  const long double miss = control.moments().mean - control_mean;
  // Even a perfect control leaves an error as large as the rounding of single precision.
  const long double left = std::fmax(own - slope * slope * controls, 1e-6L * own);
  // The slope costs a degree of freedom, and has an error of its own.
  const Estimate mean = symmetric_estimate(figure.moments().mean - slope * miss,
                                           left * (1 + miss * miss / controls), figure.units() - 1);
  // The regression's residuals are not kept, and are taken to be as skewed as the figure.
  return allowing_for_skew(mean, figure, {{0, std::sqrt(left / own)}});
}

Estimate estimate_bounded_mean(const Tally& tally, double low, double high) {
  Estimate mean = estimate_mean(tally);
  if (!mean.std_error || low == high) return mean;
  const double value = *mean.value;
  low = std::min(low, value);
  if (tally.min().value == tally.max().value) {
    const double unseen = unseen_limit(tally.units());
    mean.ci95 = {value - unseen * (value - low), value + unseen * std::max(high - value, 0.0)};
    mean.std_error = (*mean.ci95[1] - *mean.ci95[0]) / (2 * kZ95);
  }
  mean.ci95[0] = std::max(*mean.ci95[0], low);
  return mean;
}

Estimate estimate_variance(const Tally& tally) {
  if (tally.count() < 2) return {};
  const auto central = tally.moments().central;
  if (central[2] == 0) return certain(0);
  const Influence influence{{-central[2], 0, 1}};
  if (tally.groups()) {
    if (tally.units() < 2) return {.value = static_cast<double>(central[2])};
    const long double freedom = tally.units() - 1;
    // The spread about the sample's mean lacks the variance of that mean.
    const auto variance = static_cast<double>(central[2] + variance_of_unit(tally) / freedom);
    const auto error = static_cast<double>(std::sqrt(group_variance(tally, influence) / freedom));
    return positive_estimate(variance, error, error / variance, tally, influence);
  }
  const long double n = tally.count();
  const auto variance = static_cast<double>(central[2] * n / (n - 1));
  const long double kurtosis = std::fmax(central[4] / (central[2] * central[2]), 1.0L);
  const auto relative_error = static_cast<double>(std::sqrt((kurtosis - (n - 3) / (n - 1)) / n));
  return positive_estimate(variance, variance * relative_error, relative_error, tally, influence);
}

Estimate estimate_std(const Tally& tally) {
  const Estimate variance = estimate_variance(tally);
  if (variance.value.value_or(0) == 0) return variance;
  const double spread = std::sqrt(*variance.value);
  if (!variance.std_error) return {.value = spread};
  return {spread,
          *variance.std_error / (2 * spread),
          {std::sqrt(*variance.ci95[0]), std::sqrt(*variance.ci95[1])}};
}

Estimate estimate_skewness(const Tally& tally) {
  const auto moments = standardised(tally);
  if (!moments) return {};
  const auto& m = *moments;
  const Influence influence{{m[3] / 2, -3, -3 * m[3] / 2, 1},
                            std::sqrt(tally.moments().central[2])};
  const long double variance =
      tally.groups() ? group_variance(tally, influence)
                     : m[6] - 3 * m[3] * m[5] - 6 * m[4] + 9 + m[3] * m[3] * (9 * m[4] + 35) / 4;
  return allowing_for_skew(symmetric_estimate(m[3], variance, tally.units()), tally, influence);
}

Estimate estimate_excess_kurtosis(const Tally& tally) {
  const auto moments = standardised(tally);
  if (!moments) return {};
  const auto& m = *moments;
  const Influence influence{{m[4], -4 * m[3], -2 * m[4], 0, 1},
                            std::sqrt(tally.moments().central[2])};
  const long double variance = tally.groups() ? group_variance(tally, influence)
                                              : m[8] - 4 * m[4] * m[6] - 8 * m[3] * m[5] +
                                                    m[4] * m[4] * (4 * m[4] - 1) +
                                                    16 * m[3] * m[3] * (m[4] + 1);
  return allowing_for_skew(symmetric_estimate(m[4] - 3, variance, tally.units()), tally, influence);
}

Estimate estimate_probability(std::uint64_t events, std::uint64_t trials, double design_effect) {
  // Korn and Graubard (1998): the binomial interval at the effective sample size.
  const double k = static_cast<double>(events) / design_effect;
  const double n = static_cast<double>(trials) / design_effect;
  const double low = lower_limit(k, n);
  const double high = events == 0 ? unseen_limit(static_cast<std::uint64_t>(std::llround(n)))
                                  : 1 - lower_limit(n - k, n);
  Estimate estimate{.value = static_cast<double>(events) / static_cast<double>(trials),
                    .ci95 = {low, high}};
  if (n > 1) {
    const bool one_outcome = events == 0 || events == trials;
    estimate.std_error = one_outcome ? (high - low) / (2 * kZ95) : std::sqrt(k * (n - k) / n) / n;
  }
  return estimate;
}

Estimate estimate_probability(const Tally& tally) {
  return estimate_probability(tally.events(), tally.count(), event_design_effect(tally));
}

Estimate estimate_complement(const Tally& tally) {
  return estimate_probability(tally.count() - tally.events(), tally.count(),
                              event_design_effect(tally));
}

std::uint64_t lower_rank(std::uint64_t count, double probability) {
  const auto n = static_cast<double>(count);
  const double variance = n * probability * (1 - probability);
  const double guess = n * probability - kZ95 * std::sqrt(variance);
  if (variance > kLargeCount) return static_cast<std::uint64_t>(guess);
  // The search takes longer than a small case's paths, and a sweep's cases ask for the same ranks.
  thread_local std::map<std::pair<std::uint64_t, double>, std::uint64_t> known;
  if (const auto found = known.find({count, probability}); found != known.end())
    return found->second;
  if (known.size() == 1024) known.clear();
  const auto too_high = [&](std::uint64_t rank) {
    const auto r = static_cast<double>(rank);
    return boost::math::ibetac(r, n - r + 1, probability, DoublePolicy()) > kTailShare;
  };
  auto rank = std::min(count, static_cast<std::uint64_t>(std::max(guess + 4, 0.0)));
  while (rank > 0 && too_high(rank)) --rank;
  return known[{count, probability}] = rank;
}

Estimate estimate_quantile(std::span<const Sketch::Bin> bins, double probability) {
  const std::uint64_t count = bins.back().cumulative;
  const auto rank = std::clamp<std::uint64_t>(
      static_cast<std::uint64_t>(std::ceil(probability * static_cast<double>(count))), 1, count);
  const Sketch::Bin& bin = bin_of_rank(bins, rank);
  const double share_above =
      (static_cast<double>(bin.cumulative - rank) + 0.5) / static_cast<double>(bin.count);
  const bool around_zero = bin.low <= 0 && bin.high >= 0;
  Estimate estimate{.value = around_zero ? 0.0 : bin.high - share_above * (bin.high - bin.low)};

  // Order statistics bracket the quantile; the far edges of their bins add the sketch's error.
  // Paths that depend on each other get the ranks of their effective sample size.
  const auto worth = std::max<std::uint64_t>(
      static_cast<std::uint64_t>(static_cast<double>(count) / bin.design_effect), 1);
  const auto rank_for = [&](double share) {
    return static_cast<std::uint64_t>(static_cast<long double>(lower_rank(worth, share)) *
                                      (static_cast<long double>(count) / worth));
  };
  const std::uint64_t from_bottom = rank_for(probability);
  const std::uint64_t from_top = rank_for(1 - probability);
  if (from_bottom > 0) estimate.ci95[0] = bin_of_rank(bins, from_bottom).low;
  if (from_top > 0) estimate.ci95[1] = bin_of_rank(bins, count + 1 - from_top).high;
  if (from_bottom > 0 && from_top > 0) {
    estimate.std_error = (*estimate.ci95[1] - *estimate.ci95[0]) / (2 * kZ95);
  }
  return estimate;
}

Estimate estimate_cover(std::span<const Sketch::Bin> bins, double unit, double reliability,
                        bool is_random) {
  const double uncovered = uncovered_share(reliability);
  return cover_of(estimate_quantile(bins, std::min(uncovered, 1 - 0x1p-52)), unit, is_random);
}

Estimate cover_of(const Estimate& quantile, double unit, bool is_random) {
  Estimate cover = scaled(quantile, -unit);
  cover.value = std::max(0.0, *cover.value);
  cover.ci95[0] = std::max(0.0, cover.ci95[0].value_or(0));
  if (cover.ci95[1]) cover.ci95[1] = std::max(0.0, *cover.ci95[1]);
  // If all paths are alike, even one of them settles it.
  if (!is_random) cover.ci95 = {cover.value, cover.value};
  if (cover.ci95[0] == cover.ci95[1]) cover.std_error = 0;
  return cover;
}

Estimate closed_at(Estimate cover, double most, double rounding) {
  auto& [low, high] = cover.ci95;
  if (!low || high || cover.value < most * (1 - rounding)) return cover;
  high = std::max(most, cover.value.value());
  cover.std_error = (*high - *low) / (2 * kZ95);
  return cover;
}

Estimate scaled(Estimate x, double factor, double offset) {
  for (std::optional<double>* part : {&x.value, &x.ci95[0], &x.ci95[1], &x.exact}) {
    if (*part) **part = factor * **part + offset;
  }
  if (x.std_error) *x.std_error *= std::abs(factor);
  if (factor < 0) std::swap(x.ci95[0], x.ci95[1]);
  return x;
}

}  // namespace firmwatt
