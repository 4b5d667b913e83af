#include "engine/sampling/bridge_tables.hpp"

#include <algorithm>
#include <array>
#include <boost/random/sobol.hpp>
#include <cmath>
#include <utility>

#include "kernels/random/scramble.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kPointsStride = kernels::kNetPaths + kernels::kMaxLanes;

/// The first points of Sobol's sequence, with Joe and Kuo's direction numbers as Boost has them.
const std::uint32_t* reversed_sobol_points() {
  static const auto kPoints = [] {
    std::array<std::uint32_t, kernels::kMaxKnots * kPointsStride> points{};
    boost::random::sobol_engine<std::uint32_t, 32> sequence(kernels::kMaxKnots);
    // Boost leaves out the first point, which is 0.
    for (std::size_t point = 1; point < kernels::kNetPaths; ++point) {
      for (std::size_t dimension = 0; dimension < kernels::kMaxKnots; ++dimension)
        points[dimension * kPointsStride + point] = kernels::reversed_bits(sequence());
    }
    return points;
  }();
  return kPoints.data();
}

}  // namespace

template <typename T>
BridgeTables<T>::BridgeTables(std::size_t steps) {
  if (steps == 0) return;
  const std::size_t knots = std::min(steps, kernels::kMaxKnots);
  const auto step_of = [&](std::size_t knot) { return knot * steps / knots; };
  splits_.push_back({knots, 0, 0, 0, 0, static_cast<T>(std::sqrt(static_cast<double>(steps)))});
  std::vector<std::pair<std::size_t, std::size_t>> spans{{0, knots}};
  for (std::size_t next = 0; next < spans.size(); ++next) {
    const auto [left, right] = spans[next];
    if (right - left < 2) continue;
    const std::size_t middle = (left + right) / 2;
    const auto before = static_cast<double>(step_of(middle) - step_of(left));
    const auto after = static_cast<double>(step_of(right) - step_of(middle));
    const double length = before + after;
    splits_.push_back({middle, left, right, static_cast<T>(after / length),
                       static_cast<T>(before / length),
                       static_cast<T>(std::sqrt(before * after / length))});
    spans.insert(spans.end(), {{left, middle}, {middle, right}});
  }
  for (std::size_t knot = 1; knot <= knots; ++knot) {
    for (std::size_t left = step_of(knot) - step_of(knot - 1); left > 0; --left) {
      const double pull = 1 / static_cast<double>(left);
      steps_.push_back({knot, static_cast<T>(pull), static_cast<T>(std::sqrt(1 - pull))});
    }
  }
}

template <typename T>
kernels::BridgePlan<T> BridgeTables<T>::plan() const {
  if (splits_.empty()) return {};
  return {splits_.size(), splits_.data(), steps_.data(), reversed_sobol_points()};
}

template class BridgeTables<float>;
template class BridgeTables<double>;

}  // namespace firmwatt
