// A sweep for a person to read.
#pragma once

#include <string>
#include <vector>

#include "analysis/sweep/results/sweep_table.hpp"
#include "analysis/sweep/trial.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {

/// Writes a row for each case, closed by a sentence on where the first metric is lowest and
/// highest.
void write_sweep_text(const SweepTable& table, const std::vector<std::string>& metrics,
                      const Writer& write);

/// A header, and up to `count` cases from `first` on.
std::vector<TextRow> sweep_rows(const SweepTable& table, const std::vector<std::string>& metrics,
                                std::size_t first, std::size_t count);

/// Where the metric is lowest and highest, and which cases tie with the lowest. Empty unless two
/// cases have it.
std::string extremes_text(const SweepTable& table, const std::string& metric);

std::string forecast_text(const Sweep& sweep, const SweepForecast& forecast,
                          const Spool::Footprint& footprint);

/// Such as "sigma=0.2".
std::string variable_text(const Sweep& sweep, const Variable& variable, std::size_t index);
/// Such as "sigma=0.2, steps=30".
std::string case_text(const Sweep& sweep, std::size_t index);

/// Such as "18 cases of 1000 paths, seed 1".
std::string sweep_size_text(const SweepTable& table);

/// The sentence that says what follows each figure in the table of cases.
std::string error_bar_note(const SweepTable& table, const std::string& metric);

}  // namespace firmwatt
