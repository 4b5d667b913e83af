#include "engine/sampling/steering/fitted_tilt.hpp"

#include <algorithm>
#include <cmath>

namespace firmwatt {
namespace {

/// Weighted sums of some values and of their squares.
struct TwoMoments {
  double count = 0;
  double sum = 0;
  double square = 0;

  static TwoMoments of(double value) { return {1, value, value * value}; }
  void add(double weight, const TwoMoments& other) {
    count += weight * other.count;
    sum += weight * other.sum;
    square += weight * other.square;
  }
  [[nodiscard]] double mean() const { return sum / count; }
  [[nodiscard]] double variance() const { return square / count - mean() * mean(); }
};

constexpr TwoMoments kTrueScores{1, 0, 1};

struct MoveSums {
  TwoMoments smooth;   ///< The scores of the moves without a jump.
  TwoMoments jumping;  ///< Those of the others.
  double jumps = 0;

  void add_kind(double weight, std::size_t kind, const TwoMoments& scores) {
    (kind == 0 ? smooth : jumping).add(weight, scores);
    jumps += weight * static_cast<double>(kind);
  }
  void add(double weight, const MoveSums& other) {
    smooth.add(weight, other.smooth);
    jumping.add(weight, other.jumping);
    jumps += weight * other.jumps;
  }
  [[nodiscard]] double count() const { return smooth.count + jumping.count; }
};

/// A path shows its moves but not their kinds, so each kind counts by its chance given the move.
void add_move(const StepLaw& law, double weight, double move, MoveSums& sums) {
  MoveSums kinds;
  for (std::size_t kind = 0; kind < law.kinds(); ++kind) {
    const double width = law.widths[kind];
    const double score = (move - law.shifts[kind]) / width;
    if (std::abs(score) > StepLaw::kLargestScore) continue;
    const double density = law.kinds() == 1 ? 1 : std::exp(-score * score / 2) / width;
    kinds.add_kind(law.kind_chances[kind] * density, kind, TwoMoments::of(score));
  }
  if (kinds.count() > 0) sums.add(weight / kinds.count(), kinds);
}

/// The kinds' chances at the rate of jumps that gives so many in a step, found by bisection.
std::vector<double> kinds_with_mean(const StepLaw& law, double jumps) {
  std::vector<double> masses = law.kind_chances;
  double low = -10;
  double high = 20;
  while (law.kinds() > 1 && high - low > 0.01) {
    const double log_ratio = (low + high) / 2;
    TwoMoments counts;
    for (std::size_t kind = 0; kind < masses.size(); ++kind) {
      const auto count = static_cast<double>(kind);
      // The limit keeps the sums finite where a step can have hundreds of jumps.
      masses[kind] = law.kind_chances[kind] * std::exp(std::min(log_ratio * count, 600.0));
      counts.add(masses[kind], TwoMoments::of(count));
    }
    (counts.mean() < jumps ? low : high) = log_ratio;
  }
  return masses;
}

/// Appends the mass of each outcome, for moves like these.
void append_masses(const StepLaw& law, const MoveSums& moves, std::vector<double>& masses) {
  constexpr double kHalfBin = StepLaw::kBinWidth / 2;
  const std::vector<double> kinds = kinds_with_mean(law, moves.jumps / moves.count());
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
    TwoMoments scores = kind == 0 ? moves.smooth : moves.jumping;
    scores.add(2, kTrueScores);
    // A law narrower than the true one would give weights without bound.
    const double width = std::sqrt(2 * std::max(scores.variance(), 1.0));
    for (std::size_t bin = 0; bin < StepLaw::kBins; ++bin) {
      const double off = std::abs(StepLaw::bin_edge(bin) + kHalfBin - scores.mean());
      masses.push_back(kinds[kind] *
                       (std::erfc((off - kHalfBin) / width) - std::erfc((off + kHalfBin) / width)));
    }
  }
}

void fit_stage(const StepLaw& law, std::span<const Example> examples, std::size_t first,
               std::size_t end, Steering& steering) {
  TwoMoments levels;
  for (const Example& path : examples) {
    for (std::size_t step = first; step < end; ++step)
      levels.add(path.weight, TwoMoments::of(path.levels[step]));
  }
  const double spread = std::max(std::sqrt(std::max(levels.variance(), 0.0)), law.spread(1) / 4);
  const Nodes nodes = Nodes::reaching(levels.mean(), 2 * spread, 4 * spread);
  std::vector<MoveSums> at_node(nodes.size());
  for (const Example& path : examples) {
    for (std::size_t step = first; step < end; ++step) {
      const double level = path.levels[step];
      add_move(law, path.weight, path.levels[step + 1] - law.drifted(step, level),
               at_node[nodes.nearest(level)]);
    }
  }

  // Each node also counts two paths that move as the examples do anywhere, and one that follows the
  // true law. They decide where few examples have been.
  const auto steps = static_cast<double>(end - first);
  MoveSums prior;
  for (const MoveSums& moves : at_node) prior.add(2 * steps / levels.count, moves);
  for (std::size_t kind = 0; kind < law.kinds(); ++kind)
    prior.add_kind(steps * law.kind_chances[kind], kind, kTrueScores);

  // The examples near a node count by a normal kernel (Nadaraya, 1964; Watson, 1964).
  const double bandwidth = 0.4 * spread;
  std::vector<double> masses;
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    MoveSums near = prior;
    for (std::size_t other = 0; other < nodes.size(); ++other) {
      const double gap = (nodes.level(other) - nodes.level(node)) / bandwidth;
      near.add(std::exp(-gap * gap / 2), at_node[other]);
    }
    append_masses(law, near, masses);
  }
  steering.add_stage(first, end - first, nodes, masses);
}

}  // namespace

Steering fit_moves(const StepLaw& law, std::span<const Example> examples) {
  constexpr std::size_t kStages = 24;
  Steering steering(law);
  const std::size_t steps = law.steps();
  for (std::size_t first = 0, end = 0; first < steps; first = end) {
    // The last steps differ most from each other, so the stages shorten there.
    end = first + std::clamp<std::size_t>((steps - first) / 3, 1, (steps + kStages - 1) / kStages);
    fit_stage(law, examples, first, end, steering);
  }
  return steering;
}

}  // namespace firmwatt
