#include <cmath>

#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/studies/controls.hpp"
#include "engine/studies/reserve/reserve.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {

void add_reserve_controls(const Parameters& p, Simulation& simulation) {
  if (!p.control_variates) return;
  if (!is_plain_gbm(p) || has_real_battery(p)) {
    throw InputError(
        phrase("--control-variates: the control is the energy balance of uncapped GBM and an ideal "
               "battery, which has no closed form with --process, --capacity, --uncertain or a "
               "battery's limits"));
  }
  const auto derive = [](kernels::Batch batch, kernels::Columns out, double* balance) {
    const auto column = [&](std::size_t figure) { return out.data + figure * out.stride; };
    for (std::size_t i = 0; i < batch.count; ++i) {
      balance[i] = column(kernels::kSpilledEnergy)[i] - column(kernels::kUnservedEnergy)[i] -
                   2 * column(kernels::kBatteryEnergy)[i];
    }
    for (std::size_t figure = 0; figure < kernels::kReserveColumns; ++figure) {
      for (std::size_t i = 0; i < batch.count; ++i)
        balance[(1 + figure) * out.stride + i] = column(figure)[i] + balance[i];
    }
  };
  simulation.append(std::vector<TallySpec>(1 + kernels::kReserveColumns), derive);
}

void apply_reserve_controls(const Parameters& p, std::span<const Tally> tallies,
                            ReserveResult& result) {
  if (!p.control_variates) return;
  // Like the kernel's sums, this counts both ends of every step.
  long double mean = 0;
  for (std::uint64_t step = 0; step <= p.steps; ++step) {
    const long double growth = std::exp(static_cast<long double>(p.mu) * time_at(p, step));
    mean += (step == 0 || step == p.steps ? 1 : 2) * (growth * p.p0 / p.demand - 1);
  }
  const std::span<const Tally> added = tallies.last(1 + kernels::kReserveColumns);
  for_each_estimate(
      reserve_figures(p), Part::of(result),
      [&](const FigureSpec& figure, const std::string&, Estimate& estimate) {
        const std::size_t column = figure.estimator.column;
        if (figure.estimator.statistic != Statistic::kMean || column >= kernels::kReserveColumns)
          return;
        take_controlled(
            estimate, estimate_controlled_mean(tallies[column], added[0], added[1 + column], mean),
            figure.estimator.scale);
      });
}

}  // namespace firmwatt
