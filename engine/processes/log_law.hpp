// What the parameters alone say of the generation, before any path is drawn.
#pragma once

#include "engine/processes/process.hpp"

namespace firmwatt {

/// The law of X(t) = ln(P(t) / P(0)), for any process.
class LogLaw {
 public:
  /// The parameters must be ones that GenerationTables accepts.
  explicit LogLaw(const Parameters& p);

  /// How many paths it takes to see those that make up the mean over time of P^power.
  [[nodiscard]] double paths_to_see_generation(double power) const;
  /// The same for the mean of (P[k + 1] / P[k])^power over a path's steps.
  [[nodiscard]] double paths_to_see_step(double power) const;

  /// The same for the hedge's gamma, which is large only near the demand.
  [[nodiscard]] double paths_to_see_gamma(double power) const;

  /// The expected time for which P is below `threshold`, in kW, by the normal approximation.
  [[nodiscard]] double hours_below(double threshold) const;

  [[nodiscard]] RareMove rare_move() const { return law_.rare_move; }

 private:
  /// Such a power has no long tail that a sample could miss.
  [[nodiscard]] bool is_bounded() const { return law_.hours_below != nullptr; }
  [[nodiscard]] double score_of_weighted(double power, double hours) const;

  Parameters p_;  ///< Without the returns.
  double dt_;
  ProcessLaw law_;
};

/// How many draws it takes to expect one that lies `score` standard deviations above the mean.
double draws_to_reach(double score);

}  // namespace firmwatt
