#include "engine/solver/optimum.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/solver/dense.hpp"

namespace firmwatt {

std::vector<double> unit_scales(const AllocationProblem& problem) {
  double least = 0;
  for (const double variance : problem.variances) {
    if (variance > 0 && (least == 0 || variance < least)) least = variance;
  }
  if (least == 0) least = 1;
  std::vector<double> scales = problem.variances;
  for (double& scale : scales) scale = std::sqrt(std::max(scale, least));
  return scales;
}

Allocation certify_optimum(const AllocationProblem& problem, Optimum optimum) {
  const std::size_t n = problem.means.size();
  const bool budget = problem.form == Form::kBudget;
  const std::vector<double> scales = unit_scales(problem);
  Allocation result;
  result.weights = std::move(optimum.weights);
  const std::vector<double>& weights = result.weights;

  std::vector<double> gradient(n);
  std::vector<double> outputs(n);
  double output_scale = std::abs(problem.demand);
  for (std::size_t i = 0; i < n; ++i) {
    gradient[i] = problem.covariance.empty()
                      ? problem.variances[i] * weights[i]
                      : dot_product(&problem.covariance[i * n], weights.data(), n);
    outputs[i] = problem.means[i] * weights[i];
    output_scale += std::abs(outputs[i]);
  }
  result.mean = compensated_sum(outputs);
  result.variance = std::max(0.0, dot_product(gradient.data(), weights.data(), n));
  const double surplus = output_scale > 0 ? (result.mean - problem.demand) / output_scale : 0;

  Multipliers& multipliers = result.multipliers;
  const double price = multipliers.demand = std::max(0.0, optimum.demand_multiplier);
  multipliers.budget = budget ? result.variance - price * problem.demand : 0;
  multipliers.lower.assign(n, 0);
  multipliers.upper.assign(n, 0);
  result.critical = price > 0 || surplus <= 1e-14;

  double residual = price > 0 ? std::abs(surplus) : std::max(0.0, -surplus);
  if (budget) residual = std::max(residual, std::abs(compensated_sum(weights) - 1));
  const double spread = dot_product(scales.data(), weights.data(), n);
  for (std::size_t i = 0; i < n; ++i) {
    // Measuring the means from the demand avoids cancellation when they are nearly equal.
    const double pull = price * (problem.means[i] - (budget ? problem.demand : 0));
    const double slope = gradient[i] - pull - (budget ? result.variance : 0);
    if (weights[i] == 0 && slope >= 0) {
      multipliers.lower[i] = slope;
    } else if (!budget && weights[i] == 1 && slope < 0) {
      multipliers.upper[i] = -slope;
    } else if (slope != 0) {
      const double scale = (scales[i] + (budget ? spread : 0)) * spread + std::abs(pull);
      residual = std::max(residual, std::abs(slope) / scale);
    }
  }
  result.kkt_residual = residual;
  return result;
}

}  // namespace firmwatt
