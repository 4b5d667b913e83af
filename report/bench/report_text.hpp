#pragma once

#include <string>

#include "bench/machine/comparison.hpp"
#include "bench/machine/report.hpp"
#include "io/text/layout.hpp"

namespace firmwatt::bench {

// The parts of the text. The first four need a report that has a first_study().
std::vector<TextRow> one_thread_rows(const Report& report);
std::vector<TextRow> threads_rows(const Report& report);
std::string threads_title(const Report& report);
std::string speed_conclusion(const Report& report);
inline constexpr const char* kAccuracyTitle = "Time to a standard error of 0.1%, on one thread";
std::vector<TextRow> accuracy_rows(const Report& report);
std::string report_heading(const Report& report);
std::vector<TextRow> comparison_rows(const Comparison& comparison);
std::string comparison_verdict(const std::vector<Change>& changes);

std::string report_text(const Report& report);
std::string comparison_text(const Comparison& comparison);

/// A row for each measurement. `comparison`, unless null, adds its columns.
std::string report_csv(const Report& report, const Comparison* comparison);

}  // namespace firmwatt::bench
