#include "commands/flags/plant_flags.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <string>
#include <utility>
#include <vector>

#include "commands/flags/case_flags.hpp"
#include "commands/flags/table_flags.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/plants.hpp"
#include "firmwatt/errors.hpp"
#include "io/config/parse_json.hpp"
#include "io/table/plants.hpp"
#include "io/table/text_file.hpp"
#include "io/table/unit_tables.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {
namespace {

/// Correlations close to a singular matrix are often made indefinite by their rounding.
void adopt_correlations(std::vector<double> matrix, std::size_t count, const WrittenDigits& digits,
                        Request& request) {
  std::vector<double> moved = matrix;
  bool has_unit_diagonal = true;
  for (std::size_t i = 0; i < count; ++i) has_unit_diagonal &= matrix[i * count + i] == 1;
  if (has_unit_diagonal && std::ranges::max(matrix) <= 1 && std::ranges::min(matrix) >= -1 &&
      undo_indefinite_rounding(moved, count, digits)) {
    double largest = 0;
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t j = 0; j < count; ++j) {
        const double entry =
            moved[i * count + j] / std::sqrt(moved[i * count + i] * moved[j * count + j]);
        largest = std::max(largest, std::abs(entry - std::exchange(matrix[i * count + j], entry)));
      }
    }
    warn(request,
         fmt::format("the correlations are indefinite only by the rounding of their "
                     "digits, and are moved to valid ones; none changes by more than {:.2g}",
                     largest));
  }
  request.parameters.plant_correlations = std::move(matrix);
}

void adopt_plants(const std::string& path, Request& request) {
  Parameters& p = request.parameters;
  if (request.typed(&Parameters::plant_count) || request.typed(&Parameters::plant_p0) ||
      request.typed(&Parameters::plant_mu) || request.typed(&Parameters::plant_sigma)) {
    throw InputError(phrase(
        "--plants already lists the plants; leave out --plant-count, --plant-p0, --plant-mu and "
        "--plant-sigma"));
  }
  PlantTable table = requested_table(request, path, read_plants);
  const bool types_names = request.typed(&Parameters::plant_names);
  if (types_names && !table.names.empty() && p.plant_names != table.names)
    throw InputError(phrase("--plants already names the plants; leave out --plant-names"));
  // What a config says of other plants does not hold for these.
  if (!p.plant_p0.empty() && p.plant_names != table.names) {
    if (!request.typed(&Parameters::plant_correlations)) p.plant_correlations.clear();
    if (!request.typed(&Parameters::plant_roles)) p.plant_roles.clear();
    if (!request.typed(&Parameters::weights)) p.weights.clear();
    if (!types_names) p.plant_names.clear();
  }
  p.plant_count = 1;
  if (!table.names.empty()) p.plant_names = std::move(table.names);
  if (!table.roles.empty() && !request.typed(&Parameters::plant_roles))
    p.plant_roles = std::move(table.roles);
  p.plant_p0 = std::move(table.p0);
  p.plant_mu = std::move(table.mu);
  p.plant_sigma = std::move(table.sigma);
  if (!table.correlations.empty() && !request.typed(&Parameters::plant_correlations))
    adopt_correlations(std::move(table.correlations), p.plant_p0.size(), table.digits, request);
}

void read_correlations(const std::string& path, Request& request) {
  Parameters& p = request.parameters;
  const std::size_t count = std::max<std::size_t>(p.plant_p0.size(), p.plant_count);
  CovarianceTable table = read_covariance(path, p.plant_names, count, table_options(request, path));
  if (!table.unmatched_names.empty()) {
    if (!p.plant_p0.empty()) {
      throw InputError(
          phrase("{} has names, and the plants have none to match them to; give them a column "
                 "'name', or --plant-names",
                 path));
    }
    // Equal plants can stand in any order.
    p.plant_names = std::move(table.unmatched_names);
  }
  adopt_correlations(std::move(table.values), count, table.digits, request);
}

void load_correlations(Request& request) {
  Parameters& p = request.parameters;
  const bool has_common =
      request.typed(&Parameters::correlation) || has_axis(request, "correlation");
  const bool has_list = request.typed(&Parameters::plant_correlations);
  if (request.tables.correlations.typed() && (has_common || has_list)) {
    throw InputError(phrase("--correlations already holds the correlations; leave out {}",
                            spelt(has_common ? "correlation" : "plant_correlations")));
  }
  if (has_common) {
    if (!has_list) p.plant_correlations.clear();
    return;
  }
  if (request.tables.correlations.given() && !has_list)
    read_correlations(*request.tables.correlations, request);
  if (!p.plant_correlations.empty()) p.correlation = 0;
}

