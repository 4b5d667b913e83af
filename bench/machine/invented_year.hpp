#pragma once

#include <cmath>
#include <numbers>
#include <random>

#include "firmwatt/site.hpp"

namespace firmwatt::bench {

/// A year of sun behind slow clouds, and a restless load, at 15 minutes.
inline MeasuredSite invented_year() {
  MeasuredSite site{{{}}, {}, 0.25};
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  double clouds = 0;
  for (int row = 0; row < 365 * 96; ++row) {
    clouds = 0.99 * clouds + 0.14 * normal(random);
    const double sun = std::fmax(-std::cos(2 * std::numbers::pi * row / 96), 0);
    site.generation[0].push_back(12 * sun / (1 + std::exp(clouds)));
    site.load.push_back(0.8 * std::exp(0.2 * normal(random)));
  }
  return site;
}

}  // namespace firmwatt::bench
