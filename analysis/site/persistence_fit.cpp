// How long the weather lasts, and how the series move together.
//
// Scores are a poor guide to that, since a table stretches small noise near 0 and near the rating.
// So each correlation of scores is chosen to give the measured correlation of the power. By
// Mehler's formula, two functions of normal scores with correlation r have the covariance sum(a[k]
// b[k] r^k), where a and b are their coefficients in Hermite's polynomials.
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <optional>
#include <set>

#include "analysis/site/site_fit.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kHermiteTerms = 32;
using Hermite = std::array<double, kHermiteTerms>;

/// A reading in daylight, against what the model expects at its time.
struct Anomaly {
  std::int64_t tick;
  double deviation;  ///< As a share of the peak.
  double envelope;
  const Hermite* shape;  ///< Of the share of the envelope, as a function of the score.
};

class Anomalies {
 public:
  Anomalies(const SiteModel& model, std::size_t index, std::span<const PlacedReading> readings) {
    for (const PlacedReading& reading : readings) {
      const SiteMoment now = model.moment(index, reading.row);
      if (now.is_dark) continue;
      const std::size_t slot =
          reading.row % model.steps_per_day * model.slots() / model.steps_per_day;
      const auto [found, is_new] = shapes_.try_emplace({now.table, slot});
      if (is_new) found->second = expansion(model, index, now);
      all.push_back({reading.tick,
                     reading.power / model.series[index].peak - now.envelope * found->second[0],
                     now.envelope, &found->second});
    }
  }

  std::vector<Anomaly> all;

 private:
  static Hermite expansion(const SiteModel& model, std::size_t index, SiteMoment now) {
    constexpr double kSpacing = 0.05;
    constexpr int kPointsEachSide = 120;
    // The weight of each point in each coefficient, for polynomials of norm 1.
    static const auto kWeights = [] {
      std::vector<Hermite> weights;
      for (int point = -kPointsEachSide; point <= kPointsEachSide; ++point) {
        const double z = point * kSpacing;
        Hermite& at = weights.emplace_back();
        at[0] = kSpacing * std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi);
        at[1] = z * at[0];
        for (std::size_t k = 2; k < kHermiteTerms; ++k)
          at[k] = (z * at[k - 1] - std::sqrt(k - 1) * at[k - 2]) / std::sqrt(k);
      }
      return weights;
    }();
    // With this envelope no share reaches the peak, so the shape holds for any envelope.
    now.envelope = 1 / kMostShare;
    Hermite terms{};
    for (int point = -kPointsEachSide; point <= kPointsEachSide; ++point) {
      const double share =
          model.power(index, now, point * kSpacing) / model.series[index].peak / now.envelope;
      for (std::size_t k = 0; k < kHermiteTerms; ++k)
        terms[k] += share * kWeights[point + kPointsEachSide][k];
    }
    return terms;
  }

  std::map<std::pair<std::size_t, std::size_t>, Hermite> shapes_;
};

struct ScoreCorrelation {
  std::int64_t lag;
  double value;
  double weight;  ///< Low where few readings in daylight lie so far apart.
};

