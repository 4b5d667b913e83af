// Finds a steering for a figure's far tail, by trying several on a few paths of a fixed seed.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "engine/sampling/steering/loss_chain.hpp"

namespace firmwatt {

/// How near the sum of the steps' losses is to the loss. It decides which steerings are tried.
enum class Modelled : std::uint8_t { kWell, kRoughly, kPoorly };

/// A study's figure, whose low values are its losses.
struct TailFigure {
  /// Runs the study on a batch of paths of this generation, and gives the figure of each.
  std::function<void(const kernels::GenerationPlan<double>&, kernels::Batch, double* values)> run;
  StepLosses losses;
  Modelled modelled;

  /// `weights` has room for whole vectors.
  void run_steered(const Steering& steering, kernels::Batch batch, double* values,
                   double* weights) const {
    steering.with_plan(batch, weights, [&](const auto& plan) { run(plan, batch, values); });
  }
};

/// The tail of a given chance, or that beyond a given loss.
struct TailAim {
  std::optional<double> chance{};
  std::optional<double> loss{};
};

struct BestSteering {
  /// More than one where none is good alone.
  std::vector<Steering> steerings;
  /// Each steering gives so many *candidates* for a twin. There are several where few steered paths
  /// come near the tail, or their weights are uneven.
  std::size_t candidates = 1;
  double promising = 0;  ///< The loss from which a candidate is preferred.
  double chance = 0;     ///< That of the tail, roughly. It is about the weight of a path there.
};

/// The law must outlive the result.
BestSteering best_steering(const StepLaw& law, kernels::Target target, const TailFigure& figure,
                           const TailAim& aim);

}  // namespace firmwatt
