#include "engine/statistics/batch_means.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "engine/statistics/estimates.hpp"

namespace firmwatt {
namespace {

/// A year then has batches of half a month, which is longer than most weather lasts.
constexpr std::size_t kMostBatches = 24;
/// An event that fewer batches hold has a spread that cannot be measured well.
constexpr std::size_t kBatchesOfCommonEvent = 10;

double student_of_batches(std::size_t count) {
  static const auto kFactors = [] {
    std::array<double, kMostBatches + 1> factors{};
    for (std::size_t n = 2; n <= kMostBatches; ++n) factors[n] = student_95(n);
    return factors;
  }();
  return kFactors.at(count);
}

/// The lower end of Wilson's interval with a continuity correction (Newcombe, 1998, method 4).
double wilson_lower(double share, double trials) {
  const double reduced = std::max(share - 0.5 / trials, 0.0);
  const double pull = kZ95 * kZ95 / (2 * trials);
  const double root = std::sqrt(pull * (2 * reduced * (1 - reduced) + pull));
  return std::max((reduced + pull - root) / (1 + 2 * pull), 0.0);
}

}  // namespace

Sequence Sequence::of_windows(std::size_t steps, double step_hours) {
  const auto day = static_cast<std::size_t>(std::ceil(24 / step_hours - 1e-6));
  const std::size_t trial = std::max(steps, day);
  return {3 * trial, trial};
}

BatchMeans::BatchMeans(std::span<const std::uint32_t> places, Sequence sequence)
    : has_every_season_(sequence.has_every_season), may_lack_a_cause_(sequence.may_lack_a_cause) {
  if (places.empty()) return;
  const std::size_t least_values = (places.size() + kMostBatches - 1) / kMostBatches;
  std::size_t first = 0;
  std::size_t next_trial = 0;
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (i - first >= least_values && places[i] - places[first] >= sequence.batch)
      ends_.push_back(first = i);
    if (places[i] < next_trial) continue;
    next_trial = places[i] + sequence.trial;
    ++trials_;
  }
  // What is left joins the last batch, if it is less than half of one.
  if (!ends_.empty() && 2 * ends_.size() * (places.size() - first) < first) ends_.pop_back();
  ends_.push_back(places.size());
}

BatchMeans::BatchMeans(std::size_t count, Sequence sequence) {
  std::vector<std::uint32_t> places(count);
  std::iota(places.begin(), places.end(), 0);
  *this = {places, sequence};
}

BatchMeans::BatchMeans(std::span<const BinnedSums::Pile> piles) {
  static_assert(BinnedSums::kPiles <= kMostBatches);
  for (const BinnedSums::Pile& pile : piles) {
    if (pile.paths > 0) ends_.push_back((ends_.empty() ? 0 : ends_.back()) + pile.paths);
    trials_ += static_cast<double>(pile.trials);
  }
}

Spread spread_of(std::span<const double> deviations) {
  Spread widest;
  for (const std::size_t joined : {1, 2}) {
    const std::size_t groups = (deviations.size() + joined - 1) / joined;
    if (groups < (joined == 1 ? 2 : BatchMeans::kFewest)) break;
    double squares = 0;
    for (std::size_t i = 0; i < deviations.size(); i += joined) {
      const bool has_pair = joined == 2 && i + 1 < deviations.size();
      const double sum = deviations[i] + (has_pair ? deviations[i + 1] : 0);
      squares += sum * sum;
    }
    const auto n = static_cast<double>(groups);
    const double error = std::sqrt(squares * n / (n - 1));
    if (student_of_batches(groups) * error > widest.margin())
      widest = {error, student_of_batches(groups)};
  }
  return widest;
}

double BatchMeans::mean_of(std::span<const double> sums) const {
  return std::accumulate(sums.begin(), sums.end(), 0.0) / static_cast<double>(ends_.back());
}

std::vector<double> BatchMeans::residuals(std::span<const double> sums) const {
  const double mean = mean_of(sums);
  std::vector<double> found(count());
  for (std::size_t i = 0; i < count(); ++i)
    found[i] = sums[i] - mean * static_cast<double>(size_of(i));
  return found;
}

Spread BatchMeans::spread(std::span<const double> sums) const {
  const Spread of_sum = spread_of(residuals(sums));
  return {of_sum.std_error / static_cast<double>(ends_.back()), of_sum.student};
}

