// Figures that a run keeps no column for, which come from running its outages again.
#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "engine/parameters/equipment.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/studies/outage/outage.hpp"
#include "engine/studies/outage/sizing.hpp"

namespace firmwatt {
namespace {

/// All the paths of a replay, and the first of a model's.
std::size_t paths_to_run_again(const Parameters& p, std::size_t most) {
  return p.process == Process::kReplay ? p.paths : std::min<std::size_t>(p.paths, most);
}

}  // namespace

BatchedEstimate fuel_by_rerun(const Parameters& p, kernels::Target target) {
  const Outages outages(p, target, /*counts_fuel=*/true);
  std::vector<double> burnt(paths_to_run_again(p, 1 << 15));
  outages.for_each_path({p.seed, 0, burnt.size()}, [&](std::size_t path, const auto& value) {
    burnt[path] = value(kernels::kFuelBurnt) * outages.fuel_unit();
  });
  if (outages.most_fuel() == 0) return {certain(0)};
  const BatchMeans batches = outage_batches(p, burnt.size());
  const std::vector<double> sums = batches.totals([&](std::size_t i) { return burnt[i]; });
  Estimate mean =
      batches.mean_loss(sums, batches.totals([&](std::size_t i) { return burnt[i] > 0 ? 1 : 0; }),
                        outages.most_fuel());
  mean.reliable = batches.count() >= BatchMeans::kFewest;
  return {mean, batches.deviations(sums, mean.std_error)};
}

LossCauses causes_of_loss(Parameters p, kernels::Target target) {
  const std::size_t paths = paths_to_run_again(p, 1 << 18);
  const BatchMeans batches = outage_batches(p, paths);
  // For each outage: how many of the limits have been lifted while it was still lost.
  std::vector<std::uint8_t> lifted(paths);
  std::uint8_t round = 0;
  const auto run = [&] {
    const Outages outages(p, target);
    const auto steps = static_cast<double>(outages.steps());
    outages.for_each_path({p.seed, 0, paths}, [&](std::size_t path, const auto& value) {
      if (lifted[path] == round && value(kernels::kStepsSurvived) < steps) ++lifted[path];
    });
    ++round;
  };
  const auto lift = [&](bool was_limit) {
    if (was_limit) return run();
    std::ranges::replace(lifted, round, static_cast<std::uint8_t>(round + 1));
    ++round;
  };
  run();
  // Failures that never come leave each path its start and its length.
  const bool fails = has_failures(p) && !p.off_grid;
  if (fails) {
    p.start_failure = 0;
    p.mttf.reset();
  }
  lift(fails);
  lift(std::exchange(p.fuel, std::nullopt).has_value());
  lift(std::exchange(p.battery_power, std::nullopt).has_value());
  const auto share = [&](std::uint8_t count) {
    return batches.share(batches.totals([&](std::size_t i) { return lifted[i] == count ? 1 : 0; }));
  };
  return {share(1), share(2), share(3), share(4)};
}

}  // namespace firmwatt
