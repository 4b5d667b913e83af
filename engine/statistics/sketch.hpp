#pragma once

#include <cstdint>
#include <cstdlib>
#include <memory>
#include <span>
#include <vector>

namespace firmwatt {

/// Counts values in bins that are at most 2^-10 of their value wide, for magnitudes from 2^-64 to
/// 2^32. Smaller values share one bin around zero, and larger ones fall in the outermost bins.
class Sketch {
 public:
  /// An occupied bin, with the number of values in it and in all bins below it.
  struct Bin {
    double low;
    double high;
    std::uint64_t count;
    std::uint64_t cumulative;
  };

  Sketch();
  void add(std::span<const double> values);
  void merge(const Sketch& other);
  /// In ascending order, cut to the least and greatest value added.
  [[nodiscard]] std::vector<Bin> bins(double least, double greatest) const;

 private:
  /// From calloc, so that the many bins never touched take no memory.
  std::unique_ptr<std::uint64_t[], decltype(&std::free)> counts_;
};

}  // namespace firmwatt
