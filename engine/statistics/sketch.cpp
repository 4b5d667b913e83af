#include "engine/statistics/sketch.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>
#include <new>

namespace firmwatt {
namespace {

// A value's key is its exponent and the first ten bits of its mantissa.
constexpr int kKeyShift = 42;
constexpr std::int64_t key_of(double value) {
  return (std::bit_cast<std::int64_t>(value) & INT64_MAX) >> kKeyShift;
}
constexpr std::int64_t kZeroKey = key_of(Sketch::kSmallest) - 1;
constexpr std::int64_t kBinsPerSide = key_of(Sketch::kLargest) - kZeroKey;
constexpr std::size_t kBinCount = 2 * kBinsPerSide + 1;
constexpr std::size_t kTableBytes = kBinCount * sizeof(std::uint64_t);

double inner_edge(std::int64_t distance) {
  return std::bit_cast<double>((kZeroKey + distance) << kKeyShift);
}

std::int64_t side_of(double value) {
  const std::int64_t distance = std::clamp<std::int64_t>(key_of(value) - kZeroKey, 0, kBinsPerSide);
  // A branch on the sign would be mispredicted half the time, so the sign is applied as a mask.
  const std::int64_t negative = std::bit_cast<std::int64_t>(value) >> 63;
  return (distance ^ negative) - negative;
}

}  // namespace

std::uint64_t Sketch::number_of(double value) { return side_of(value) + kBinsPerSide; }

std::pair<double, double> Sketch::edges_of(std::uint64_t number) {
  const std::int64_t side = static_cast<std::int64_t>(number) - kBinsPerSide;
  return {side > 0 ? inner_edge(side) : -inner_edge(1 - side),
          side < 0 ? -inner_edge(-side) : inner_edge(side + 1)};
}

void Sketch::Free::operator()(std::uint64_t* table) const { munmap(table, kTableBytes); }

/// Allocating a table takes longer than simulating a small case, so each thread keeps those that it
/// has emptied.
std::vector<Sketch::Table>& Sketch::spare_tables() {
  thread_local std::vector<Table> spares;
  return spares;
}

std::uint64_t* Sketch::table_centre() {
  if (std::vector<Table>& spares = spare_tables(); !table_ && !spares.empty()) {
    table_ = std::move(spares.back());
    spares.pop_back();
  }
  if (!table_) {
    void* pages =
        mmap(nullptr, kTableBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED) throw std::bad_alloc();
    table_.reset(static_cast<std::uint64_t*>(pages));
  }
  return &table_[kBinsPerSide];
}

void Sketch::add(std::span<const double> values) {
  std::uint64_t* zero = table_centre();
  for (const double value : values) ++zero[side_of(value)];
}

void Sketch::add(std::span<const double> values, std::span<const std::uint64_t> counts) {
  std::uint64_t* zero = table_centre();
  for (std::size_t i = 0; i < values.size(); ++i) zero[side_of(values[i])] += counts[i];
}

std::vector<Sketch::Entry> Sketch::table_entries(std::uint64_t count, std::int64_t reach) const {
  constexpr std::int64_t kStride = 256;
  const std::uint64_t* zero = &table_[kBinsPerSide];
  // Both sides are searched from the outside in, because the bins near zero are mostly empty.
  std::array<std::vector<Entry>, 2> found;
  for (std::vector<Entry>& side : found) side.reserve(std::min<std::uint64_t>(count, 1 << 13));
  std::array<Entry, kStride> chunk;
  std::uint64_t seen = *zero;
  for (std::int64_t outer = reach; outer > 0 && seen < count; outer -= kStride) {
    for (const std::int64_t sign : {-1, 1}) {
      Entry* end = chunk.data();
      for (std::int64_t distance = outer; distance > std::max<std::int64_t>(outer - kStride, 0);
           --distance) {
        *end = {sign * distance, zero[sign * distance]};
        seen += end->count;
        end += end->count != 0 ? 1 : 0;
      }
      std::vector<Entry>& side = found[sign > 0 ? 1 : 0];
      side.insert(side.end(), chunk.data(), end);
    }
  }
  if (*zero != 0) found[0].push_back({0, *zero});
  found[0].insert(found[0].end(), found[1].rbegin(), found[1].rend());
  return std::move(found[0]);
}

std::vector<Sketch::Entry> Sketch::merged(std::span<const Entry> a, std::span<const Entry> b) {
  std::vector<Entry> sum;
  sum.reserve(a.size() + b.size());
  auto next = b.begin();
  for (Entry entry : a) {
    while (next != b.end() && next->side < entry.side) sum.push_back(*next++);
    if (next != b.end() && next->side == entry.side) entry.count += (next++)->count;
    sum.push_back(entry);
  }
  sum.insert(sum.end(), next, b.end());
  return sum;
}

std::span<const Sketch::Entry> Sketch::entries(std::vector<Entry>& storage) const {
  if (!table_) return packed_;
  return storage = merged(packed_, table_entries(UINT64_MAX, kBinsPerSide));
}

void Sketch::pack(std::uint64_t count, double largest) {
  if (!table_) return;
  std::vector<Entry> added =
      table_entries(count, std::min(key_of(largest) - kZeroKey, kBinsPerSide));
  for (const Entry& entry : added) table_[kBinsPerSide + entry.side] = 0;
  spare_tables().push_back(std::move(table_));
  packed_ = packed_.empty() ? std::move(added) : merged(packed_, added);
}

void Sketch::merge(const Sketch& other) {
  std::vector<Entry> storage;
  packed_ = merged(packed_, other.entries(storage));
}

Sketch::Halves::Halves(const Sketch& whole, std::span<const Sketch> sketches) {
  std::vector<Entry> storage;
  for (const Entry& entry : whole.entries(storage)) sides_.push_back(entry.side);
  const std::size_t bins = sides_.size();
  contrasts_.resize(sketches.size() * bins);
  std::vector<std::uint32_t> places(kBinCount, static_cast<std::uint32_t>(bins));
  for (std::uint32_t bin = 0; bin < bins; ++bin) places[sides_[bin] + kBinsPerSide] = bin;
  for (std::size_t row = 0; row < sketches.size(); ++row) {
    for (const auto [side, count] : sketches[row].entries(storage)) {
      const std::size_t bin = places[side + kBinsPerSide];
      ByteReader::require(bin < bins);
      contrasts_[row * bins + bin] = static_cast<std::int64_t>(count);
    }
  }
  for (std::size_t bit = 1; bit < sketches.size(); bit *= 2) {
    for (std::size_t row = 0; row < sketches.size(); ++row) {
      if ((row & bit) != 0) continue;
      std::int64_t* low = &contrasts_[row * bins];
      std::int64_t* high = low + bit * bins;
      for (std::size_t bin = 0; bin < bins; ++bin) {
        const std::int64_t gap = low[bin] - high[bin];
        low[bin] += high[bin];
        high[bin] = gap;
      }
    }
  }
}

Sketch Sketch::Halves::half(std::size_t split, bool is_first) const {
  const std::int64_t* contrast = &contrasts_[split * sides_.size()];
  Sketch sketch;
  sketch.packed_.resize(sides_.size());
  std::size_t kept = 0;
  for (std::size_t bin = 0; bin < sides_.size(); ++bin) {
    // Split 0 has everything in its first half.
    const std::int64_t twice = contrasts_[bin] + (is_first ? contrast[bin] : -contrast[bin]);
    sketch.packed_[kept] = {sides_[bin], static_cast<std::uint64_t>(twice) / 2};
    kept += twice != 0 ? 1 : 0;
  }
  sketch.packed_.resize(kept);
  return sketch;
}

void Sketch::write(ByteWriter& out) const {
  std::vector<Entry> storage;
  std::int64_t next = -kBinsPerSide;
  for (const auto [side, count] : entries(storage)) {
    out.number(side - next);
    out.number(count);
    next = side + 1;
  }
}

Sketch Sketch::read(ByteReader& in, std::uint64_t count) {
  Sketch sketch;
  for (std::int64_t next = -kBinsPerSide; count > 0; ++next) {
    next += static_cast<std::int64_t>(in.number(kBinCount));
    const std::uint64_t in_bin = in.number(count);
    ByteReader::require(next <= kBinsPerSide && in_bin > 0);
    sketch.packed_.push_back({next, in_bin});
    count -= in_bin;
  }
  return sketch;
}

std::vector<Sketch::Bin> Sketch::bins(double least, double greatest) const {
  std::vector<Entry> storage;
  const std::span<const Entry> all = entries(storage);
  std::vector<Bin> occupied(all.size());
  std::uint64_t cumulative = 0;
  for (std::size_t i = 0; i < all.size(); ++i) {
    const auto [side, count] = all[i];
    const auto [low, high] = edges_of(side + kBinsPerSide);
    occupied[i] = {low, high, count, cumulative += count};
  }
  if (!occupied.empty()) {
    occupied.front().low = least;
    occupied.back().high = greatest;
  }
  return occupied;
}

}  // namespace firmwatt
