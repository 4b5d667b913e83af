#include "kernels/summary.hpp"

#include <algorithm>

#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/summary.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// Value i goes to running sum i % kStrands, however wide the vectors are.
constexpr std::size_t kStrands = 8;

template <std::size_t kOrder>
BlockSummary summarise_to_order(std::span<const double> values, double centre, double threshold) {
  constexpr hn::CappedTag<double, kStrands> kTag;
  constexpr std::size_t kWidth = hn::MaxLanes(kTag);
  const std::size_t whole = values.size() / kStrands * kStrands;
  double sums[kOrder][kStrands];
  double least[kStrands];
  double greatest[kStrands];
  BlockSummary summary{{}, values[0], values[0], 0};
  for (std::size_t strand = 0; strand < kStrands; strand += kWidth) {
    hn::Vec<decltype(kTag)> running[kOrder];
    for (auto& sum : running) sum = hn::Zero(kTag);
    auto low = hn::Set(kTag, values[0]);
    auto high = low;
    for (std::size_t i = strand; i < whole; i += kStrands) {
      const auto value = hn::LoadU(kTag, &values[i]);
      low = hn::Min(low, value);
      high = hn::Max(high, value);
      summary.below += hn::CountTrue(kTag, value < hn::Set(kTag, threshold));
      const auto deviation = value - hn::Set(kTag, centre);
      auto power = deviation;
#pragma GCC unroll 8
      for (auto& sum : running) {
        sum += power;
        power *= deviation;
      }
    }
    for (std::size_t k = 0; k < kOrder; ++k) hn::StoreU(running[k], kTag, sums[k] + strand);
    hn::StoreU(low, kTag, least + strand);
    hn::StoreU(high, kTag, greatest + strand);
  }
  for (std::size_t strand = 0; strand < kStrands; ++strand) {
    if (whole + strand < values.size()) {
      const double value = values[whole + strand];
      least[strand] = std::min(least[strand], value);
      greatest[strand] = std::max(greatest[strand], value);
      summary.below += value < threshold ? 1 : 0;
      double power = 1;
      for (std::size_t k = 0; k < kOrder; ++k) sums[k][strand] += power *= value - centre;
    }
    summary.least = std::min(summary.least, least[strand]);
    summary.greatest = std::max(summary.greatest, greatest[strand]);
    for (std::size_t k = 0; k < kOrder; ++k) summary.power_sums[k] += sums[k][strand];
  }
  return summary;
}

BlockSummary summarise(std::span<const double> values, std::size_t order, double centre,
                       double threshold) {
  if (order == 2) return summarise_to_order<2>(values, centre, threshold);
  if (order == 4) return summarise_to_order<4>(values, centre, threshold);
  return summarise_to_order<8>(values, centre, threshold);
}

}  // namespace
}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace firmwatt::kernels {

BlockSummary summarise_block([[maybe_unused]] Target target, std::span<const double> values,
                             std::size_t order, double centre, double threshold) {
  return FIRMWATT_FOR_TARGET(target, summarise)(values, order, centre, threshold);
}

}  // namespace firmwatt::kernels
#endif
