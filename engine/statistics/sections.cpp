#include "engine/statistics/sections.hpp"

#include <algorithm>
#include <bit>
#include <optional>
#include <utility>

namespace firmwatt {
namespace {

constexpr std::uint64_t kMostSections = 64;
/// Sections are dealt into this many piles, which the splits keep whole. The error of a difference
/// has one degree of freedom fewer, and each pile costs two more summaries of the case.
constexpr std::size_t kMostPiles = 32;

std::string encode_section(std::span<const Tally> tallies) {
  ByteWriter out;
  out.number(tallies[0].count());
  for (const Tally& tally : tallies) tally.write(out);
  out.bytes.shrink_to_fit();
  return std::move(out.bytes);
}

std::vector<Tally> decode_section(std::string_view bytes) {
  ByteReader in(bytes);
  const std::uint64_t count = in.number(std::uint64_t{1} << 50);
  std::vector<Tally> tallies;
  while (tallies.empty() || !in.at_end()) tallies.push_back(Tally::read(in, count));
  Tally::upgrade(tallies);
  return tallies;
}

void add_section(std::vector<Tally>& sums, const std::vector<Tally>& more) {
  ByteReader::require(sums.size() == more.size());
  for (std::size_t column = 0; column < sums.size(); ++column) sums[column].merge(more[column]);
}

std::vector<Tally> empty_like(std::span<const Tally> tallies) {
  std::vector<Tally> empty;
  empty.reserve(tallies.size());
  for (const Tally& tally : tallies) empty.emplace_back(tally.spec(), tally.centre());
  return empty;
}

}  // namespace

std::uint64_t section_paths(std::uint64_t paths, std::uint64_t least) {
  if (least == 0) return 0;
  return std::max(least, std::bit_ceil((paths + kMostSections - 1) / kMostSections));
}

void Sections::add(std::uint64_t path, std::span<const Tally> tallies) {
  add_encoded(path / paths_each_, encode_section(tallies));
}

void Sections::add_encoded(std::uint64_t index, std::string bytes) {
  std::string& part = parts_[index];
  if (!part.empty()) {
    std::vector<Tally> sums = decode_section(part);
    add_section(sums, decode_section(bytes));
    bytes = encode_section(sums);
  }
  part = std::move(bytes);
}

void Sections::merge(Sections other) {
  if (paths_each_ == 0) paths_each_ = other.paths_each_;
  for (auto& [index, bytes] : std::exchange(other.parts_, {})) {
    ByteReader::require(paths_each_ % other.paths_each_ == 0);
    add_encoded(index * other.paths_each_ / paths_each_, std::move(bytes));
  }
}

void Sections::for_each_half(std::span<const Tally> whole,
                             const std::function<void(std::span<const Tally>)>& use) const {
  const std::size_t size = std::min(std::bit_ceil(parts_.size()), kMostPiles);
  std::vector<std::vector<Tally>> piles;
  while (piles.size() < size) piles.push_back(empty_like(whole));
  std::uint64_t paths = 0;
  for (const auto& [index, bytes] : parts_) {
    ByteReader::require(index < parts_.size());
    const std::vector<Tally> section = decode_section(bytes);
    paths += section[0].count();
    add_section(piles[index % size], section);
  }
  ByteReader::require(paths == whole[0].count());
  std::vector<std::optional<Sketch::Halves>> sketches(whole.size());
  for (std::size_t column = 0; column < whole.size(); ++column) {
    std::vector<Sketch> taken;
    taken.reserve(size);
    for (std::vector<Tally>& pile : piles) taken.push_back(pile[column].take_sketch());
    if (const std::optional<Sketch>& all = whole[column].sketch())
      sketches[column].emplace(*all, taken);
  }
  for (std::size_t split = 1; split < size; ++split) {
    for (const bool is_first : {true, false}) {
      std::vector<Tally> half = empty_like(whole);
      for (Tally& tally : half) tally.take_sketch();
      for (std::size_t pile = 0; pile < size; ++pile) {
        if ((std::popcount(split & pile) % 2 == 0) == is_first) add_section(half, piles[pile]);
      }
      for (std::size_t column = 0; column < half.size(); ++column) {
        const std::optional<Sketch::Halves>& halves = sketches[column];
        half[column].make_half_sample(halves ? halves->half(split, is_first) : Sketch());
      }
      use(half);
    }
  }
}

void Sections::write(ByteWriter& out) const {
  out.number(paths_each_);
  out.number(parts_.size());
  for (const auto& [index, bytes] : parts_) {
    out.number(index);
    out.text(bytes);
  }
}

Sections Sections::read(ByteReader& in) {
  Sections sections(in.number(std::uint64_t{1} << 50));
  ByteReader::require(std::has_single_bit(sections.paths_each_));
  for (std::size_t left = in.number(kMostSections); left > 0; --left) {
    const std::uint64_t index = in.number(kMostSections - 1);
    sections.parts_[index] = in.text();
  }
  return sections;
}

}  // namespace firmwatt
