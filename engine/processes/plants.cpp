#include "engine/processes/plants.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "engine/parameters/quoting.hpp"
#include "engine/parameters/settings.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/solver/factor.hpp"
#include "firmwatt/errors.hpp"
#include "kernels/plans.hpp"

namespace firmwatt {
namespace {

std::string correlations_name() { return phrase("--correlations: the matrix"); }

void check_plant_list(std::string_view name, std::size_t given, std::size_t plants) {
  if (given == plants) return;
  throw InputError(fmt::format("{}: it has {} values for {} plants; give one for each", spelt(name),
                               given, plants));
}

void take_role(const std::string& role, Plant& plant) {
  if (role != "both" && role != "supply" && role != "units") {
    throw InputError(fmt::format("plant {}: there is no role {}; give both, supply or units",
                                 quote_cell(plant.name), quote_cell(role)));
  }
  plant.supplies = role != "units";
  plant.has_units = role != "supply";
}

std::vector<Plant> listed_plants(const Parameters& p) {
  const std::size_t listed = std::max({p.plant_p0.size(), p.plant_mu.size(), p.plant_sigma.size()});
  if (listed > 0) {
    if (p.plant_count > 1)
      throw InputError(
          phrase("--plant-count: the plants are listed already; leave out one of the two"));
    check_plant_list("plant_p0", p.plant_p0.size(), listed);
    check_plant_list("plant_mu", p.plant_mu.size(), listed);
    check_plant_list("plant_sigma", p.plant_sigma.size(), listed);
  }
  const std::size_t count = listed > 0 ? listed : p.plant_count;
  if (!p.plant_names.empty()) check_plant_list("plant_names", p.plant_names.size(), count);
  if (!p.plant_roles.empty()) check_plant_list("plant_roles", p.plant_roles.size(), count);
  std::vector<Plant> plants;
  for (std::size_t i = 0; i < count; ++i) {
    const std::string name = p.plant_names.empty() ? std::to_string(i + 1) : p.plant_names[i];
    if (name.empty() || std::ranges::count(plants, name, &Plant::name) > 0) {
      throw InputError(fmt::format("plant {} has the name {}; give each plant a name of its own",
                                   i + 1, quote_cell(name)));
    }
    plants.push_back(listed > 0 ? Plant{name, p.plant_p0[i], p.plant_mu[i], p.plant_sigma[i]}
                                : Plant{name, p.p0, p.mu, p.sigma});
    if (!p.plant_roles.empty()) take_role(p.plant_roles[i], plants.back());
  }
  const auto suppliers = std::ranges::count(plants, true, &Plant::supplies);
  if (suppliers == 0) {
    throw InputError(
        "no plant supplies, as each has the role units; give at least one the role both or supply");
  }
  for (Plant& plant : plants) plant.p0 /= listed > 0 ? 1 : static_cast<double>(suppliers);
  return plants;
}

std::vector<double> equal_correlations(double correlation, std::size_t count) {
  if (1 + static_cast<double>(count - 1) * correlation < -1e-15) {
    throw InputError(phrase(
        "--correlation: {} plants cannot all have the correlation {} with each other, as that "
        "matrix is not positive semidefinite; give at least {}",
        count, correlation, -1 / static_cast<double>(count - 1)));
  }
  std::vector<double> matrix(count * count, correlation);
  for (std::size_t i = 0; i < count; ++i) matrix[i * count + i] = 1;
  return matrix;
}

std::vector<double> given_correlations(const Parameters& p, const std::vector<Plant>& plants) {
  constexpr double kRounding = 1e-9;
  const std::size_t count = plants.size();
  if (p.correlation != 0)
    throw InputError(
        phrase("--correlation: the plants have their --correlations; leave out one of the two"));
  if (p.plant_correlations.size() != count * count) {
    throw InputError(fmt::format("{} has {} entries, but {} plants need {}", correlations_name(),
                                 p.plant_correlations.size(), count, count * count));
  }
  std::vector<double> matrix = p.plant_correlations;
  for (std::size_t at = 0; at < matrix.size(); ++at) {
    const std::string& row = plants[at / count].name;
    const bool is_own = at / count == at % count;
    if (is_own && std::abs(matrix[at] - 1) > kRounding) {
      throw InputError(
          fmt::format("{} has {} on its diagonal, for plant {}; a plant's correlation "
                      "with itself is 1",
                      correlations_name(), matrix[at], quote_cell(row)));
    }
    if (std::abs(matrix[at]) > 1 + kRounding) {
      throw InputError(fmt::format("{} has {} for the plants {} and {}; give a number from -1 to 1",
                                   correlations_name(), matrix[at], quote_cell(row),
                                   quote_cell(plants[at % count].name)));
    }
    matrix[at] = is_own ? 1 : std::clamp(matrix[at], -1.0, 1.0);
  }
  factor_covariance(matrix, count, correlations_name());
  return symmetrized(matrix, count, correlations_name());
}

/// Sets p0, mu and sigma to those of the suppliers' sum at the start.
void match_sum(const Plants& plants, Parameters& p) {
  const std::vector<std::size_t> suppliers = plants.places(&Plant::supplies);
  long double total = 0;
  for (const std::size_t i : suppliers) total += plants.list[i].p0;
  long double drift = 0;
  long double variance = 0;
  for (const std::size_t i : suppliers) {
    const long double share = plants.list[i].p0 / total;
    drift += share * plants.list[i].mu;
    for (const std::size_t j : suppliers)
      variance += share * (plants.list[j].p0 / total) * plants.covariance(i, j);
  }
  p.p0 = static_cast<double>(total);
  p.mu = static_cast<double>(drift);
  p.sigma = suppliers.size() == 1 ? plants.list[suppliers[0]].sigma
                                  : static_cast<double>(std::sqrt(std::fmax(variance, 0.0L)));
}

}  // namespace

std::string_view Plant::role() const {
  if (!supplies) return "units";
  return has_units ? "both" : "supply";
}

std::vector<std::size_t> Plants::places(bool Plant::*role) const {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < size(); ++i) {
    if (list[i].*role) found.push_back(i);
  }
  return found;
}

