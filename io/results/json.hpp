// Results as JSON. Scripts are written against these keys.
#pragma once

#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

#include "engine/studies/study.hpp"

namespace firmwatt {

using Json = nlohmann::ordered_json;

/// The format version of result files and configs.
inline constexpr int kFormatVersion = 1;

/// The study's parameters: enough to repeat the run. One that is idle and at its default is left
/// out, unless `is_wanted` names it.
Json parameters_json(Study study, Parameters parameters,
                     const std::function<bool(std::string_view name)>& is_wanted = {});

Json estimate_json(const Estimate& estimate);
bool is_estimate(const Json& json);
Estimate estimate_in(const Json& json);

Json results_json(const AnyResult& result);
/// The same keys, with `values` in place of the figures of their names. It leaves out the other
/// figures, and whole numbers, which name paths and steps. Null if nothing is left.
Json results_json(const FigureTable& figures, Part result,
                  const std::map<std::string, Estimate>& values, const std::string& prefix = "");
/// A list with an object for each row.
Json results_json(const Trace& trace);

Json target_json(const ErrorTarget& target);
Json run_json(const RunInfo& run);

/// The whole of a result file.
Json document_json(std::string_view study, Json parameters, Json results, Json run);

/// Indented, with a final line end.
std::string json_text(const Json& json);
std::string one_line_json(const Json& json);
/// A plain value, as a user would type it.
std::string typed_json(const Json& value);

}  // namespace firmwatt
