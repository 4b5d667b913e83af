// A comparison keeps the tallies of a few dozen consecutive *sections* of a case's paths. Any
// figure can then be estimated on each half of many splits of the paths. Two cases are split alike,
// so how their difference varies between the halves gives its error, whatever the estimator or the
// sampler. Survey statistics knows this as balanced repeated replication.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>

#include "engine/statistics/tally.hpp"

namespace firmwatt {

/// The paths in a section of a run: `least` times the least power of 2 that makes at most 64
/// sections. So those of a longer run are whole sections of a shorter one.
std::uint64_t section_paths(std::uint64_t paths, std::uint64_t least);

class Sections {
 public:
  Sections() = default;
  explicit Sections(std::uint64_t paths_each) : paths_each_(paths_each) {}

  /// 0 if no sections are kept.
  [[nodiscard]] std::uint64_t paths_each() const { return paths_each_; }
  [[nodiscard]] std::size_t count() const { return parts_.size(); }

  /// Adds packed tallies, one for each column, to the section that holds this path.
  void add(std::uint64_t path, std::span<const Tally> tallies);
  /// Takes in sections of the same size, or of one that divides it.
  void merge(Sections other);

  /// Calls `use` with the tallies of the first half and then of the second, for each split from 1
  /// on, as Sketch::Halves numbers them. `whole` tallies all the sections' paths.
  void for_each_half(std::span<const Tally> whole,
                     const std::function<void(std::span<const Tally>)>& use) const;

  void write(ByteWriter& out) const;
  static Sections read(ByteReader& in);

 private:
  void add_encoded(std::uint64_t index, std::string bytes);

  std::uint64_t paths_each_ = 0;
  /// By their numbers. Encoded, they take a seventh of the memory.
  std::map<std::uint64_t, std::string> parts_;
};

}  // namespace firmwatt
