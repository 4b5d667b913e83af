// Everything that is simulated to reproduce the paper. The figures and verdicts only read it.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "engine/statistics/sketch.hpp"
#include "engine/studies/hedge/closed_forms.hpp"
#include "firmwatt/results.hpp"

namespace firmwatt {

/// The deadlines, in hours, that the paper compares.
inline constexpr std::array kPaperHorizons{3.0, 4.0, 5.0};
inline constexpr double kNineNines = 0.999999999;
inline constexpr double kLooseUnitCorrelation = 0.9;
inline constexpr std::uint64_t kPooledSites = 3;

/// One path under both policies. A decision has one value fewer than there are times.
struct Replay {
  std::uint64_t path = 0;
  std::vector<double> time;
  std::vector<double> generation;
  std::vector<double> portfolio;
  std::vector<double> generation_units;
  std::vector<double> hedge_blocks;
  std::vector<double> reserve_blocks;
  std::vector<double> steps_left;  ///< In the reserve's current interval.
};

/// A study's result at one value of the parameter that is varied.
template <typename Result>
struct Swept {
  double at;
  Result result;
};

struct Measurements {
  Parameters scenario;
  HedgeResult hedge;
  // Each of these leaves the scenario in one way.
  HedgeResult static_hedge;
  HedgeResult loose_units;   ///< With kLooseUnitCorrelation.
  HedgeResult pooled_sites;  ///< kPooledSites independent sites, each like the scenario's.
  ReserveResult reserve;
  std::vector<Replay> replays;
  std::vector<Sketch::Bin> errors;               ///< In units of the demand.
  std::vector<Swept<HedgeResult>> far_by_steps;  ///< By importance sampling, at kNineNines.
  std::vector<Swept<HedgeResult>> deficit_by_steps;
  std::vector<Swept<HedgeResult>> full_by_steps;
  std::vector<Swept<ReserveResult>> reserve_by_tolerance;
  std::vector<Swept<AllocateResult>> allocation_by_demand;
  std::vector<Swept<AllocateResult>> frontier;  ///< Solved only, at many more demands.
};

Measurements measure_paper(const Parameters& scenario, const Execution& execution);

/// Theorem 1 at one step of a path, for a deadline that the step has not passed.
Holding holding_for_deadline(const Parameters& scenario, const Replay& replay, std::size_t step,
                             double deadline);

/// The p in spread ∝ steps^−p, between the two fastest rates of rebalancing.
Estimate convergence_order(const std::vector<Swept<HedgeResult>>& by_steps);

/// The estimate's value. Throws std::runtime_error if the sample did not define one.
double value_of(const Estimate& estimate);

}  // namespace firmwatt
