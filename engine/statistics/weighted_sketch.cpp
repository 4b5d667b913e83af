#include "engine/statistics/weighted_sketch.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "engine/statistics/sketch.hpp"

namespace firmwatt {
namespace {

/// A weight's class is its biased exponent over 8, which takes the key's lowest byte.
constexpr int kClassBits = 8;
constexpr std::uint64_t kClassMask = (1 << kClassBits) - 1;

/// The exponent of the unit in which a class's weights are from 2^24 to 2^32.
int unit_exponent(std::uint64_t key) { return 8 * static_cast<int>(key & kClassMask) - 1023 - 24; }

}  // namespace

void WeightedSketch::add(std::span<const double> values, std::span<const double> weights) {
  const std::size_t sorted = entries_.size();
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::uint64_t key = Sketch::number_of(values[i]) << kClassBits |
                              (std::bit_cast<std::uint64_t>(weights[i]) >> 55 & kClassMask);
    const __uint128_t units = std::llround(std::ldexp(weights[i], -unit_exponent(key)));
    entries_.push_back({key, units, units * units});
  }
  settle(sorted);
}

void WeightedSketch::merge(const WeightedSketch& other) {
  const std::size_t sorted = entries_.size();
  entries_.insert(entries_.end(), other.entries_.begin(), other.entries_.end());
  settle(sorted);
}

void WeightedSketch::settle(std::size_t sorted) {
  const auto by_key = [](const Entry& a, const Entry& b) { return a.key < b.key; };
  const auto middle = entries_.begin() + static_cast<std::ptrdiff_t>(sorted);
  if (!std::is_sorted(middle, entries_.end(), by_key)) std::sort(middle, entries_.end(), by_key);
  std::inplace_merge(entries_.begin(), middle, entries_.end(), by_key);
  std::size_t kept = 0;
  for (const Entry& entry : entries_) {
    if (kept > 0 && entries_[kept - 1].key == entry.key) {
      entries_[kept - 1].weight += entry.weight;
      entries_[kept - 1].square += entry.square;
    } else {
      entries_[kept++] = entry;
    }
  }
  entries_.resize(kept);
}

std::vector<WeightedSketch::Bin> WeightedSketch::bins(double least, double greatest) const {
  std::vector<Bin> occupied;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    const auto& [key, weight, square] = entries_[i];
    if (i == 0 || key >> kClassBits != entries_[i - 1].key >> kClassBits) {
      const auto [low, high] = Sketch::edges_of(key >> kClassBits);
      occupied.push_back({low, high, 0, 0});
    }
    occupied.back().weight += std::ldexp(static_cast<double>(weight), unit_exponent(key));
    occupied.back().square += std::ldexp(static_cast<double>(square), 2 * unit_exponent(key));
  }
  if (!occupied.empty()) {
    occupied.front().low = least;
    occupied.back().high = greatest;
  }
  return occupied;
}

void WeightedSketch::write(ByteWriter& out) const {
  out.number(entries_.size());
  std::uint64_t last = 0;
  for (const auto& [key, weight, square] : entries_) {
    out.number(key - last);
    last = key;
    for (const __uint128_t sum : {weight, square}) {
      out.number(static_cast<std::uint64_t>(sum >> 64));
      out.number(static_cast<std::uint64_t>(sum));
    }
  }
}

WeightedSketch WeightedSketch::read(ByteReader& in) {
  WeightedSketch sketch;
  sketch.entries_.resize(in.length());
  ByteReader::require(!sketch.entries_.empty());
  const std::uint64_t last_key = Sketch::number_of(HUGE_VAL) << kClassBits | kClassMask;
  std::uint64_t key = 0;
  for (Entry& entry : sketch.entries_) {
    entry.key = key += in.number(last_key - key);
    for (__uint128_t* sum : {&entry.weight, &entry.square}) {
      *sum = __uint128_t{in.number()} << 64;
      *sum += in.number();
      ByteReader::require(*sum > 0);
    }
  }
  return sketch;
}

}  // namespace firmwatt
