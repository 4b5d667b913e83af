#pragma once

#include <string>
#include <string_view>

#include "engine/output/json.hpp"

namespace firmwatt {

/// A cell that a spreadsheet shows as this text and never runs as a formula.
std::string csv_text_cell(std::string_view text);

/// A header and one row: the parameters, then each result named by its JSON path.
std::string result_csv(const Json& parameters, const Json& results);

std::string trace_csv(const Trace& trace);

}  // namespace firmwatt