/// Between each reading of `first` and that of `second` so many steps later. Empty if there are too
/// few such pairs, or they do not vary.
std::optional<ScoreCorrelation> matching_correlation(std::span<const Anomaly> first,
                                                     std::span<const Anomaly> second,
                                                     std::int64_t lag) {
  constexpr std::size_t kMostPairs = 100'000;
  constexpr std::size_t kFewestPairs = 30;
  std::array<double, 3> measured{};  // The sums of products, and of each one's squares.
  std::array<double, 2> variances{};
  Hermite products{};
  double paired = 0;
  double possible = 0;
  std::size_t pairs = 0;
  auto later = second.begin();
  for (std::size_t i = 0; i < first.size(); i += 1 + first.size() / kMostPairs) {
    const Anomaly& a = first[i];
    possible += a.envelope * a.envelope;
    while (later != second.end() && later->tick < a.tick + lag) ++later;
    if (later == second.end() || later->tick != a.tick + lag) continue;
    const Anomaly& b = *later;
    ++pairs;
    paired += a.envelope * b.envelope;
    measured = {measured[0] + a.deviation * b.deviation, measured[1] + a.deviation * a.deviation,
                measured[2] + b.deviation * b.deviation};
    for (std::size_t k = 1; k < kHermiteTerms; ++k) {
      const double x = a.envelope * (*a.shape)[k];
      const double y = b.envelope * (*b.shape)[k];
      products[k] += x * y;
      variances = {variances[0] + x * x, variances[1] + y * y};
    }
  }
  const double least = 1e-8 * static_cast<double>(pairs);
  if (pairs < kFewestPairs ||
      std::min({measured[1], measured[2], variances[0], variances[1]}) < least)
    return std::nullopt;
  const double wanted =
      measured[0] * std::sqrt(variances[0] * variances[1] / (measured[1] * measured[2]));
  double low = -1;
  double high = 1 - 1e-5;
  while (high - low > 1e-9) {
    const double middle = (low + high) / 2;
    double covariance = 0;
    for (std::size_t k = kHermiteTerms - 1; k > 0; --k)
      covariance = (covariance + products[k]) * middle;
    (covariance < wanted ? low : high) = middle;
  }
  return {{lag, low, std::sqrt(paired / possible)}};
}

/// The autocorrelation of an AR(1) process with this memory, after smoothing.
double smoothed_autocorrelation(double memory, double smoothing, std::int64_t lag) {
  const double a = memory;
  const double c = std::abs(a - smoothing) < 1e-7 ? a - 1e-7 : smoothing;
  const auto power = static_cast<double>(lag + 1);
  return ((1 - c * c) * std::pow(a, power) - (1 - a * a) * std::pow(c, power)) /
         ((a - c) * (1 + a * c));
}

/// The slow memory, the fast memory, the smoothing, and the slow part's share of the variance, for
/// a place in the unit cube. The memories' times are spread evenly in their logarithm.
std::array<double, 4> persistence_at(const std::array<double, 4>& place, double longest_steps) {
  constexpr double kShortestSteps = 0.1;
  const double range = std::log(longest_steps / kShortestSteps);
  const auto memory = [&](double share) {
    return std::exp(-std::exp(-share * range) / kShortestSteps);
  };
  const double slow = std::lerp(0.4, 1, place[0]);
  return {memory(slow), memory(slow * place[1]), memory(slow * place[1] * place[2]),
          std::lerp(0.02, 0.98, place[3])};
}

/// Least squares in the logarithm of 1 - correlation: the best of a grid, then a compass search.
std::array<double, 4> fit_memories(std::span<const ScoreCorrelation> found, double longest_steps) {
  using Place = std::array<double, 4>;
  Place best{};
  double least = HUGE_VAL;
  const auto improves = [&](const Place& place) {
    const auto [slow, fast, smoothing, share] = persistence_at(place, longest_steps);
    double misfit = 0;
    for (const auto& [lag, value, weight] : found) {
      const double modelled = std::lerp(smoothed_autocorrelation(fast, smoothing, lag),
                                        smoothed_autocorrelation(slow, smoothing, lag), share);
      misfit += weight * std::pow(std::log(std::max(1 - modelled, 1e-12) / (1 - value)), 2);
    }
    if (!(misfit < least * (1 - 1e-9))) return false;
    least = misfit;
    best = place;
    return true;
  };
  constexpr int kGrid = 7;
  for (int cell = 0; cell < kGrid * kGrid * kGrid * kGrid; ++cell) {
    Place place{};
    for (int axis = 0, rest = cell; axis < 4; ++axis, rest /= kGrid)
      place[axis] = (rest % kGrid + 0.5) / kGrid;
    improves(place);
  }
  double reach = 0.5 / kGrid;
  for (int round = 0; round < 2000 && reach > 1e-4; ++round) {
    bool moved = false;
    for (std::size_t move = 0; move < 2 * best.size(); ++move) {
      Place place = best;
      place[move / 2] = std::clamp(place[move / 2] + (move % 2 == 0 ? reach : -reach), 0.0, 1.0);
      moved = improves(place) || moved;
    }
    if (!moved) reach /= 2;
  }
  return persistence_at(best, longest_steps);
}

