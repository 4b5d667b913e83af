// A goal such as a price: "900*scale + 500*generators*generator_power + 1.2*fuel_used".
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "firmwatt/results.hpp"

namespace firmwatt {

/// A number times the product of some parameters and figures.
struct WeightedTerm {
  double weight = 1;
  std::vector<std::string> names{};
};

using NameTest = std::function<bool(const std::string&)>;

/// Throws InputError unless the text is such terms, with + or - between them. `is_name` tells a
/// minus between two names from a hyphen within one.
std::vector<WeightedTerm> parse_weighted_sum(const std::string& text, const NameTest& is_name);

/// Figures of one run may err together, so their errors and their intervals add up. That is exact
/// for one figure, and errs on the safe side for more. Throws InputError if a term multiplies two
/// figures that have errors, or if the sum overflows.
Estimate weighted_sum(const std::vector<WeightedTerm>& terms,
                      const std::function<Estimate(const std::string&)>& value_of);

}  // namespace firmwatt