/// The names of the plants or units that an allocation has weights for. Empty if they have none.
std::vector<std::string> weighted_names(const Json& parameters) {
  const auto list = [&](const char* key) {
    std::vector<std::string> words;
    for (const Json& word : parameters.contains(key) ? parameters[key] : Json()) {
      if (word.is_string()) words.push_back(word.get<std::string>());
    }
    return words;
  };
  const std::vector<std::string> plants = list("plant_names");
  const std::vector<std::string> roles = list("plant_roles");
  if (plants.empty()) return list("names");
  std::vector<std::string> suppliers;
  for (std::size_t i = 0; i < plants.size(); ++i) {
    if (i >= roles.size() || roles[i] != "units") suppliers.push_back(plants[i]);
  }
  return suppliers;
}

std::vector<double> allocated_weights(const std::string& path, const Parameters& p) {
  const Json result = parse_json(read_text_file(path), path);
  const auto at = [&](const char* pointer) {
    const Json::json_pointer place(pointer);
    return result.contains(place) ? result[place] : Json();
  };
  const Json weights = at("/results/weights");
  if (at("/study") != "allocate" || !weights.is_array() ||
      !std::all_of(weights.begin(), weights.end(), [](const Json& x) { return x.is_number(); })) {
    throw InputError(phrase(
        "--weights-from: {} holds no weights; give what allocate writes with --output FILE.json",
        path));
  }
  const std::vector<std::string> names = weighted_names(at("/parameters"));
  std::vector<std::string> suppliers;
  for (const Plant& plant : plants_of(p).list) {
    if (plant.supplies) suppliers.push_back(plant.name);
  }
  const bool are_equal = p.plant_p0.empty() && p.plant_names.empty();
  if (names.size() != weights.size() || (are_equal && names.size() == suppliers.size()))
    return weights.get<std::vector<double>>();
  if (!std::ranges::is_permutation(names, suppliers)) {
    const auto quoted = [](const std::vector<std::string>& all) {
      return quoted_names(
          all.size(), 5, [&](std::size_t i) -> auto& { return all[i]; });
    };
    throw InputError(phrase(
        "--weights-from: {} is for {}, and not for the plants {}; run allocate on these plants",
        path, quoted(names), quoted(suppliers)));
  }
  std::vector<double> matched;
  matched.reserve(suppliers.size());
  for (const std::string& name : suppliers)
    matched.push_back(weights[std::ranges::find(names, name) - names.begin()].get<double>());
  return matched;
}

}  // namespace

void take_plant_flags(Request& request, unsigned studies) {
  request.take(request.tables.plants, request.tables.correlations, request.file);
  if ((studies & kGeneration) != 0) request.take(request.tables.weights_from);
}

void load_plants(Request& request) {
  Parameters& p = request.parameters;
  const TableFlags& tables = request.tables;
  const bool types_count = request.typed(&Parameters::plant_count);
  if (tables.plants.given() && (tables.plants.typed() || !types_count)) {
    adopt_plants(*tables.plants, request);
  } else if (types_count && !p.plant_p0.empty() && !request.typed(&Parameters::plant_p0)) {
    p.plant_p0 = p.plant_mu = p.plant_sigma = p.plant_correlations = {};
    p.plant_names = p.plant_roles = {};
  }
  if (!has_plants(p)) {
    for (const Flag* flag : {&tables.correlations, &tables.weights_from}) {
      if (!flag->typed()) continue;
      throw InputError(
          phrase("{} is for several plants; give --plants or --plant-count", spelt(flag->name)));
    }
    return;
  }
  load_correlations(request);
  if ((request.studies & kGeneration) == 0) return;
  const bool states_weights = request.typed(&Parameters::weights) || has_axis(request, "weights");
  if (tables.weights_from.typed() && states_weights)
    throw InputError(phrase("--weights-from already gives the weights; leave out --weights"));
  if (tables.weights_from.given() && !states_weights)
    p.weights = allocated_weights(*tables.weights_from, p);
}

}  // namespace firmwatt