std::vector<double> BatchMeans::deviations(std::span<const double> sums,
                                           std::optional<double> std_error) const {
  if (!std_error) return {};
  std::vector<double> found = residuals(sums);
  const double own = spread_of(found).std_error;
  for (double& deviation : found) deviation = own > 0 ? deviation / own * *std_error : 0;
  return found;
}

double BatchMeans::worth(std::span<const double> events) const {
  std::size_t with_event = 0;
  std::size_t with_other = 0;
  for (std::size_t i = 0; i < count(); ++i) {
    with_event += events[i] > 0 ? 1 : 0;
    with_other += events[i] < static_cast<double>(size_of(i)) ? 1 : 0;
  }
  const bool is_rare = std::min(with_event, with_other) < kBatchesOfCommonEvent;
  double most = is_rare ? trials_ : static_cast<double>(ends_.back());
  const double share = mean_of(events);
  // By the rule of three, a cause that no trial shows may yet have a chance of 3 in their number.
  if (may_lack_a_cause_)
    most = std::clamp(share * (1 - share) * std::pow(kZ95 * trials_ / 3, 2), trials_, most);
  const double margin = spread(events).margin();
  if (margin == 0) return most;
  return std::clamp(share * (1 - share) * std::pow(kZ95 / margin, 2), 1.0, most);
}

Estimate BatchMeans::share(std::span<const double> events) const {
  const double value = mean_of(events);
  if (count() < 2) return {value};
  const double trials = worth(events);
  const double low = wilson_lower(value, trials);
  const double high = 1 - wilson_lower(1 - value, trials);
  const bool one_outcome = value == 0 || value == 1;
  return {value,
          one_outcome ? (high - low) / (2 * kZ95) : std::sqrt(value * (1 - value) / trials),
          {low, high}};
}

Estimate BatchMeans::mean_loss(std::span<const double> sums, std::span<const double> events,
                               double most) const {
  const double mean = mean_of(sums);
  if (count() < 2) return {mean};
  const Spread found = spread(sums);
  const double margin = found.margin();
  const Estimate chance = share(events);
  if (mean == 0)
    return {0.0, most * chance.std_error.value(), {0.0, most * chance.ci95[1].value()}};
  // Losses are skewed, so the upper end is taken in the logarithm. It is no lower than what the
  // doubt about their number alone allows.
  const double high =
      mean * std::max(std::exp(margin / mean), chance.ci95[1].value() / chance.value.value());
  return {mean,
          found.std_error,
          {std::max(mean - margin, 0.0), std::clamp(high, mean, std::max(most, mean))}};
}

/// The interval is that of order statistics, at the ranks that so many independent values as the
/// sample is worth would give (after Woodruff, 1952).
BatchMeans::Quantile BatchMeans::quantile(std::span<const double> values,
                                          double reliability) const {
  std::vector<double> ordered(values.begin(), values.end());
  const auto size = static_cast<double>(values.size());
  const auto rank_of = [&](double share) {
    return ordered.begin() + std::llround(std::clamp(std::ceil(share * size - 1e-9), 1.0, size)) -
           1;
  };
  const auto found = rank_of(reliability);
  std::nth_element(ordered.begin(), found, ordered.end());
  const double value = *found;
  Quantile made{{value}, totals([&](std::size_t i) { return values[i] > value ? 1 : 0; })};
  made.worth = worth(made.beyond);
  if (count() < 2) return made;
  const auto trials = static_cast<std::uint64_t>(made.worth);
  const auto share_within = [&](double probability) {
    return static_cast<double>(lower_rank(trials, probability)) / static_cast<double>(trials);
  };
  auto& [low, high] = made.estimate.ci95;
  double above = share_within(1 - reliability);
  // The values beyond a high quantile crowd into the worst season, which makes the batches differ
  // far more than whole years do. So a whole year with enough separate trials gets the widest
  // interval that is still closed.
  if (above == 0 && has_every_season_ && trials_ * (1 - reliability) >= kFewestBeyond)
    above = (1 - reliability) / kFewestBeyond;
  if (above > 0) {
    const auto end = std::max(rank_of(1 - above + 1 / size), found);
    std::nth_element(found, end, ordered.end());
    high = *end;
    made.upper_rank = end - ordered.begin() + 1;
  }
  low = 0;
  if (const double share = share_within(reliability); share > 0) {
    const auto end = std::min(rank_of(share), found);
    std::nth_element(ordered.begin(), end, found);
    low = end == found ? value : *end;
  }
  if (high) made.estimate.std_error = (*high - *low) / (2 * kZ95);
  return made;
}

}  // namespace firmwatt
