// The outage's second kernel. It adds generators that fail, other rules of dispatch, outages of
// random length, and the fuel that is burnt.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/plans.hpp"
#include "kernels/processor.hpp"
#include "kernels/random/splitmix.hpp"

namespace firmwatt::kernels {

inline constexpr std::size_t kMostGenerators = 8;

/// The random events of outages: a draw for each generator, and one for the length. A draw is a
/// hash of the path's number and its own, so it moves no other, and cases that differ share their
/// luck.
class OutageEvents {
 public:
  explicit OutageEvents(std::uint64_t seed) : stream_(split_mix(seed + 11 * kGoldenGamma)) {}

  /// From 0 to below 1.
  [[nodiscard]] double uniform(std::uint64_t path, std::size_t draw) const {
    const std::uint64_t word =
        split_mix(stream_ + (path * (kMostGenerators + 1) + draw) * kGoldenGamma);
    return static_cast<double>(static_cast<std::int64_t>(word >> 11)) * 0x1p-53;
  }

  /// The path's length in steps. ended[k] is the chance that it is k + 1 or less, and ends with 1.
  [[nodiscard]] std::size_t steps(std::uint64_t path, std::span<const double> ended) const {
    return std::ranges::upper_bound(ended, uniform(path, kMostGenerators)) - ended.begin() + 1;
  }

 private:
  std::uint64_t stream_ = 0;
};

enum class DispatchRule : std::uint8_t { kGeneratorFirst, kBatteryFirst, kCycleCharging };

/// It takes the place of the outage's FuelPlan. Fuel is in any unit.
template <typename T>
struct EquipmentPlan {
  DispatchRule rule = DispatchRule::kGeneratorFirst;
  std::size_t generators = 0;
  T power = 0;           ///< Of each generator.
  T burn_per_power = 0;  ///< In one step, as is the next.
  T idle_burn = 0;
  bool has_tank = false;
  /// The output that a tank allows is (spare_fuel - what was burnt) * power_per_fuel.
  T spare_fuel = 0;
  T power_per_fuel = 0;
  /// For each step, the chance that a generator does not work in it. Null if none can fail.
  const T* failed_by = nullptr;
  std::span<const double> ended{};  ///< As OutageEvents takes it. Empty for a fixed length.
  /// So many consecutive paths start at each row of a record. Above kMaxLanes, it is a multiple of
  /// that. The record and the stocks hold each value copies_of_row() times, for lanes to load.
  std::size_t repeats = 1;

  [[nodiscard]] std::size_t copies_of_row() const { return std::min(repeats, kMaxLanes); }
};

/// These follow the OutageColumns, and one that the study fills.
enum EquipmentColumn : std::uint8_t {
  kFuelBurnt = kOutageColumns + 1,
  /// The steps survived, or the outage's own if it ends first. In kStepsSurvived, an outage that
  /// loses no load counts all the steps of the longest.
  kStepsLasted,
  kEquipmentColumns,
};

/// As KernelSet::outage, except that a trace's `fuel` is what has been burnt.
template <typename T>
using EquipmentKernel = void (*)(const OutagePlan<T>&, const EquipmentPlan<T>&, Batch, Columns,
                                 OutageStep* trace);

template <typename T>
EquipmentKernel<T> equipment_kernel(Target target);

}  // namespace firmwatt::kernels
