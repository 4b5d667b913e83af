// Tables made from a result's JSON, so that a new figure or parameter shows with no edit here.
#pragma once

#include <vector>

#include "io/results/json.hpp"
#include "report/html/page.hpp"

namespace firmwatt::report {

/// The first table holds the estimates. Each list of objects has its own, and the last holds the
/// plain values. Lists of numbers are left to the caller, who knows what they run over.
/// `figures` gives the labels and units.
std::vector<Table> result_tables(const Json& results, const FigureTable& figures = {},
                                 const Parameters& parameters = {});

/// Those of the parameters that are declared, with their meanings. The units' lists are left out.
Table scenario_table(const Json& parameters, UnitOfPower power = UnitOfPower::kKw);

}  // namespace firmwatt::report
