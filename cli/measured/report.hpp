// Results on measured data, for a person.
#pragma once

#include <span>
#include <string>

#include "cli/measured/input.hpp"
#include "cli/plot/figure.hpp"
#include "cli/text/layout.hpp"
#include "engine/measured/backtest/backtest.hpp"
#include "engine/measured/fit/fit.hpp"

namespace firmwatt {

/// "low to high", with words for an end that the sample cannot give.
std::string interval_text(const Estimate& estimate, double factor = 1);
std::string understood_text(const MeasuredFile& file);

std::string fit_text(const MeasuredFile& file, const FitResult& result);
/// The other processes, and which describes the data best.
std::string processes_text(const FitResult& result);
/// A config for hedge, reserve and paths.
std::string fit_config(const MeasuredFile& file, const FitResult& result, const Request& request);
/// The process that --process asks a config to hold. Empty for the best.
std::optional<Process> process_flag(const Request& request);
void warn_of_poor_config(const FitResult& result, const Request& request);

/// What a backtest was asked to do.
struct BacktestSetup {
  Study study;
  WindowRules rules;
  Parameters policy;
};

/// A header, then each figure as observed and as the model predicts it.
std::vector<TextRow> comparison_rows(const BacktestSetup& setup, const Backtest& result);
std::string backtest_verdict(const BacktestSetup& setup, const Backtest& result);
std::string backtest_text(const MeasuredFile& file, const BacktestSetup& setup,
                          const Backtest& result);
plot::Figure backtest_figure(const MeasuredFile& file, const BacktestSetup& setup,
                             const Backtest& result);

}  // namespace firmwatt
