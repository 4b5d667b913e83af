// Each study's result for a person, closed by a sentence on what it means.
#pragma once

#include <string>

#include "cli/text/layout.hpp"
#include "engine/parameters/settings.hpp"
#include "firmwatt/results.hpp"

namespace firmwatt {

std::string result_text(const Parameters& parameters, const HedgeResult& result);
std::string result_text(const Parameters& parameters, const ReserveResult& result);
std::string result_text(const Parameters& parameters, const AllocateResult& result);
std::string trace_text(const Trace& trace);

// The parts that a report shows too.

std::string study_title(Study study, const Parameters& parameters);
/// A header, then a row for each unit.
std::vector<TextRow> weight_rows(const Parameters& parameters, const AllocateResult& result,
                                 int decimals);
/// The closing sentences, on one line.
std::string conclusion_text(const Parameters& parameters, const StudyResult& result);

}  // namespace firmwatt
