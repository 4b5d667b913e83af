// Steering for a loss that is a sum of terms g(x, x') over a path's steps, from level x to x'.
// Weighting paths by 2^(θ · loss) then gives a Markov chain. With H(x) the mean of 2^(θ · the loss
// still to come), it draws each outcome in proportion to its chance times 2^(θ g) H(x'), and a
// backward recursion finds H (Asmussen and Glynn, "Stochastic Simulation", chapter VI).
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "engine/sampling/steering/steering.hpp"
#include "kernels/processor.hpp"

namespace firmwatt {

/// A policy that holds within a band lags behind a rise or a fall, and loses more if that goes on.
/// With the lag u from -1 to 1, a move m of the level adds rate * m to it, and loses loss * u * m.
struct Lag {
  double rate;
  double loss;
};

/// What a study loses in each step, as far as the levels at its two ends can tell.
struct StepLosses {
  /// Gives the loss of a move from `level` to each of `next`. No level is above the capacity's.
  std::function<void(std::size_t step, double level, std::span<const double> next, float* losses)>
      of_moves;
  /// The standard deviation of a step's move that the policy assumes, or 0 if it assumes none.
  /// The losses change most within the spread that this leaves around the demand.
  double believed_move = 0;
  std::function<Lag(std::size_t step, double level)> lag{};  ///< Null if there is none.
};

class ChainTilt {
 public:
  /// The law must outlive this. `spread` is a guess at the loss's standard deviation.
  ChainTilt(const StepLaw& law, const StepLosses& losses, kernels::Target target, double spread);

  /// Keeps the losses at levels beyond this normal score from being larger than those within it.
  /// Where they grow fast with the level, a few paths that go very far would take all the weight.
  void tame_beyond(double score);
  /// The loss that is passed with about this chance.
  double loss_with(double chance);
  /// Steers towards paths that lose about `loss`.
  Steering towards(double loss);

 private:
  /// Consecutive steps that are alike enough to share their tables.
  struct Stage {
    std::size_t first_step;
    std::size_t steps;
    Nodes nodes;
    // For each node and outcome: the loss, and the next stage's node that it leads near to.
    std::vector<float> losses{};
    std::vector<std::uint16_t> landings{};
    std::vector<Lag> lags{};  ///< For each node, or none.
  };

  void lay_out_stages(double believed_move);
  void tabulate(std::size_t index, const StepLosses& losses);
  /// Returns log2 H at the start. No step counts for more than it takes to reach
  /// `loss`, or a few huge moves would take all the weight. `steering` may be null.
  double solve(double theta, double loss, Steering* steering) const;
  /// Moves θ to where Chernoff's bound on the chance of `loss` is least, and returns log2 of that.
  /// The search starts with steps of this ratio.
  double tighten(double loss, double ratio);

  const StepLaw* law_;
  kernels::Target target_;
  std::vector<Stage> stages_;
  double spread_;
  double mean_ = 0;
  double theta_ = 0;  ///< The latest, from which the next search starts.
};

}  // namespace firmwatt
