#include "analysis/backtest/backtest_checks.hpp"

#include <algorithm>

#include "analysis/measured/sample.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/studies/reserve/first_points.hpp"

namespace firmwatt {
namespace {

/// As the figure's place in the result would read in a CSV header.
std::string backtest_figure_name(const char* side, const Comparison& row) {
  std::string name = side + ('_' + row.key);
  std::ranges::replace(name, '/', '_');
  return name;
}

}  // namespace

void BacktestChecks::add_window(const Parameters& window, double model_range) {
  ++windows_;
  if (widest_law_ && model_range <= widest_range_) return;
  widest_range_ = model_range;
  widest_law_.emplace(window);
}

std::optional<Doubt> BacktestChecks::doubt_of_grid(const Comparison& row,
                                                   const Estimate& estimate) const {
  if (row.key != "loss_of_load_hours") return std::nullopt;
  return doubt_of_first_points(first_point_hours_ / windows_, estimate.value.value_or(0));
}

void BacktestChecks::observed(Comparison& row, std::span<const double> values, Order order) {
  const std::string name = backtest_figure_name("observed", row);
  observed_.mark(row.observed, name, doubt_of_grid(row, row.observed));
  observed_.mark(row.observed, name, doubt_of_sample(row.observed, values, order, "window"));
}

void BacktestChecks::predicted(Comparison& row, std::span<const double> values, Order order,
                               Growth growth) {
  // The model itself may leave a figure no room to vary, as with intervals of a fixed length.
  if (row.predicted.std_error == 0.0 && row.predicted.value != 0.0) return;
  const std::string name = backtest_figure_name("predicted", row);
  predicted_.mark(row.predicted, name, doubt_of_grid(row, row.predicted));
  predicted_.mark(
      row.predicted, name,
      doubt_of_unseen_tail(paths_, paths_to_see_tail(widest_law_.value(), order, growth),
                           phrase("take fewer --steps")));
  predicted_.mark(row.predicted, name,
                  doubt_of_sample(row.predicted, values, Order::kMean, "path"));
}

void BacktestChecks::buffer(Comparison& row, double reliability) {
  observed_.mark(row.observed, backtest_figure_name("observed", row),
                 doubt_of_cover(row.observed, reliability, "window"));
  predicted_.mark(row.predicted, backtest_figure_name("predicted", row),
                  doubt_of_cover(row.predicted, reliability, "path"));
}

std::vector<std::string> BacktestChecks::warnings() const {
  std::vector<std::string> warnings;
  observed_.append_warnings(warnings);
  predicted_.append_warnings(warnings);
  return warnings;
}

}  // namespace firmwatt
