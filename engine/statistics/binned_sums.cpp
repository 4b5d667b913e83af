#include "engine/statistics/binned_sums.hpp"

#include <algorithm>
#include <cmath>

namespace firmwatt {
namespace {

void add_pile(BinnedSums::Pile& sum, const BinnedSums::Pile& more) {
  sum = {sum.paths + more.paths, sum.trials + more.trials, sum.events + more.events,
         sum.loss + more.loss};
}

}  // namespace

void BinnedSums::add_block(std::span<const double> values, double usual,
                           std::span<const double> keys, std::uint64_t first_path,
                           const SampleDesign& design) {
  std::size_t bins = 0;
  for (const Binning& binning : design.binnings) bins += binning.count;
  piles_.resize(bins * kPiles);
  paths_ += values.size();
  for (std::size_t first = 0, end = 0; first < values.size(); first = end) {
    const std::uint64_t group = (first_path + first) / design.group;
    const std::size_t last = std::min(values.size(), (group + 1) * design.group - first_path);
    Pile run{.trials = 1};
    double loss = 0;
    do {
      loss += std::abs(values[end] - usual);
      run.events += values[end] != usual ? 1 : 0;
      ++end;
    } while (end < last && keys[end] == keys[first]);
    run.paths = end - first;
    // A value that overflowed is reported with the column's moments.
    run.loss = static_cast<__uint128_t>(std::round(std::fmin(loss, 0x1p60) / kLossUnit));
    std::size_t offset = 0;
    for (const auto [count, bin_of] : design.binnings) {
      add_pile(piles_[(offset + bin_of(keys[first])) * kPiles + group % kPiles], run);
      offset += count;
    }
  }
}

void BinnedSums::merge(const BinnedSums& other) {
  paths_ += other.paths_;
  piles_.resize(std::max(piles_.size(), other.piles_.size()));
  for (std::size_t i = 0; i < other.piles_.size(); ++i) add_pile(piles_[i], other.piles_[i]);
}

std::span<const BinnedSums::Pile> BinnedSums::piles(std::size_t bin) const {
  ByteReader::require((bin + 1) * kPiles <= piles_.size());
  return std::span(piles_).subspan(bin * kPiles, kPiles);
}

void BinnedSums::write(ByteWriter& out) const {
  out.number(paths_);
  out.number(piles_.size());
  for (const auto [paths, trials, events, loss] : piles_) {
    out.number(paths);
    if (paths == 0) continue;
    for (const std::uint64_t number : {trials, events, static_cast<std::uint64_t>(loss >> 32),
                                       static_cast<std::uint64_t>(loss & UINT32_MAX)})
      out.number(number);
  }
}

BinnedSums BinnedSums::read(ByteReader& in, std::uint64_t count) {
  BinnedSums sums;
  sums.paths_ = in.number(count);
  sums.piles_.resize(in.length());
  for (Pile& pile : sums.piles_) {
    if (const std::uint64_t paths = in.number(count); paths > 0)
      pile = {paths, in.number(paths), in.number(paths), __uint128_t{in.number()} << 32};
    if (pile.paths > 0) pile.loss += in.number(UINT32_MAX);
  }
  return sums;
}

}  // namespace firmwatt
