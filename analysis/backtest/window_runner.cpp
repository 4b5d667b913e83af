#include "analysis/backtest/window_runner.hpp"

#include <algorithm>

#include "engine/scheduling/target.hpp"
#include "engine/studies/replay.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {

FigureTable window_figures(FigureTable table) {
  const auto is = [](Statistic statistic) {
    return [statistic](const FigureSpec& figure) {
      return figure.applies && figure.estimator.statistic == statistic;
    };
  };
  const bool has_buffer = std::ranges::any_of(table, is(Statistic::kCover));
  std::erase_if(table, std::not_fn(is(has_buffer ? Statistic::kCover : Statistic::kMean)));
  return table;
}

WindowRunner::WindowRunner(StudyRef study, const Parameters& policy, const Execution& execution)
    : study_(study),
      execution_(execution),
      // Threads meet after every window, which a short one does not repay.
      team_(Team::create(execution.backend, execution.threads,
                         policy.paths * policy.steps < 1'000'000 ? 1 : blocks_in(policy.paths))) {}

bool WindowRunner::run(const Parameters& window, std::span<const double> power, std::uint64_t index,
                       FigureRows& rows) {
  const std::size_t paths = window.paths;
  const FigureTable figures = window_figures(study_->figures(window));
  measured_ = replay(study_, window, power, execution_);
  for (std::size_t row = 0; row < figures.size(); ++row)
    rows[row][paths] = measured_[figures[row].estimator.column] * figures[row].estimator.scale;
  Simulation simulation;
  try {
    simulation = study_->replay.simulate(window, target_of(execution_.isa), {});
  } catch (const InputError&) {
    // The replay accepted these parameters, so only the reach of their paths is at fault.
    return false;
  }
  const std::size_t stride = kernels::padded(paths);
  sums_.resize(simulation.columns.size() * stride);
  team_->run(0, blocks_in(paths), [&](std::size_t /*worker*/, std::uint64_t block) {
    const std::size_t first = block * kBlockPaths;
    simulation.evaluate({window.seed, index * paths + first, std::min(kBlockPaths, paths - first)},
                        {sums_.data() + first, stride}, nullptr);
  });
  for (std::size_t row = 0; row < figures.size(); ++row) {
    const Estimator& estimator = figures[row].estimator;
    for (std::size_t path = 0; path < paths; ++path)
      rows[row][path] = sums_[estimator.column * stride + path] * estimator.scale;
  }
  return true;
}

}  // namespace firmwatt
