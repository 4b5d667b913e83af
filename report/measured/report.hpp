// Results on measured data, for a person.
#pragma once

#include <string>
#include <vector>

#include "analysis/backtest/backtest.hpp"
#include "analysis/fit/fit.hpp"
#include "analysis/measured/measured_file.hpp"
#include "analysis/measured/portfolio.hpp"
#include "io/text/layout.hpp"
#include "report/html/page.hpp"

namespace firmwatt {

/// "low to high", with words for an end that the sample cannot give.
std::string interval_text(const Estimate& estimate, double factor = 1);
std::string understood_text(const MeasuredFile& file);

/// The tables of a fit, for its text and its page. The last needs some candidates.
std::vector<TextRow> gbm_rows(const GbmFit& gbm);
std::vector<TextRow> check_rows(const Diagnostics& diagnostics);
std::vector<TextRow> process_rows(const FitResult& result);
std::string fit_text(const MeasuredFile& file, const FitResult& result);

/// ", 1.8 times the model's", or nothing where the model gives 0 or no reliable figure.
std::string against_model(const Comparison& row);

/// A backtest of a policy or of the site model, from which its text and its page are made.
struct BacktestReport {
  std::string title;
  std::string windows;  ///< Lines of text on how they were cut and run.
  report::Table figures;
  std::string verdict;
  plot::Figure figure;
};

std::string backtest_text(const MeasuredFile& file, const BacktestReport& report);
BacktestReport backtest_report(const MeasuredFile& file, const BacktestSetup& setup,
                               const Backtest& result);
plot::Figure backtest_figure(const MeasuredFile& file, const BacktestSetup& setup,
                             const Backtest& result);

/// A header, then each portfolio's figures on the held-out rows.
std::vector<TextRow> later_rows(const std::vector<LaterPortfolio>& portfolios);
std::string later_verdict(const std::vector<LaterPortfolio>& portfolios);

}  // namespace firmwatt