Plants Plants::only(const std::vector<std::size_t>& kept) const {
  Plants some;
  for (const std::size_t i : kept) {
    some.list.push_back(list[i]);
    for (const std::size_t j : kept) some.correlations.push_back(correlation(i, j));
  }
  return some;
}

std::vector<std::vector<double>> Plants::directions() const {
  const CovarianceFactor factor = factor_covariance(correlations, size(), correlations_name());
  std::vector<std::vector<double>> rows(size());
  for (std::size_t row = 0; row < size(); ++row) {
    const double* first = &factor.rows[row * factor.rank];
    rows[factor.order[row]].assign(first, first + factor.rank);
  }
  return rows;
}

Plants plants_of(const Parameters& p) {
  if (!has_plants(p)) return {{{"1", p.p0, p.mu, p.sigma}}, {1}};
  Plants plants{listed_plants(p), {}};
  plants.correlations = p.plant_correlations.empty()
                            ? equal_correlations(p.correlation, plants.size())
                            : given_correlations(p, plants.list);
  return plants;
}

Plants shared_plants(const Parameters& p) {
  if (p.plant_p0.size() > kernels::kMostPlants) {
    throw InputError(phrase("--plants: {} plants are too many; give at most {}", p.plant_p0.size(),
                            kernels::kMostPlants));
  }
  Plants plants = plants_of(p);
  if (!has_plants(p) || p.weights.empty()) return plants;
  const std::size_t suppliers = plants.places(&Plant::supplies).size();
  if (p.weights.size() != suppliers) {
    throw InputError(
        phrase("--weights: it has {} values, and {} plants supply; give a share of each",
               p.weights.size(), suppliers));
  }
  // A solver's 0 can be a rounding error to either side.
  const double least = 1e-12 * std::ranges::max(p.weights);
  if (!(least > 0) || std::ranges::min(p.weights) < -least)
    throw InputError(
        phrase("--weights: no share of a plant can be negative, and one must be above 0"));
  std::vector<std::size_t> kept;
  const double* weight = p.weights.data();
  for (std::size_t i = 0; i < plants.size(); ++i) {
    Plant& plant = plants.list[i];
    const double share = plant.supplies ? *weight++ : 1;
    plant.p0 *= share;
    if (!plant.supplies || share > least) kept.push_back(i);
  }
  return plants.only(kept);
}

Parameters pooled(Parameters p, const Plants& plants) {
  match_sum(plants, p);
  p.plant_count = 1;
  p.correlation = 0;
  p.plant_names = p.plant_roles = {};
  p.weights = p.plant_p0 = p.plant_mu = p.plant_sigma = p.plant_correlations = {};
  if (plants.size() == 1 && plants.list[0].has_units) return p;
  refuse_with_plants(p.process != Process::kGbm, phrase("--process ") + process_name(p.process));
  refuse_with_plants(p.capacity.has_value(), phrase("--capacity"));
  refuse_with_plants(p.sampler == Sampler::kSobol, phrase("--sampler sobol"));
  refuse_with_plants(p.control_variates, phrase("--control-variates"));
  for (const Plant& plant : plants.list) {
    p.plant_names.push_back(plant.name);
    p.plant_p0.push_back(plant.p0);
    p.plant_mu.push_back(plant.mu);
    p.plant_sigma.push_back(plant.sigma);
    p.plant_roles.emplace_back(plant.role());
  }
  p.plant_correlations = plants.correlations;
  return p;
}

Parameters pooled(Parameters p) {
  if (!has_plants(p)) return p;
  if (p.believed) p.believed = std::make_shared<const Parameters>(pooled(*p.believed));
  const Plants plants = shared_plants(p);
  return pooled(std::move(p), plants);
}

void refuse_with_plants(bool is_used, std::string_view option) {
  if (!is_used) return;
  throw InputError(fmt::format(
      "{}: it does not extend to several plants, nor to units that do not follow their plant; "
      "leave it out, or run one plant",
      option));
}

}  // namespace firmwatt
