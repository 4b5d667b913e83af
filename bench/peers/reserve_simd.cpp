// The default reserve in OpenMP SIMD over glibc's vector maths. Like firmwatt, it replaces the
// search for an interval's length by a table of thresholds.
#include <algorithm>
#include <cmath>
#include <cstdint>

#include "simd_normals.hpp"

namespace peer {

constexpr double kTolerance = 0.01;

/// By an interval's length in steps.
struct Intervals {
  /// Lengths are looked up in so many even cells of the power, up to where only one step passes.
  static constexpr int kCells = 1 << 14;

  Real growth[kSteps + 1];
  Real cells_per_power;
  int lengths[kCells + 1];

  Intervals() {
    const auto mean_growth = [](double x) { return x == 0 ? 1 : std::expm1(x) / x; };
    for (int n = 0; n <= kSteps; ++n) growth[n] = mean_growth(kMu * kDt * n);
    const auto mismatch = [&](double power, int n) {
      const double mean = mean_growth(kMu * kDt * n);
      const double spread = mean_growth((2 * kMu + kSigma * kSigma) * kDt * n) - mean * mean;
      return spread * power * power + std::pow(std::fmax(mean * power - 1, 0), 2);
    };
    constexpr double kHighest = 1.125;
    cells_per_power = kCells / kHighest;
    for (int cell = 0, n = kSteps; cell <= kCells; ++cell) {
      while (n > 1 && mismatch((cell + 0.5) * kHighest / kCells, n) > kTolerance) --n;
      lengths[cell] = n;
    }
  }
};

/// It sums each path's energy from the battery, in units of the demand for an hour.
Sums simulate(std::int64_t paths) {
  const Scenario s;
  static const Intervals kIntervals;
  Sums sums;
#pragma omp parallel for reduction(+ : sums)
  for (std::int64_t index = 0; index < paths / kTile; ++index) {
    Uniforms uniforms(index);
    alignas(64) Real normals[kTile], level[kTile] = {}, power[kTile], next[kTile];
    alignas(64) Real supply[kTile] = {}, given[kTile] = {}, squares[kTile] = {};
    alignas(64) Real unserved[kTile] = {};
    alignas(64) int left[kTile] = {};
    std::fill_n(power, kTile, 1);
    for (int k = 0; k < kSteps; ++k) {
      draw_normals(uniforms, normals);
#pragma omp simd
      for (int t = 0; t < kTile; ++t)
        next[t] = std::exp(level[t] += s.drift + s.volatility * normals[t]);
#pragma omp simd
      for (int t = 0; t < kTile; ++t) {
        const Real place = std::min<Real>(power[t] * kIntervals.cells_per_power, Intervals::kCells);
        const int length = std::min(kIntervals.lengths[static_cast<int>(place)], kSteps - k);
        const Real expected = std::min<Real>(power[t] * kIntervals.growth[length], 1);
        supply[t] = left[t] == 0 ? expected : supply[t];
        left[t] = (left[t] == 0 ? length : left[t]) - 1;
        const Real before = power[t] - supply[t];
        const Real after = next[t] - supply[t];
        squares[t] += before * before + after * after;
        unserved[t] -= std::min<Real>(before, 0) + std::min<Real>(after, 0);
        given[t] += 1 - supply[t];
        power[t] = next[t];
      }
    }
    for (int t = 0; t < kTile; ++t) {
      // The other two sums are not printed, but must not be optimised away.
      const double energy = squares[t] + unserved[t] >= 0 ? given[t] * kDt : 0;
      sums.first += energy;
      sums.second += energy * energy;
    }
  }
  return sums;
}

}  // namespace peer

int main(int argc, char** argv) { return peer::run(argc, argv, peer::simulate); }
