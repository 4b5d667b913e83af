// What the compiled hedge peers share: the default scenario, and the line that each one prints.
#pragma once

#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <numbers>

namespace peer {

#ifdef SINGLE_PRECISION
using Real = float;
#else
using Real = double;
#endif

inline constexpr int kSteps = 300;
inline constexpr double kDemand = 25;
inline constexpr double kMu = 0.1;
inline constexpr double kSigma = 0.3;
inline constexpr double kHorizon = 5;
inline constexpr double kDt = kHorizon / kSteps;

/// Power is in units of the demand, and starts at 1. With x = ln P, step k sells
/// Φ(d−) = (1 + erf(slope[k] x + offset[k])) / 2 units.
struct Scenario {
  Real drift = (kMu - kSigma * kSigma / 2) * kDt;
  Real volatility = kSigma * std::sqrt(kDt);
  Real portfolio = std::erf(kSigma * std::sqrt(kHorizon / 8));
  Real slope[kSteps];
  Real offset[kSteps];

  Scenario() {
    for (int k = 0; k < kSteps; ++k) {
      const double width = kSigma * std::sqrt((kSteps - k) * kDt);
      slope[k] = -1 / (width * std::numbers::sqrt2);
      offset[k] = -width / (2 * std::numbers::sqrt2);
    }
  }
};

/// Of the errors, and of their squares.
struct Sums {
  double first = 0;
  double second = 0;

  void add(Real portfolio, Real final_power) {
    const double error = portfolio - std::fmax(1 - final_power, Real{0});
    first += error;
    second += error * error;
  }
};

#pragma omp declare reduction(+ : Sums : omp_out.first += omp_in.first, \
                                  omp_out.second += omp_in.second)

/// A number of paths must be a multiple of this.
inline constexpr int kTile = 512;

/// Times `simulate(paths)`, and prints ns per path-step, then the error's mean and spread in kW.
template <typename Simulate>
int run(int argc, char** argv, Simulate simulate) {
  const std::int64_t paths = argc == 2 ? std::atoll(argv[1]) : 0;
  if (paths <= 0 || paths % kTile != 0) {
    std::fprintf(stderr, "Give the number of paths, a multiple of %d.\n", kTile);
    return 2;
  }
  const auto start = std::chrono::steady_clock::now();
  const Sums sums = simulate(paths);
  const std::chrono::duration<double, std::nano> spent = std::chrono::steady_clock::now() - start;
  const double mean = sums.first / paths;
  std::printf("%g %g %g\n", spent.count() / paths / kSteps, kDemand * mean,
              kDemand * std::sqrt(sums.second / paths - mean * mean));
  return 0;
}

}  // namespace peer
