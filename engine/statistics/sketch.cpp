#include "engine/statistics/sketch.hpp"

#include <algorithm>
#include <bit>
#include <new>

namespace firmwatt {
namespace {

// A value's key is its exponent and the first ten bits of its mantissa.
constexpr int kKeyShift = 42;
constexpr std::int64_t key_of(double value) {
  return (std::bit_cast<std::int64_t>(value) & INT64_MAX) >> kKeyShift;
}
constexpr std::int64_t kZeroKey = key_of(0x1p-64) - 1;
constexpr std::int64_t kBinsPerSide = key_of(0x1p32) - kZeroKey;
constexpr std::size_t kBinCount = 2 * kBinsPerSide + 1;

double inner_edge(std::int64_t distance) {
  return std::bit_cast<double>((kZeroKey + distance) << kKeyShift);
}

}  // namespace

Sketch::Sketch()
    : counts_(static_cast<std::uint64_t*>(std::calloc(kBinCount, sizeof(std::uint64_t))),
              std::free) {
  if (!counts_) throw std::bad_alloc();
}

void Sketch::add(std::span<const double> values) {
  std::uint64_t* zero = &counts_[kBinsPerSide];
  for (const double value : values) {
    const std::int64_t distance =
        std::clamp<std::int64_t>(key_of(value) - kZeroKey, 0, kBinsPerSide);
    // Signs are a coin toss, so this must not be a branch.
    const std::int64_t negative = std::bit_cast<std::int64_t>(value) >> 63;
    ++zero[(distance ^ negative) - negative];
  }
}

void Sketch::merge(const Sketch& other) {
  for (std::size_t i = 0; i < kBinCount; ++i) {
    if (other.counts_[i] != 0) counts_[i] += other.counts_[i];
  }
}

std::vector<Sketch::Bin> Sketch::bins(double least, double greatest) const {
  std::vector<Bin> occupied;
  std::uint64_t cumulative = 0;
  for (std::int64_t side = -kBinsPerSide; side <= kBinsPerSide; ++side) {
    const std::uint64_t count = counts_[side + kBinsPerSide];
    if (count == 0) continue;
    const double low = side > 0 ? inner_edge(side) : -inner_edge(1 - side);
    const double high = side < 0 ? -inner_edge(-side) : inner_edge(side + 1);
    cumulative += count;
    occupied.push_back({low, high, count, cumulative});
  }
  if (!occupied.empty()) {
    occupied.front().low = least;
    occupied.back().high = greatest;
  }
  return occupied;
}

}  // namespace firmwatt
