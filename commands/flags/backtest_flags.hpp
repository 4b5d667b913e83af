// From the flags of backtest to what it is to do, and back.
#pragma once

#include "analysis/backtest/backtest.hpp"
#include "analysis/measured/measured_file.hpp"
#include "commands/command.hpp"
#include "io/results/json.hpp"

namespace firmwatt {

// clang-format off
struct BacktestFlags : FlagGroup {
  BacktestFlags() : FlagGroup("Windows") {}
  CountFlag steps{this, "steps", "N", "Steps of the file in each window, which spans N + 1 rows", {1, 1e6}};
  RealFlag demand{this, "demand", "X", "Power promised in every window [kW]", {0, 1e30}};
  RealFlag demand_ratio{this, "demand_ratio", "X", "Demand as a multiple of each window's first reading (default 1)", {1e-6, 1e6}};
  RealFlag mu{this, "mu", "X", "Drift [1/h] (default: fitted on the rows before each window)", {-1e6, 1e6}};
  RealFlag sigma{this, "sigma", "X", "Volatility [1/sqrt(h)] (default: fitted likewise)", {0, 1e3}};
  CountFlag warm_up{this, "warm_up", "N", "Returns that the first fit needs (default 100)", {2, 1e9}};
  RealFlag holdout{this, "holdout", "X", "For a site: share of the last rows that the fit does not see (default 0.3)", {0, 1, true}};
  CountFlag every{this, "every", "N", "For a site: rows from one window to the next (default: those of an hour)", {1, 1e9}};
  TextFlag policy{this, "policy", "NAME", "The hedge's policy, as --hedge-policy; or the study, for a config to name"};
  TextFlag hedge_policy{this, "hedge_policy", "NAME", "How the generation units to hold are chosen (default paper)"};
};
// clang-format on

/// `site_study` is the one by which the site model is tested.
void declare_backtest(Request& request, Study site_study);
/// Sets the request's study and the hedge's policy, of which `study` names either. `others` ends
/// the list of choices in a refusal.
void choose_backtested_policy(Request& request, std::string study, std::string_view others);

/// For hedge and reserve.
BacktestSetup backtest_setup(const Request& request);

/// The settings that the backtest of a site takes as they are.
bool is_site_backtest_setting(const Setting& setting);

/// Enough to repeat the backtest.
Json backtest_parameters(const Request& request, const MeasuredFile& file,
                         const BacktestSetup& setup);

}  // namespace firmwatt
