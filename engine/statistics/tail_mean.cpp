#include "engine/statistics/tail_mean.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "engine/parameters/wording.hpp"
#include "engine/statistics/estimates.hpp"

namespace firmwatt {

// With q the quantile, the tail mean is q - E[max(q - X, 0)] / share, and an error in q has no
// effect to first order (Rockafellar and Uryasev, 2000). So its error is that of a plain mean.
Estimate estimate_tail_mean(std::span<const Sketch::Bin> bins, double share) {
  const auto count = static_cast<double>(bins.back().cumulative);
  const double in_tail = share * count;
  const auto last = std::ranges::find_if(
      bins, [&](const Sketch::Bin& bin) { return static_cast<double>(bin.cumulative) >= in_tail; });
  const double quantile = estimate_quantile(bins, share).value.value();
  // The first three moments of max(q - X, 0), and the variance that the bins' widths leave open.
  double first = 0;
  double second = 0;
  double third = 0;
  double unresolved = 0;
  for (const Sketch::Bin& bin : std::span(bins.begin(), last + 1)) {
    const auto below = static_cast<double>(bin.cumulative - bin.count);
    const double weight = std::min(static_cast<double>(bin.count), in_tail - below) / count;
    const double width = std::min(bin.high, quantile) - bin.low;
    const double depth = quantile - (bin.low + width / 2);
    first += weight * depth;
    second += weight * depth * depth;
    third += weight * depth * depth * depth;
    unresolved += weight * weight * width * width / 12;
  }
  Estimate mean{.value = quantile - first / share};
  if (in_tail < 2) return mean;
  const double variance = std::max(second - first * first, 0.0);
  // Paths in groups count for as much as they do at the quantile, but never for more than their
  // number: a sampler that evens out how many pass it need not even out how far they go.
  const double worth = count / std::max(last->design_effect, 1.0);
  const double error = std::sqrt(variance / worth + unresolved) / share;
  const double margin = student_95(static_cast<std::uint64_t>(in_tail));
  // A sample that lacks the deepest paths has too small an error as well. The first term of the
  // Cornish-Fisher expansion of Student's statistic makes room for that (Hall, 1992).
  const double central = third - 3 * first * second + 2 * first * first * first;
  const double skewness = variance > 0 ? central / std::sqrt(std::pow(variance, 3) * worth) : 0;
  const double room = std::max(skewness, 0.0) * (2 * margin * margin + 1) / 6;
  mean.std_error = error;
  mean.ci95 = {*mean.value - (margin + room) * error, *mean.value + margin * error};
  return mean;
}

std::optional<Doubt> doubt_of_tail_mean(double paths, double share) {
  constexpr double kFewestInTail = 20;
  if (paths * share > kFewestInTail - 0.5) return std::nullopt;
  return Doubt{"too few paths lie in the tail that it is the mean of", kFewestInTail / share,
               phrase("give a lower --reliability")};
}

}  // namespace firmwatt
