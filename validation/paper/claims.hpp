#pragma once

#include <string>
#include <vector>

#include "validation/paper/measurements.hpp"

namespace firmwatt {

struct Claim {
  std::string statement;
  std::string measured;  ///< With the rule that decides, where that is not plain.
  bool holds;
  std::uint64_t paths;  ///< How many paths of each run the measurement rests on.
};

std::vector<Claim> judge_claims(const Measurements& m);

/// A Markdown table.
std::string claims_table(const std::vector<Claim>& claims);

}  // namespace firmwatt
