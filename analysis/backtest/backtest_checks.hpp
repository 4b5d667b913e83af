// Marks the intervals of a backtest that should not be trusted, by the rules that studies follow.
#pragma once

#include <span>

#include "analysis/backtest/backtest.hpp"
#include "engine/studies/interval_checks.hpp"

namespace firmwatt {

class BacktestChecks {
 public:
  /// The model runs so many paths for each window.
  explicit BacktestChecks(std::uint64_t paths) : paths_(static_cast<double>(paths)) {}

  /// Call these for each window first. `model_range` is the width of WindowOutcome::range95.
  void add_window(const Parameters& window, double model_range);
  /// `hours` is what ReplayRules::first_point_hours gives for the window.
  void add_first_points(double hours) { first_point_hours_ += hours; }

  /// `values` has the figure of each window.
  void observed(Comparison& row, std::span<const double> values, Order order);
  /// `values` has the statistic of each simulated backtest.
  void predicted(Comparison& row, std::span<const double> values, Order order, Growth growth);
  void buffer(Comparison& row, double reliability);

  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  [[nodiscard]] std::optional<Doubt> doubt_of_grid(const Comparison& row,
                                                   const Estimate& estimate) const;

  double paths_;
  double windows_ = 0;
  /// The window in which the model spreads most does most to decide the predicted figures.
  std::optional<LogLaw> widest_law_;
  double widest_range_ = 0;
  double first_point_hours_ = 0;  ///< Of all windows together.
  Marks observed_{"it takes {} windows or more"};
  Marks predicted_{"it takes --paths {} or more"};
};

}  // namespace firmwatt
