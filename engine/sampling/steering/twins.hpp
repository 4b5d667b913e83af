// Importance sampling of a far tail. Each path of a run gets a *twin*, which is steered towards the
// tail and carries a weight that undoes the bias. The run's own paths stay as they are.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "engine/sampling/steering/contest.hpp"

namespace firmwatt {

/// Why twins cannot be steered in this process, or nothing if they can.
std::optional<std::string> why_no_twins(const Parameters& p);

class Twins {
 public:
  /// Tries ways of steering on paths of a fixed seed, and keeps the best. Throws InputError with
  /// why_no_twins.
  Twins(const Parameters& p, kernels::Target target, TailFigure figure, TailAim aim);

  /// The figure and the weight of the twin of each path of the batch.
  void operator()(kernels::Batch batch, double* values, double* weights) const;

 private:
  /// Gives the promising ones among these paths of one steering the weights of the mixture of all.
  void weigh_as_mixed(const Steering& steering, kernels::Batch batch, const double* values,
                      double* weights) const;

  kernels::Target target_;
  TailFigure figure_;
  std::unique_ptr<StepLaw> law_;
  BestSteering best_;
};

}  // namespace firmwatt
