// Steering that is learnt from paths that reached the tail, and needs no model of the loss. The
// best steering would draw just such paths, by their true chances. This one copies their moves as
// far as the time and the level explain them, which is the cross-entropy method (Rubinstein and
// Kroese, 2004) with a normal law of moves for each stage and node.
#pragma once

#include <span>
#include <vector>

#include "engine/sampling/steering/steering.hpp"

namespace firmwatt {

/// A path of the tail, which counts as `weight` independent ones.
struct Example {
  double weight;
  std::vector<double> levels;
};

/// Moves of every kind must have a width.
Steering fit_moves(const StepLaw& law, std::span<const Example> examples);

}  // namespace firmwatt
