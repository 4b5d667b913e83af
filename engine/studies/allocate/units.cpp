#include "engine/studies/allocate/units.hpp"

#include <cmath>

#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/plants.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMostCorrelatedUnits = 4000;

void check_length(const std::string& flag, std::size_t given, std::size_t needed,
                  std::size_t units) {
  if (given != needed) {
    throw InputError(phrase("{} has {} values, but the {} units of --means need {}", flag, given,
                            units, needed));
  }
}

std::vector<double> equicorrelated(const std::vector<double>& variances, double correlation) {
  const std::size_t n = variances.size();
  if (n > kMostCorrelatedUnits) {
    throw InputError(phrase("--correlation: {} units are too many; at most {} can be correlated", n,
                            kMostCorrelatedUnits));
  }
  const double smallest_eigenvalue = 1 + static_cast<double>(n - 1) * correlation;
  if (smallest_eigenvalue < -1e-15) {
    throw InputError(
        phrase("--correlation: {} between {} units is not positive semidefinite (eigenvalue "
               "{:g}); give at least {}",
               correlation, n, smallest_eigenvalue, -1 / static_cast<double>(n - 1)));
  }
  std::vector<double> covariance(n * n);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) {
      covariance[i * n + j] =
          i == j ? variances[i] : correlation * (std::sqrt(variances[i]) * std::sqrt(variances[j]));
    }
  }
  return covariance;
}

bool has_units(const Parameters& p) {
  return !p.means.empty() || !p.variances.empty() || !p.covariance.empty();
}

}  // namespace

Parameters with_plants_as_units(Parameters p) {
  if (!has_plants(p)) return p;
  if (has_units(p)) {
    throw InputError(phrase(
        "the plants give the units' means and covariance; leave out --units, --means, --variances "
        "and --covariance, or else --plants and --plant-count"));
  }
  const Plants given = plants_of(p);
  const Plants plants = given.only(given.places(&Plant::supplies));
  p.names.clear();
  for (const Plant& plant : plants.list) {
    p.names.push_back(plant.name);
    p.means.push_back(plant.p0 * std::exp(plant.mu * p.horizon));
  }
  for (std::size_t i = 0; i < plants.size(); ++i) {
    for (std::size_t j = 0; j < plants.size(); ++j) {
      const double covariance =
          p.means[i] * p.means[j] * std::expm1(plants.covariance(i, j) * p.horizon);
      if (!(std::abs(covariance) <= 1e60 && p.means[i] <= 1e30)) {
        throw InputError(phrase(
            "with these plants and this --horizon, a mean or a variance overflows; give a shorter "
            "horizon"));
      }
      p.covariance.push_back(covariance);
    }
  }
  p.correlation = 0;
  p.plant_count = 1;
  p.plant_p0 = p.plant_mu = p.plant_sigma = {};
  return p;
}

Parameters with_default_units(Parameters parameters) {
  if (!has_units(parameters) && !has_plants(parameters)) {
    parameters.means = {20, 25, 30, 40};
    parameters.variances = {4, 9, 25, 64};
  }
  return parameters;
}

AllocationProblem allocation_problem(const Parameters& parameters) {
  const Parameters& p = parameters;
  const std::size_t n = p.means.size();
  if (n == 0) throw InputError(phrase("the units have no means; give --means or --units"));
  if (!p.names.empty()) check_length(phrase("--names"), p.names.size(), n, n);
  if (!p.weights.empty()) check_length(phrase("--weights"), p.weights.size(), n, n);
  if (p.covariance.empty() || !p.variances.empty())
    check_length(phrase("--variances"), p.variances.size(), n, n);
  AllocationProblem problem{p.means, p.variances, p.covariance, p.demand, p.form};
  if (p.covariance.empty()) {
    if (p.correlation != 0) problem.covariance = equicorrelated(p.variances, p.correlation);
    return problem;
  }

  check_length(phrase("--covariance"), p.covariance.size(), n * n, n);
  if (p.correlation != 0)
    throw InputError(
        phrase("--covariance already holds the correlations; leave out --correlation"));
  problem.variances.resize(n);
  for (std::size_t i = 0; i < n; ++i) {
    const double diagonal = p.covariance[i * n + i];
    // Tables are often rounded, so only a real disagreement is refused.
    if (!p.variances.empty() && std::abs(p.variances[i] - diagonal) > 0.02 * std::abs(diagonal)) {
      throw InputError(
          phrase("unit {} has variance {} but --covariance gives it {}; make them agree, or "
                 "give the covariance alone",
                 i + 1, p.variances[i], diagonal));
    }
    problem.variances[i] = diagonal;
  }
  return problem;
}

}  // namespace firmwatt
