// Each study's result for a person, closed by a sentence on what it means.
#pragma once

#include <string>

#include "firmwatt/results.hpp"

namespace firmwatt {

std::string result_text(const Parameters& parameters, const HedgeResult& result);
std::string result_text(const Parameters& parameters, const ReserveResult& result);
std::string result_text(const Parameters& parameters, const AllocateResult& result);
/// The closing sentences, on one line.
std::string conclusion_text(const Parameters& parameters, const StudyResult& result);
std::string trace_text(const Trace& trace);

}  // namespace firmwatt
