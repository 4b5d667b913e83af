// Tests the site model on rows that it has not seen. It is fitted on the earlier rows. In each
// later *window* the site runs without the grid, and the energy that it needs is set beside the
// model's quantiles for that start: the energies that should be enough 90, 95 and 99 times in 100.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "analysis/backtest/backtest.hpp"
#include "analysis/site/site_record.hpp"
#include "io/results/json.hpp"

namespace firmwatt {

inline constexpr std::array kQuantileProbabilities{0.9, 0.95, 0.99};
using EnergyQuantiles = std::array<double, kQuantileProbabilities.size()>;

struct SiteWindowRules {
  double holdout = 0.3;     ///< The share of the rows, at the end, that the fit does not see.
  std::uint64_t every = 0;  ///< Rows from one window to the next; 0 takes an hour's.
};

struct SiteWindow {
  std::size_t row;
  double energy_needed;
  EnergyQuantiles model_energy{};
};

struct QuantileScore {
  Estimate passed;  ///< The share of the windows that needed more than the model's quantile.
  /// The same quantile of the earlier rows' own windows, and the share that passed that.
  double history_energy = 0;
  Estimate history_passed{};
};

/// Its agreement is kWorse if a quantile is passed too often, and kDifferent if too seldom.
struct SiteBacktest : BacktestVerdict {
  std::size_t fitted_rows = 0;
  bool saw_every_season = false;  ///< In those rows.
  std::uint64_t every = 0;
  std::uint64_t starts_left_out = 0;  ///< Of the later rows, for their gaps.
  double separate_windows = 0;        ///< About how many are independent.
  std::vector<SiteWindow> windows;
  std::array<QuantileScore, kQuantileProbabilities.size()> quantiles;
  /// The pinball loss, in kWh, is least for true quantiles. It is averaged over the quantiles.
  Estimate pinball_loss;
  Estimate history_pinball_loss;

  /// Empty if history's quantiles have no loss.
  [[nodiscard]] std::optional<double> pinball_ratio() const;
};

/// `site` has the load, the duration, the equipment and the paths for each window. Throws
/// InputError if either part of the record is too short.
SiteBacktest backtest_site(const SiteRecord& record, SiteWindowRules rules, const Parameters& site,
                           const Execution& execution);

Json results_json(const SiteBacktest& result, const SiteRecord& record);

}  // namespace firmwatt
