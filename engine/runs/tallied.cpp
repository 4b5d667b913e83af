#include "engine/runs/tallied.hpp"

#include <algorithm>
#include <utility>

#include "engine/parameters/settings.hpp"
#include "engine/scheduling/simulation.hpp"

namespace firmwatt {
namespace {

void merge_each(std::vector<Tally>& sums, const std::vector<Tally>& others) {
  ByteReader::require(others.empty() || sums.size() == others.size());
  for (std::size_t figure = 0; figure < others.size(); ++figure) sums[figure].merge(others[figure]);
}

void absorb(std::vector<Tally>& sums, std::vector<Tally> others) {
  if (sums.empty()) sums.swap(others);
  merge_each(sums, others);
}

}  // namespace

void Tallied::add_range(PathRange range) {
  auto next = std::ranges::upper_bound(ranges, range.first, {}, &PathRange::end);
  if (next != ranges.end() && next->first < range.end)
    throw InputError("the parts of this run hold some paths twice");
  if (next != ranges.end() && next->first == range.end) {
    range.end = next->end;
    next = ranges.erase(next);
  }
  if (next != ranges.begin() && std::prev(next)->end == range.first) {
    std::prev(next)->end = range.end;
  } else {
    ranges.insert(next, range);
  }
}

void Tallied::merge(Tallied other, bool expected) {
  const std::vector<Tally>& own = blocks.empty() ? tail : blocks;
  for (std::vector<Tally>* theirs : {&other.blocks, &other.tail}) {
    for (std::size_t figure = 0; expected && figure < std::min(own.size(), theirs->size());
         ++figure)
      (*theirs)[figure].recentre(own[figure].centre());
  }
  for (const PathRange& range : other.ranges) add_range(range);
  absorb(blocks, std::move(other.blocks));
  absorb(tail, std::move(other.tail));
  sections.merge(std::move(other.sections));
}

void Tallied::add_blocks(std::vector<Tally> tallies) { absorb(blocks, std::move(tallies)); }

void Tallied::extend_to(std::uint64_t limit, std::uint64_t section_size) {
  const bool drops_tail = !tail.empty() && end() != limit;
  if (section_size > 0 && (drops_tail || sections.paths_each() != section_size)) {
    // Sums over parts of a block round otherwise than one over the block, so these few paths are
    // run again.
    if (sections.paths_each() < kBlockPaths) *this = {};
    Sections finer = std::exchange(sections, Sections(section_size));
    sections.merge(std::move(finer));
  }
  if (tail.empty() || !drops_tail) return;
  tail.clear();
  ranges.back().end -= end() % kBlockPaths;
  if (ranges.back().size() == 0) ranges.pop_back();
}

std::uint64_t Tallied::paths() const {
  std::uint64_t sum = 0;
  for (const PathRange& range : ranges) sum += range.size();
  return sum;
}

std::vector<PathRange> Tallied::missing(PathRange wanted) const {
  std::vector<PathRange> gaps;
  for (const PathRange& range : ranges) {
    ByteReader::require(wanted.first <= range.first && range.end <= wanted.end);
    if (wanted.first < range.first) gaps.push_back({wanted.first, range.first});
    wanted.first = range.end;
  }
  if (wanted.size() > 0) gaps.push_back(wanted);
  return gaps;
}

std::vector<Tally> Tallied::total() const {
  std::vector<Tally> sums;
  for (const Tally& tally : blocks.empty() ? tail : blocks)
    sums.emplace_back(tally.spec(), tally.centre());
  merge_each(sums, blocks);
  merge_each(sums, tail);
  return sums;
}

std::string Tallied::encoded() const {
  if (ranges.empty()) return {};
  ByteWriter out;
  out.number(ranges.size());
  for (const PathRange& range : ranges) {
    out.number(range.first);
    out.number(range.size());
  }
  for (const std::vector<Tally>* tallies : {&blocks, &tail}) {
    out.number(tallies->empty() ? 0 : tallies->front().count());
    out.number(tallies->size());
    for (const Tally& tally : *tallies) tally.write(out);
  }
  if (sections.paths_each() > 0) sections.write(out);
  out.bytes.shrink_to_fit();
  return std::move(out.bytes);
}

Tallied Tallied::decode(std::string_view bytes) {
  Tallied tallied;
  if (bytes.empty()) return tallied;
  ByteReader in(bytes);
  for (std::size_t left = in.length(); left > 0; --left) {
    const std::uint64_t first = in.number(kMaxPaths);
    const PathRange range{first, first + in.number(kMaxPaths - first)};
    ByteReader::require(range.size() > 0 && first >= tallied.end());
    tallied.add_range(range);
  }
  std::uint64_t unseen = tallied.paths();
  for (std::vector<Tally>* tallies : {&tallied.blocks, &tallied.tail}) {
    const std::uint64_t count = in.number(unseen);
    for (std::size_t left = in.length(); left > 0; --left)
      tallies->push_back(Tally::read(in, count));
    Tally::upgrade(*tallies);
    if (!tallies->empty()) unseen -= count;
  }
  if (!in.at_end()) tallied.sections = Sections::read(in);
  ByteReader::require(unseen == 0 && in.at_end());
  return tallied;
}

}  // namespace firmwatt
