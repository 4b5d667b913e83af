// What the searches for a battery's size share.
#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>

#include "engine/statistics/batch_means.hpp"
#include "engine/studies/outage/outages.hpp"
#include "firmwatt/results.hpp"

namespace firmwatt {

/// To so many significant digits.
double rounded_up(double size, int digits);

/// A battery's power that limits nothing, in kW.
double ample_power(const Parameters& p, const Outages& outages);

/// The least size up to `most` that passes, if that one does. It bisects in the logarithm, until a
/// size that fails is within this share of one that passes, or differs in the last of so many
/// digits.
template <typename Passes>
std::optional<double> least_that_passes(double most, double within, int digits,
                                        const Passes& passes) {
  if (!passes(most)) return std::nullopt;
  if (passes(0)) return 0;
  double high = most;
  double low = rounded_up(high / 8, digits);
  for (; low > most * 1e-12 && passes(low); low = rounded_up(high / 8, digits)) high = low;
  while (high > low * (1 + within)) {
    const double middle = rounded_up(std::sqrt(low * high), digits);
    if (middle >= high) break;
    (passes(middle) ? high : low) = middle;
  }
  return high;
}

/// The batches of a case's first so many paths. It takes settled parameters, as does the next.
BatchMeans outage_batches(const Parameters& p, std::size_t paths);

/// The case with as few paths as show this reliability well, since a search runs on one thread.
/// On a model, it has no more than the `starts` that were run.
Parameters for_sizing(Parameters p, std::uint64_t starts, double reliability);

/// Of so many paths, the first few that are enough to show how a refit shifts a size.
std::size_t paths_to_size_refit(std::size_t paths, double reliability);

/// Finds the battery for a reliability, on a fixed set of outages.
class BatteryFinder {
 public:
  BatteryFinder() = default;
  BatteryFinder(const BatteryFinder&) = delete;
  BatteryFinder& operator=(const BatteryFinder&) = delete;
  virtual ~BatteryFinder() = default;

  /// Runs each refit of a model, to show how its size shifts. The margin then allows for those.
  virtual void add_refits(kernels::Target target, double reliability) = 0;
  /// Whether any battery is enough for this share of the outages.
  virtual bool can_reach(double reliability) = 0;
  /// Empty if the paths give no margin for this reliability.
  virtual std::optional<BatterySize> battery_for(double reliability) = 0;
};

/// One that runs the case with each size that it tries. The parameters must outlive it.
std::unique_ptr<BatteryFinder> finder_by_trial(const Parameters& p, kernels::Target target);

}  // namespace firmwatt
