// Any study's result for a person, closed by a sentence on what it means.
#pragma once

#include <string>

#include "engine/studies/study.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {

/// `may_size` is as for StudyView::conclusion.
std::string result_text(const Parameters& parameters, const AnyResult& result,
                        bool may_size = true);
std::string trace_text(const Trace& trace);

// The parts that views and reports use too.

std::string study_title(StudyRef study, const Parameters& parameters);
std::string conclusion_text(const Parameters& parameters, const AnyResult& result,
                            bool may_size = true);

/// The lines on the process, the capacity and what the controller believes.
std::string generation_text(const Parameters& given);

/// A figure's label, with a parameter's value in place of its {name}.
std::string filled_label(std::string_view label, const Parameters& p);

/// Adds a row for each estimate that has a label: those directly `within` the part of this name, or
/// at the top for an empty name, or all of them for none.
void add_estimate_rows(const Parameters& p, const AnyResult& result,
                       const std::optional<std::string>& within, std::vector<TextRow>& rows);

/// Its limits, its initial charge and its efficiencies.
std::string battery_text(const Parameters& p);

/// A line that starts with `subject`, such as "The capacity comes", if there are weighted paths.
std::string importance_text(std::string_view subject,
                            const std::optional<ImportanceFigures>& importance);

}  // namespace firmwatt
