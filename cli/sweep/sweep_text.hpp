// A sweep for a person to read.
#pragma once

#include <string>
#include <vector>

#include "engine/sweep/sweep_table.hpp"
#include "engine/sweep/trial.hpp"

namespace firmwatt {

/// A row for each case, closed by a sentence on where the first metric is lowest and highest.
std::string sweep_text(const SweepTable& table, const std::vector<std::string>& metrics);

std::string forecast_text(const Sweep& sweep, const SweepForecast& forecast);

/// Such as "sigma=0.2, steps=30".
std::string case_text(const Sweep& sweep, std::size_t index);

/// Such as "18 cases, 1000 paths each, seed 1".
std::string sweep_size_text(const SweepTable& table);

}  // namespace firmwatt
