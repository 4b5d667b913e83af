// Fits and backtests as JSON. Scripts are written against these keys.
#pragma once

#include <functional>
#include <string>

#include "engine/measured/backtest/backtest.hpp"
#include "engine/measured/fit/fit.hpp"
#include "engine/output/json.hpp"

namespace firmwatt {

/// Names the time of a row of the readings.
using RowNamer = std::function<std::string(std::size_t row)>;

Json results_json(const FitResult& result);
Json results_json(const Backtest& result, const RowNamer& time_of);

}  // namespace firmwatt
