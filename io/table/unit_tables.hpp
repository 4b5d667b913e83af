#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "io/table/rounded_covariance.hpp"
#include "io/table/table.hpp"

namespace firmwatt {

struct UnitTable {
  std::vector<std::string> names;  ///< Empty if the table has no `name` column.
  std::vector<double> means;
  std::vector<double> variances;  ///< Empty if it has neither `variance` nor `std`.
  std::string power_unit;         ///< As the title of the means gives it; may be empty.
  std::vector<std::string> warnings;
  /// If it has no names: the columns that tell its rows apart, whose cells a matrix may go by.
  std::vector<std::vector<std::string>> labels;
};

/// Reads the table that --units names.
UnitTable read_units(const std::string& path, const TableOptions& options);

struct CovarianceTable {
  std::vector<double> values;  ///< n * n, row by row.
  WrittenDigits digits;
  std::string power_unit;  ///< As a row of units gives it, such as "kW^2"; may be empty.
  /// The names of its rows, if it has some and there were none to match them to.
  std::vector<std::string> unmatched_names;

  /// Puts it in the order of `names`, if those are its unmatched names. Returns whether they are.
  bool match(const std::vector<std::string>& names);
};

/// Reads the table that --covariance names. If both it and the units have names, the result is in
/// the order of `unit_names`. Symmetry and definiteness are not checked here.
CovarianceTable read_covariance(const std::string& path, const std::vector<std::string>& unit_names,
                                std::size_t n, const TableOptions& options);

}  // namespace firmwatt
