// Several plants: their joint law, the value of their deficit, and units that only resemble them.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

#include "validation/checks/experiment.hpp"
#include "validation/reference/hedge_law.hpp"
#include "validation/reference/two_plant_pde.hpp"

namespace firmwatt::validation {
namespace {

/// The cosines between four directions in a plane and one outside it, so the matrix is singular.
Parameters five_plants(Parameters p) {
  constexpr std::array kAngles{0.0, 0.9, 2.2, 3.0, 0.4};
  constexpr std::array kInPlane{1.0, 1.0, 1.0, 1.0, 0.6};
  p.plant_p0 = {9, 7, 5, 12, 4};
  p.plant_mu = {0.1, -0.2, 0, 0.3, 0.05};
  p.plant_sigma = {0.3, 0.15, 0.5, 0.25, 0.4};
  p.plant_roles = {"both", "supply", "both", "units", "both"};
  for (std::size_t i = 0; i < kAngles.size(); ++i) {
    for (std::size_t j = 0; j < kAngles.size(); ++j) {
      p.plant_correlations.push_back(
          i == j ? 1 : kInPlane[i] * kInPlane[j] * std::cos(std::abs(kAngles[i] - kAngles[j])));
    }
  }
  return p;
}

/// The means and covariances of the plants' logarithms, over one step and over the horizon, and the
/// sum of those that supply.
std::vector<Finding> examine_joint_law(const Context& context) {
  // The steps fill more than a tile.
  Parameters p = five_plants(context.fixed_scenario(150, 2000));
  const std::vector<double> sums = context.subject.paths(p, context.execution);
  p.each_plant = true;
  const std::vector<double> power = context.subject.paths(p, context.execution);
  const std::size_t count = p.plant_p0.size();
  const std::size_t points = p.steps + 1;
  Finding covariance;
  Finding drift;
  for (const std::size_t span : {std::size_t{1}, std::size_t{p.steps}}) {
    const double hours = p.horizon * static_cast<double>(span) / static_cast<double>(p.steps);
    std::vector<std::vector<double>> scores(count);
    for (std::size_t row = 0; row < p.paths * count; ++row) {
      const std::size_t plant = row % count;
      const double sigma = p.plant_sigma[plant];
      const double centre = (p.plant_mu[plant] - sigma * sigma / 2) * hours;
      for (std::size_t at = row * points; at + span < (row + 1) * points; at += span) {
        scores[plant].push_back((std::log(power[at + span] / power[at]) - centre) /
                                (sigma * std::sqrt(hours)));
      }
    }
    const auto n = static_cast<double>(scores[0].size());
    for (std::size_t i = 0; i < count; ++i) {
      drift.keep_worst(std::accumulate(scores[i].begin(), scores[i].end(), 0.0) / n, 0,
                       context.z(2 * count) / std::sqrt(n));
      for (std::size_t j = 0; j <= i; ++j) {
        const double correlation = p.plant_correlations[i * count + j];
        covariance.keep_worst(
            std::inner_product(scores[i].begin(), scores[i].end(), scores[j].begin(), 0.0) / n,
            correlation,
            context.z(count * (count + 1)) * std::sqrt((1 + correlation * correlation) / n));
      }
    }
  }
  Finding total;
  for (std::size_t at = 0; at < sums.size(); ++at) {
    double supplied = 0;
    for (std::size_t plant = 0; plant < count; ++plant) {
      if (p.plant_roles[plant] != "units")
        supplied += power[(at / points * count + plant) * points + at % points];
    }
    total.keep_worst(sums[at] / supplied, 1, context.rounding());
  }
  return {covariance, drift, total};
}

std::vector<Finding> compare_two_plants_with_grid(const Context& context) {
  // The policy is an approximation, so its holdings are only near the gradient.
  constexpr double kUnitsTolerance = 0.02;
  constexpr int kCoarseCellsPerWidth = 6;
  Finding value;
  Finding units;
  for (const double correlation : {-0.5, 0.6}) {
    Parameters p = context.fixed_scenario(1, 1);
    p.plant_p0 = {14, 11};
    p.plant_mu = {0.1, 0};
    p.plant_sigma = {0.25, 0.4};
    p.correlation = correlation;
    const double root = std::sqrt(p.horizon);
    const TwoPlants plants{{p.plant_p0[0] / p.demand, p.plant_p0[1] / p.demand},
                           {p.plant_sigma[0] * root, p.plant_sigma[1] * root},
                           correlation};
    const TwoPlantSolution coarse = solve_two_plant_pde(plants, kCoarseCellsPerWidth);
    const TwoPlantSolution fine = solve_two_plant_pde(plants, 2 * kCoarseCellsPerWidth);
    // Richardson's extrapolation. What it leaves is a small part of its own correction.
    const double correction = (fine.value - coarse.value) / 3;
    const HedgeResult result = context.subject.hedge(p, context.one_thread());
    value.keep_worst(result.initial.portfolio, p.demand * (fine.value + correction),
                     p.demand * (1e-4 * fine.value + std::abs(correction) / 10));
    for (std::size_t i = 0; i < 2; ++i)
      units.keep_worst(result.plants.at(i).generation_units, fine.units[i], kUnitsTolerance);
  }
  return {value, units};
}

/// Without drift no policy gains on average, so the portfolio must start at the mean deficit.
std::vector<Finding> driftless_plants(const Context& context) {
  Parameters p = five_plants(context.fixed_scenario(24, 20'000));
  std::ranges::fill(p.plant_mu, 0);
  const Estimate mean = context.subject.hedge(p, context.execution).error.mean;
  return {{reported(mean.value), 0, context.z() * reported(mean.std_error)}};
}

/// The twin is the second of two plants, so plain arithmetic can follow the very same paths.
std::vector<Finding> replay_twin(const Context& context) {
  Parameters p = context.fixed_scenario(40, 500);
  Parameters pair = p;
  pair.plant_p0.assign(2, p.p0);
  pair.plant_mu.assign(2, p.mu);
  pair.plant_sigma.assign(2, p.sigma);
  pair.each_plant = true;
  p.unit_correlation = pair.correlation = 0.9;
  const std::vector<double> power = context.subject.paths(pair, context.one_thread());
  const HedgeResult result = context.subject.hedge(p, context.one_thread());
  const double step_width = p.sigma * std::sqrt(p.horizon / static_cast<double>(p.steps));
  Sample errors;
  for (std::size_t path = 0; path < p.paths; ++path) {
    const double* plant = &power[2 * path * (p.steps + 1)];
    const double* twin = plant + p.steps + 1;
    double portfolio = result.initial.portfolio;
    for (std::size_t k = 0; k < p.steps; ++k) {
      const double units = plain_units(p, plant[k], step_width * std::sqrt(p.steps - k));
      portfolio += p.unit_correlation * units * plant[k] * (twin[k + 1] / twin[k] - 1);
    }
    errors.add(portfolio - amount_due(p, plant[p.steps]));
  }
  const double tolerance = p.demand * std::max(10 * context.rounding(), 1e-9);
  Finding worst{reported(result.error.mean.value), errors.mean(), tolerance};
  worst.keep_worst(reported(result.error.std.value), std::sqrt(errors.variance()), tolerance);
  return {worst};
}

}  // namespace

std::vector<Experiment> plant_experiments() {
  return {{{"plants.covariance", "plants.drift", "plants.sum"}, examine_joint_law},
          {{"plants.value", "plants.units"}, compare_two_plants_with_grid},
          {{"plants.driftless_mean"}, driftless_plants},
          {{"plants.unit_correlation"}, replay_twin}};
}

}  // namespace firmwatt::validation
