#include "engine/statistics/reliability.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/parameters/wording.hpp"

namespace firmwatt {
namespace {

/// A larger sample is no advice that anyone could take.
constexpr double kLargestAdvisedSample = 1e12;

/// The least effective sample size for each Order. bench/sampling/hard_intervals.py shows that
/// these suffice.
constexpr std::array<double, 4> kFewestEffective{20, 70, 250, 300};

/// Kish's effective sample size, (Σw)² / Σw², of the terms w that the moment sums. It is the number
/// of equal terms that would give the sum as much precision: for a figure that is mostly 0, about
/// the number of events.
long double effective_size(const Tally& tally, const Moments& moments, Order order) {
  const auto& m = moments.central;
  const long double count = tally.count();
  if (order == Order::kKurtosis) return count * (m[4] / m[8]) * m[4];
  // The mean of |x|³ is not kept, but its square is close to m[2] m[4].
  if (order == Order::kSkewness) return count * (m[4] / m[6]) * m[2];
  if (order == Order::kVariance) return count * (m[2] / m[4]) * m[2];
  // The terms of a mean count from the end of the range at which the values pile up.
  const long double gap =
      std::fmin(moments.mean - tally.min().value, tally.max().value - moments.mean);
  const long double size = count * gap * gap / (gap * gap + m[2]);
  if (tally.spec().moments < 4) return size;
  // Rare values on both sides of a pile leave it in the middle, where only the kurtosis shows it.
  return std::fmin(size, 2 * effective_size(tally, moments, Order::kVariance));
}

}  // namespace

std::string sample_text(double size) {
  if (!std::isfinite(size)) return fmt::to_string(size);
  const double unit = std::max(1.0, std::pow(10.0, std::floor(std::log10(size)) - 1));
  const double rounded = std::ceil(size / unit) * unit;
  if (rounded < 1e6) return fmt::format("{:.0f}", rounded);
  return fmt::format("{:g}e{:.0f}", rounded / unit / 10, std::log10(10 * unit));
}

double sample_to_bound(double tail_share) {
  // An interval closes once -ln(0.025) = 3.7 values are expected beyond the quantile.
  return (4 - 1e-6) / tail_share;
}

std::optional<Doubt> doubt_of_moment(const Tally& tally, Order order, std::string_view noun) {
  const auto count = static_cast<double>(tally.count());
  const double fewest = kFewestEffective.at(static_cast<std::size_t>(order) - 1);
  if (tally.min().value == tally.max().value) {
    return Doubt{fmt::format("no two {}s differ, which says nothing of rarer ones", noun),
                 std::max(100 * count, 2 * fewest)};
  }
  const Moments moments = tally.moments();
  const auto effective = static_cast<double>(effective_size(tally, moments, order));
  // A larger sample shows more of the tail, so the advice is twice what this one suggests.
  const std::string reason = fmt::format("the estimate rests on too few {}s", noun);
  if (!(effective >= fewest)) return Doubt{reason, 2 * count * fewest / std::fmax(effective, 1)};
  const long double farthest =
      std::fmax(tally.max().value - moments.mean, moments.mean - tally.min().value);
  // In a small sample, that is no sign of a long tail.
  constexpr double kLargeSample = 100;
  if (order == Order::kMean && count > kLargeSample &&
      farthest * farthest > moments.central[2] * count / 4) {
    return Doubt{fmt::format("one {} holds over a quarter of the variance", noun), 10 * count};
  }
  return std::nullopt;
}

std::optional<Doubt> doubt_of_quantile(const Estimate& quantile, double tail_share,
                                       std::string_view noun) {
  if (quantile.ci95[0] && quantile.ci95[1]) return std::nullopt;
  return Doubt{fmt::format("too few {}s lie so far out, so only a bound is known", noun),
               sample_to_bound(tail_share)};
}

std::optional<Doubt> doubt_of_cover(const Estimate& cover, double reliability,
                                    std::string_view noun) {
  std::optional<Doubt> doubt = doubt_of_quantile(cover, 1 - reliability, noun);
  if (!doubt) return doubt;
  return Doubt{fmt::format("too few {}s lie beyond it, so it is only a lower bound", noun),
               doubt->sample_needed, phrase("ask for a lower --reliability")};
}

void Marks::mark(Estimate& estimate, const std::string& name, const std::optional<Doubt>& doubt) {
  if (!doubt || !estimate.value || !estimate.reliable) return;
  estimate.reliable = false;
  Group& group =
      groups_.try_emplace(doubt->reason + doubt->shortcut, Group{*doubt, {}}).first->second;
  group.doubt.sample_needed = std::max(group.doubt.sample_needed, doubt->sample_needed);
  group.names.insert(name);
}

void Marks::append_warnings(std::vector<std::string>& warnings) const {
  for (const auto& entry : groups_) {
    const auto& [doubt, names] = entry.second;
    const bool in_reach = doubt.sample_needed > 0 && doubt.sample_needed <= kLargestAdvisedSample;
    std::string remedy = doubt.remedy.empty() ? "no sample within reach would do" : doubt.remedy;
    if (in_reach)
      remedy = fmt::format(fmt::runtime(phrase(advice_)), sample_text(doubt.sample_needed));
    if (!doubt.shortcut.empty()) remedy += ", or " + doubt.shortcut;
    warnings.push_back(fmt::format("{} {} unreliable: {}; {}", fmt::join(names, ", "),
                                   names.size() == 1 ? "is" : "are", doubt.reason, remedy));
  }
}

}  // namespace firmwatt
