// The tables from which steered paths draw their moves. Whatever they hold, each path's weight is
// the exact ratio of its two likelihoods, so their accuracy affects only the variance.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/sampling/steering/step_law.hpp"
#include "kernels/processor.hpp"

namespace firmwatt {

/// The levels that have tables of their own: dense at the centre, and ever further apart from it.
struct Nodes {
  double centre = 0;
  double unit = 1;       ///< The first eight nodes on each side lie within this.
  std::size_t half = 0;  ///< The nodes on each side.

  /// Enough of them to reach this far from the centre.
  static Nodes reaching(double centre, double unit, double reach);

  [[nodiscard]] std::size_t size() const { return 2 * half + 1; }
  [[nodiscard]] double level(std::size_t node) const;
  [[nodiscard]] std::size_t nearest(double level) const;
};

class Steering {
 public:
  /// The law must outlive this. Until stages are added, nothing can be drawn.
  explicit Steering(const StepLaw& law) : law_(&law), stage_of_(law.steps()) {}
  // The stages point into the tables, which a move leaves where they are.
  Steering(Steering&&) = default;
  Steering& operator=(Steering&&) = default;
  Steering(const Steering&) = delete;
  Steering& operator=(const Steering&) = delete;
  ~Steering() = default;

  /// Paths that follow the true law.
  static Steering none(const StepLaw& law);

  /// In so many steps from `first_step`, a path draws each outcome in proportion to its mass.
  /// `masses` has those of one node after another. `lags`, unless empty, has for each node the two
  /// numbers of SteeringStage::lags.
  void add_stage(std::size_t first_step, std::size_t steps, const Nodes& nodes,
                 std::span<const double> masses, std::span<const double> lags = {});

  /// Calls use(plan) with the generation of steered paths. The batch's weights go to `weights`.
  template <typename Use>
  void with_plan(const kernels::Batch& batch, double* weights, const Use& use) const {
    const kernels::SteeringPlan steering{stages_.data(),      stage_of_.data(),    law_->kinds(),
                                         law_->shifts.data(), law_->widths.data(), weights,
                                         batch.first};
    kernels::GenerationPlan<double> plan = law_->plan;
    plan.motion = kernels::Motion::kSteered;
    plan.steering = &steering;
    use(plan);
  }

  struct Path {
    double weight;
    std::vector<double> levels;  ///< At every grid point, before any cap.
  };
  /// The steered paths of this seed that have these indices, which ascend.
  [[nodiscard]] std::vector<Path> replay(kernels::Target target, std::uint64_t seed,
                                         std::span<const std::size_t> indices) const;
  /// The logarithm of the likelihood of these levels under this steering, over their true one.
  /// Moves of every kind must have a width.
  [[nodiscard]] double log_likelihood_ratio(std::span<const double> levels) const;

 private:
  const StepLaw* law_;
  std::vector<std::uint32_t> stage_of_;
  std::vector<kernels::SteeringStage> stages_;
  std::vector<std::vector<double>> tables_;
};

}  // namespace firmwatt
