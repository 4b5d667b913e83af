#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "io/results/json.hpp"

namespace firmwatt {

using CellVisitor = std::function<void(const std::string& column, const Json& cell)>;

using JsonTest = std::function<bool(const Json&)>;

/// Visits each value in order, with the name of its column: its JSON path, after `path`. An object
/// or a list that passes `is_whole` is visited as one value.
void for_each_cell(const Json& json, const CellVisitor& visit, const std::string& path = "",
                   const JsonTest& is_whole = {});

/// A cell that a spreadsheet shows as this text and never runs as a formula.
std::string csv_text_cell(std::string_view text);
/// The same for any plain value. A null is an empty cell.
std::string csv_cell(const Json& cell);

/// A header and one row: the parameters, then each result named by its JSON path.
std::string result_csv(const Json& parameters, const Json& results);

std::string trace_csv(const Trace& trace);

}  // namespace firmwatt
