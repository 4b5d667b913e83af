#include "engine/statistics/histogram.hpp"

#include <algorithm>

namespace firmwatt {

void Histogram::add_block(std::span<const double> values, std::size_t group) {
  const std::size_t numbers = static_cast<std::size_t>(std::ranges::max(values)) + 1;
  entries_.resize(std::max(entries_.size(), numbers));
  // Independent paths need no squares, and are counted as one long group.
  const std::size_t stride = group > 1 ? group : values.size();
  std::vector<std::uint32_t> counts;
  for (std::size_t first = 0; first < values.size(); first += stride) {
    const auto members = values.subspan(first, std::min(stride, values.size() - first));
    counts.assign(numbers, 0);
    for (const double value : members) ++counts[static_cast<std::uint32_t>(value)];
    const auto square = [&](std::uint64_t count) {
      return group > 1 ? full_square(count, members.size(), group) : 0;
    };
    for (std::size_t number = 0, below = 0; number < numbers; below += counts[number++]) {
      if (counts[number] > 0)
        add(number, counts[number], square(below + counts[number]) - square(below));
    }
  }
}

void Histogram::add(std::size_t number, std::uint64_t count, std::uint64_t squares) {
  if (number >= entries_.size()) entries_.resize(number + 1);
  entries_[number].count += count;
  entries_[number].squares += squares;
}

void Histogram::merge(const Histogram& other) {
  for (std::size_t number = other.entries_.size(); number-- > 0;)
    add(number, other.entries_[number].count, other.entries_[number].squares);
}

std::vector<Sketch::Bin> Histogram::bins(const std::optional<GroupSums>& groups) const {
  std::uint64_t paths = 0;
  for (const Entry& entry : entries_) paths += entry.count;
  std::vector<Sketch::Bin> occupied;
  Entry sum;
  for (std::size_t number = 0; number < entries_.size(); ++number) {
    const auto [count, squares] = entries_[number];
    if (count == 0) continue;
    sum = {sum.count + count, sum.squares + squares};
    occupied.push_back({static_cast<double>(number), static_cast<double>(number), count, sum.count,
                        groups ? groups->design_effect(sum.squares, sum.count, paths) : 1});
  }
  return occupied;
}

void Histogram::write(ByteWriter& out) const {
  for (const auto [count, squares] : entries_) {
    out.number(count);
    if (count > 0) out.number(squares);
  }
}

Histogram Histogram::read(ByteReader& in, std::uint64_t count) {
  Histogram histogram;
  for (; count > 0; count -= histogram.entries_.back().count) {
    const std::uint64_t here = in.number(count);
    histogram.entries_.push_back({here, here > 0 ? in.number() : 0});
  }
  return histogram;
}

}  // namespace firmwatt
