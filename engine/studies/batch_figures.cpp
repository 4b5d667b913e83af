#include "engine/studies/batch_figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "engine/parameters/wording.hpp"
#include "engine/statistics/estimates.hpp"

namespace firmwatt {

std::vector<std::optional<BatchedPaths>> BatchedPaths::of_bins(std::span<const Tally> tallies,
                                                               const SampleDesign& design,
                                                               std::size_t binning) {
  const auto [count, bin_of] = design.binnings[binning];
  std::vector<std::vector<std::uint32_t>> members(count);
  if (design.sequence) {
    const std::span<const double> keys = tallies[design.key_column].values();
    std::size_t bin = 0;
    for (std::uint32_t path = 0; path < keys.size(); ++path) {
      // The repeats of a start share their key.
      if (path == 0 || keys[path] != keys[path - 1]) bin = bin_of(keys[path]);
      members[bin].push_back(path);
    }
  }
  std::size_t offset = 0;
  for (const Binning& earlier : design.binnings.first(binning)) offset += earlier.count;
  // Every binned column has the same paths in its piles.
  const auto binned =
      std::ranges::find_if(tallies, [](const Tally& t) { return t.binned().paths(); });
  std::vector<std::optional<BatchedPaths>> bins(count);
  for (std::size_t bin = 0; bin < count; ++bin) {
    BatchMeans batches = design.sequence ? BatchMeans(members[bin], *design.sequence)
                                         : BatchMeans(binned->binned().piles(offset + bin));
    if (batches.count() == 0) continue;
    BatchedPaths& paths = bins[bin].emplace(BatchedPaths(tallies, std::move(batches)));
    paths.members_ = std::move(members[bin]);
    paths.bin_ = offset + bin;
  }
  return bins;
}

std::array<std::vector<double>, 2> BatchedPaths::losses(const Estimator& estimator) const {
  const Tally& tally = tallies_[estimator.column];
  // The loss of a survival is the steps that it falls short by.
  const bool is_mean = estimator.statistic == Statistic::kMean;
  const double usual = is_mean ? 0 : estimator.limits.value()[1];
  const double unit = is_mean ? estimator.scale : 1;
  std::array<std::vector<double>, 2> totals;
  if (!bin_ || !members_.empty()) {
    const std::span<const double> values = tally.values();
    const std::uint32_t* members = bin_ ? members_.data() : nullptr;
    for (std::size_t i = 0; const std::size_t end : batches_.ends()) {
      double sum = 0;
      std::size_t events = 0;
      for (; i < end; ++i) {
        const double loss = std::abs(values[members != nullptr ? members[i] : i] - usual);
        sum += loss * unit;
        events += loss > 0 ? 1 : 0;
      }
      totals[0].push_back(sum);
      totals[1].push_back(static_cast<double>(events));
    }
    return totals;
  }
  for (const BinnedSums::Pile& pile : tally.binned().piles(*bin_)) {
    if (pile.paths == 0) continue;
    totals[0].push_back(static_cast<double>(pile.loss) * BinnedSums::kLossUnit * unit);
    totals[1].push_back(static_cast<double>(pile.events));
  }
  return totals;
}

BatchedEstimate BatchedPaths::judged(Estimate estimate, const Estimator& estimator,
                                     std::span<const double> totals) const {
  if (estimator.is_certain()) return {certain(estimate.value)};
  BatchedEstimate made{estimate, batches_.deviations(totals, estimate.std_error)};
  if (bin_ && batches_.count() < 2) {
    made.doubt = {"some of them hold too few separate paths for an error bar", 0,
                  fmt::format("give a longer record{}, or read their values alone",
                              members_.empty() ? " or more paths" : "")};
  } else if (!bin_ && batches_.count() < BatchMeans::kFewest) {
    made.doubt = {fmt::format("the record holds only about {:.0f} outages that do not overlap",
                              batches_.trials()),
                  0, phrase("give a longer record, or a shorter --duration")};
  }
  return made;
}

BatchedEstimate BatchedPaths::estimate(const Estimator& estimator, double reliability) const {
  if (estimator.statistic == Statistic::kCover) return cover(estimator, reliability);
  if (estimator.statistic == Statistic::kSurvival && !bin_) return curve(estimator).back();
  const auto [sums, events] = losses(estimator);
  if (estimator.statistic == Statistic::kSurvival)
    return judged(scaled(batches_.share(events), -1, 1), estimator, events);
  if (estimator.statistic == Statistic::kMean)
    return judged(batches_.mean_loss(sums, events, estimator.most), estimator, sums);
  if (estimator.statistic != Statistic::kSurvivalTime)
    throw std::logic_error("batches of paths do not give this statistic");
  const double steps = estimator.limits.value()[1];
  const Estimate lost = batches_.mean_loss(sums, events, steps);
  return judged(scaled(lost, -estimator.scale, steps * estimator.scale), estimator, sums);
}

std::vector<BatchedEstimate> BatchedPaths::curve(const Estimator& estimator) const {
  const std::span<const double> survived = tallies_[estimator.column].values();
  const auto steps = static_cast<std::size_t>(estimator.limits.value()[1]);
  // For each count of steps, the paths in each batch that last just so long.
  std::vector<std::uint32_t> ending((steps + 1) * batches_.count());
  for (std::size_t batch = 0, i = 0; batch < batches_.count(); ++batch) {
    for (; i < batches_.ends()[batch]; ++i)
      ++ending[static_cast<std::uint32_t>(survived[i]) * batches_.count() + batch];
  }
  std::vector<BatchedEstimate> points(steps);
  std::vector<double> lasting(batches_.count());
  for (std::size_t step = steps; step > 0; --step) {
    for (std::size_t batch = 0; batch < lasting.size(); ++batch)
      lasting[batch] += ending[step * lasting.size() + batch];
    points[step - 1] = judged(batches_.share(lasting), estimator, lasting);
  }
  return points;
}

BatchedEstimate BatchedPaths::cover(const Estimator& estimator, double reliability) const {
  std::vector<double> amounts(count());
  std::ranges::transform(tallies_[estimator.column].values(), amounts.begin(),
                         [&](double deficit) { return 0 - deficit * estimator.scale; });
  const BatchMeans::Quantile found = batches_.quantile(amounts, reliability);
  const Estimate amount = closed_at(found.estimate, estimator.most, 1e-12);
  BatchedEstimate made = judged(amount, estimator, found.beyond);
  if (amount.ci95[1]) return made;
  made.doubt = {
      fmt::format("the record is too short for a reliability of {:.10g}%, so only a lower bound is "
                  "known",
                  100 * reliability),
      0,
      phrase("its starts are worth about {:.0f} independent outages and it takes {}, so "
             "give a longer record, a lower --reliability or --process site",
             found.worth, sample_text((kFewestBeyond - 1e-6) / (1 - reliability)))};
  return made;
}

}  // namespace firmwatt