Persistence persistence_of(std::span<const Anomaly> anomalies, double steps_per_day,
                           double table_days) {
  constexpr int kLags = 15;
  constexpr double kLongestLagDays = 3;
  // A slower swing would be the season's, which the tables hold.
  constexpr double kLongestMemoryDays = 20;
  // Whole days are the only long lags at which the sun is up at both ends.
  std::set<std::int64_t> lags{std::llround(steps_per_day), std::llround(2 * steps_per_day)};
  for (int i = 0; i < kLags; ++i)
    lags.insert(std::llround(std::pow(kLongestLagDays * steps_per_day, i / (kLags - 1.0))));
  std::vector<ScoreCorrelation> found;
  for (const std::int64_t lag : lags) {
    if (const auto one = matching_correlation(anomalies, anomalies, lag)) found.push_back(*one);
  }
  if (found.empty()) return {.fast_width = 1};
  const auto [slow, fast, smoothing, share] =
      fit_memories(found, kLongestMemoryDays * steps_per_day);
  Persistence fitted{rounded_to(slow, 9), rounded_to(fast, 9), rounded_to(smoothing, 9)};
  const Persistence only_slow{fitted.slow, 0, fitted.smoothing, 1, 0};
  const Persistence only_fast{0, fitted.fast, fitted.smoothing, 0, 1};
  const double slow_variance = share / lasting_covariance(only_slow, only_slow).back();
  const double fast_variance = (1 - share) / lasting_covariance(only_fast, only_fast).back();
  // A table from n independent readings misses the true mean and spread, each by about 1 / n of the
  // variance. The slow part takes that up, so that a short record gives wider paths.
  const double steps_per_reading =
      (slow_variance / std::pow(1 - slow, 2) + fast_variance / std::pow(1 - fast, 2)) /
      std::pow(1 - smoothing, 2);
  const double independent = std::max(table_days * steps_per_day / steps_per_reading, 4.0);
  fitted.slow_width = rounded_to(std::sqrt(slow_variance * (1 + 2 / (share * independent))), 12);
  fitted.fast_width = rounded_to(std::sqrt(fast_variance), 12);
  return fitted;
}

/// Correlations that were found pair by pair may contradict each other. Raising the low eigenvalues
/// mends that.
std::vector<double> valid_correlations(const Eigen::MatrixXd& pairwise) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(pairwise);
  const Eigen::MatrixXd raised = solver.eigenvectors() *
                                 solver.eigenvalues().cwiseMax(1e-3).asDiagonal() *
                                 solver.eigenvectors().transpose();
  std::vector<double> values;
  for (Eigen::Index i = 0; i < raised.rows(); ++i) {
    for (Eigen::Index j = 0; j < raised.rows(); ++j) {
      values.push_back(rounded_to(
          raised(std::min(i, j), std::max(i, j)) / std::sqrt(raised(i, i) * raised(j, j)), 6));
    }
  }
  return values;
}

}  // namespace

void fit_persistence(SiteModel& model, std::span<const std::vector<PlacedReading>> readings,
                     std::span<const double> table_days) {
  const auto count = static_cast<Eigen::Index>(readings.size());
  std::vector<Anomalies> anomalies;
  anomalies.reserve(readings.size());
  Eigen::MatrixXd pairwise = Eigen::MatrixXd::Identity(count, count);
  for (Eigen::Index i = 0; i < count; ++i) {
    const std::vector<Anomaly>& own = anomalies.emplace_back(model, i, readings[i]).all;
    const Persistence& weather = model.series[i].persistence =
        persistence_of(own, static_cast<double>(model.steps_per_day), table_days[i]);
    for (Eigen::Index j = 0; j < i; ++j) {
      const auto found = matching_correlation(own, anomalies[j].all, 0);
      if (!found) continue;
      // Scores that persist differently are less alike than their draws.
      const double most = closest_correlation(weather, model.series[j].persistence);
      if (most > 0) pairwise(i, j) = pairwise(j, i) = std::clamp(found->value / most, -1.0, 1.0);
    }
  }
  model.correlation = valid_correlations(pairwise);
}

}  // namespace firmwatt
