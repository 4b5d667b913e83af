#include "engine/measured/backtest/window_runner.hpp"

#include <algorithm>

#include "engine/scheduling/simulation.hpp"
#include "engine/scheduling/target.hpp"
#include "engine/studies/hedge/hedge_tables.hpp"
#include "engine/studies/replay.hpp"
#include "engine/studies/reserve/reserve_tables.hpp"
#include "kernels/kernels.hpp"

namespace firmwatt {

WindowRunner::WindowRunner(Study study, const Parameters& policy, const Execution& execution)
    : study_(study),
      execution_(execution),
      // Threads meet after every window, which a short one does not repay.
      team_(Team::create(execution.backend, execution.threads,
                         policy.paths * policy.steps < 1'000'000 ? 1 : blocks_in(policy.paths))),
      sums_(kernels::kReserveColumns * kernels::padded(policy.paths)) {}

void WindowRunner::run(const Parameters& window, std::span<const double> power, std::uint64_t index,
                       FigureRows& rows) {
  const std::size_t paths = window.paths;
  const std::size_t stride = kernels::padded(paths);
  const auto kernel_set = kernels::kernel_set<double>(target_of(execution_.isa));
  const auto simulate_paths = [&](auto kernel, const auto& plan) {
    team_->run(0, blocks_in(paths), [&](std::size_t /*worker*/, std::uint64_t block) {
      const std::size_t first = block * kBlockPaths;
      kernel(plan, {window.seed, index * paths + first, std::min(kBlockPaths, paths - first)},
             {sums_.data() + first, stride}, nullptr);
    });
  };
  const auto fill = [&](std::size_t row, std::size_t column, double scale, double measured) {
    for (std::size_t path = 0; path < paths; ++path)
      rows[row][path] = sums_[column * stride + path] * scale;
    rows[row][paths] = measured;
  };
  if (study_ == kHedge) {
    const double error = replay_hedge(window, power, execution_);
    simulate_paths(kernel_set.hedge, HedgeTables<double>(window).plan());
    fill(0, 0, window.demand, error);
    return;
  }
  const ReserveFigures seen = replay_reserve(window, power, execution_);
  simulate_paths(kernel_set.reserve, ReserveTables<double>(window).plan());
  for (std::size_t i = 0; i < seen.size(); ++i)
    fill(i, i, reserve_scale(window, static_cast<kernels::ReserveColumn>(i)), seen[i]);
}

}  // namespace firmwatt
