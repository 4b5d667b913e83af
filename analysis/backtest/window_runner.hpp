// One window of a backtest: its measured path and its simulated ones, through the same kernel.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "engine/scheduling/team.hpp"
#include "engine/studies/study.hpp"

namespace firmwatt {

/// A row for each figure. Each holds the simulated paths' values, and last the measured one.
using FigureRows = std::vector<std::vector<double>>;

/// The figures of a study's table that a window has: the error under a buffer if there is one, and
/// otherwise each mean at the top of the table.
FigureTable window_figures(FigureTable table);

class WindowRunner {
 public:
  WindowRunner(StudyRef study, const Parameters& policy, const Execution& execution);

  [[nodiscard]] std::size_t threads() const { return team_->size(); }

  /// Fills the first rows: one for each of window_figures. Each
  /// `index` has simulated paths of its own. Returns false, with only the measured values filled
  /// in, if the model's paths would overflow.
  bool run(const Parameters& window, std::span<const double> power, std::uint64_t index,
           FigureRows& rows);

  /// Of the last window, as replay gives them.
  [[nodiscard]] std::span<const double> measured_columns() const { return measured_; }

 private:
  StudyRef study_;
  const Execution& execution_;
  std::unique_ptr<Team> team_;
  std::vector<double> measured_;
  std::vector<double> sums_;
};

}  // namespace firmwatt
