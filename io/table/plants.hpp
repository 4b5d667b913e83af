// The table that --plants names.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/table/rounded_covariance.hpp"
#include "io/table/table.hpp"

namespace firmwatt {

/// A table of plants may hold their correlations, in a column of this title and each plant's name.
inline constexpr std::string_view kCorrelationTitle = "correlation with ";

struct PlantTable {
  std::vector<std::string> names;  ///< Empty if it has no such column, as are the roles.
  std::vector<std::string> roles;
  std::vector<double> p0;  ///< In kW.
  std::vector<double> mu;
  std::vector<double> sigma;
  std::vector<double> correlations;  ///< Row after row; empty if it has none.
  WrittenDigits digits;              ///< Of those.
  std::vector<std::string> warnings;
};

PlantTable read_plants(const std::string& path, const TableOptions& options);

}  // namespace firmwatt
