// Outages and the site model, for a person to read.
#pragma once

#include <string>

#include "analysis/backtest/site_backtest.hpp"
#include "analysis/site/fitted_site.hpp"
#include "report/measured/report.hpp"

namespace firmwatt::report {

/// Such as "0.5 kW" or "the measured load".
std::string load_text(const Parameters& p);

/// The load, the plant, the equipment and the outages, in words.
Table system_table(const Parameters& p);

/// The pictures of the outage study, and why its outages fail. It runs the study's first paths
/// again.
void draw_outage(const Parameters& p, const AnyResult& result, const Execution& execution,
                 Page& page);

std::string site_fit_text(const FittedSite& fitted);
void add_site_fit(const FittedSite& fitted, Page& page);

BacktestReport site_backtest_report(const SiteRecord& record, const Parameters& p,
                                    const SiteBacktest& result);

}  // namespace firmwatt::report
