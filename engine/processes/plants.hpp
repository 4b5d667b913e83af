// Several plants: dP[i] = μ[i] P[i] dt + σ[i] P[i] dW[i], with correlated W.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "firmwatt/parameters.hpp"

namespace firmwatt {

struct Plant {
  std::string name;
  double p0;
  double mu;
  double sigma;
  bool supplies = true;   ///< It counts in the generation.
  bool has_units = true;  ///< The hedge can exchange its units.

  [[nodiscard]] std::string_view role() const;
};

struct Plants {
  std::vector<Plant> list;
  std::vector<double> correlations;  ///< Row after row.

  [[nodiscard]] std::size_t size() const { return list.size(); }
  [[nodiscard]] double correlation(std::size_t i, std::size_t j) const {
    return correlations[i * size() + j];
  }
  /// Of two plants' logarithms, over one hour.
  [[nodiscard]] double covariance(std::size_t i, std::size_t j) const {
    return correlation(i, j) * list[i].sigma * list[j].sigma;
  }
  /// The places of the plants that supply, or that have units.
  [[nodiscard]] std::vector<std::size_t> places(bool Plant::*role) const;
  [[nodiscard]] Plants only(const std::vector<std::size_t>& kept) const;
  /// A vector for each plant, such that their dot products are the correlations.
  [[nodiscard]] std::vector<std::vector<double>> directions() const;
};

/// The plants as they are given, whole; without any, the one of p0, mu and sigma. Throws InputError
/// if the lists do not fit together, or the correlations are not those of any plants.
Plants plants_of(const Parameters& p);

/// The plants' generation that is the user's: each supplier's times its share in `weights`. A plant
/// with no share is left out.
Plants shared_plants(const Parameters& p);

/// The parameters as a study on paths works with them. The plants are in the lists, and p0, mu and
/// sigma are those of the one GBM that matches their sum at the start. A single plant leaves no
/// lists. Throws InputError for an option that does not extend to several plants.
Parameters pooled(Parameters p, const Plants& plants);
Parameters pooled(Parameters p);

/// Throws InputError, which names the option, if it is in use.
void refuse_with_plants(bool is_used, std::string_view option);

}  // namespace firmwatt
