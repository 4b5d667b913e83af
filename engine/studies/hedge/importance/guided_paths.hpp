// Importance sampling for a hedge of few steps, where a rare shortfall comes from one or two large
// moves, up or down and at any step. No single normal law covers all of those, so each draw comes
// from a table of its own for the state that the path is in.
#pragma once

#include <span>
#include <vector>

#include "engine/studies/hedge/importance/hedge_steps.hpp"

namespace firmwatt {

class GuidedPaths {
 public:
  /// The tables take 0.8 MB and a few milliseconds for each step.
  static constexpr std::size_t kMostSteps = 8;
  /// Draws stop at 12 standard deviations, which leaves out chances below this.
  static constexpr double kLeastChance = 1e-28;

  /// Aims at an error below -`shortfall`, in units of the demand.
  GuidedPaths(const Parameters& p, double shortfall);

  /// An unbiased estimate of the chance of that, from one path. It takes a uniform number in [0, 1)
  /// for each step.
  [[nodiscard]] double weight(std::span<const double> uniforms) const;

 private:
  /// A path's state. Its margin is how much more it can lose, against the closed form's portfolio,
  /// before it ends short.
  struct State {
    double log_power;
    double margin;
  };
  /// What the closed form holds at a step and a log power.
  struct Position {
    double log_power;
    double power;
    double portfolio;
    double sold;  ///< Generation units.

    /// What the margin gains by the move to `next`.
    [[nodiscard]] double gain(const Position& next) const {
      return portfolio - sold * (next.power - power) - next.portfolio;
    }
  };
  /// Where a state lies among the nodes of a step's grid.
  struct Place {
    std::size_t row;
    std::size_t margin;
    double row_share;
    double margin_share;
  };

  [[nodiscard]] double log_reach(std::size_t step) const;
  [[nodiscard]] State node(std::size_t step, std::size_t row, std::size_t margin) const;
  [[nodiscard]] Place place_of(std::size_t step, State state) const;
  [[nodiscard]] Position position(std::size_t step, double log_power) const;
  /// The chance of ending short, once the draws of all the tables are made.
  [[nodiscard]] double final_chance(const Position& held, double margin) const;
  /// Fills the step's tables. `log_chances` holds those of the next step's nodes, and then its own.
  void tabulate(std::size_t step, std::vector<double>& log_chances);

  HedgeSteps hedge_;
  double shortfall_;
  double margin_scale_;
  Position first_;
  /// For each step, each cell between nodes and each bin of draws: the chance of that bin or a
  /// lower one.
  std::vector<std::vector<float>> cumulative_;
};

}  // namespace firmwatt
