// A trial of one steering on a few paths.
#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "engine/sampling/steering/contest.hpp"
#include "engine/sampling/steering/fitted_tilt.hpp"

namespace firmwatt {

class Pilot {
 public:
  struct Tail {
    double chance = 0;
    double effective_size = 0;
    std::size_t paths = 0;
  };

  Pilot(const TailFigure& figure, const Steering& steering, const TailAim& aim, std::size_t count,
        std::uint64_t seed);

  /// The paths that lose more than `loss`, as far as it takes to reach the chance `most`.
  [[nodiscard]] Tail beyond(double loss, double most = HUGE_VAL) const;
  /// A steering that misses one way to the tail cannot tell. But another then finds more of the
  /// tail than luck explains, either by its own error or by Markov's inequality.
  [[nodiscard]] bool is_refuted_by(const Pilot& other) const;
  /// The loss that so many paths exceed.
  [[nodiscard]] double ranked(std::size_t rank) const { return losses_[order[rank]]; }
  /// Appends up to `most` of the `leaders` paths that lose most, drawn by their weights. `steering`
  /// is the one that was tried.
  void add_examples(const Steering& steering, kernels::Target target, std::size_t leaders,
                    std::size_t most, std::vector<Example>& examples) const;

  std::vector<std::size_t> order;  ///< The paths, from the greatest loss down.
  Tail tail;                       ///< The one that is aimed at.
  double edge = 0;                 ///< Where it begins.
  double efficiency = 0;           ///< Its effective sample size, for each path.

 private:
  std::uint64_t seed_;
  std::vector<double> losses_;
  std::vector<double> weights_;
};

}  // namespace firmwatt
