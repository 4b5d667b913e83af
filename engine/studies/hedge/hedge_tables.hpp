#pragma once

#include <array>
#include <optional>
#include <vector>

#include "engine/processes/generation.hpp"
#include "engine/studies/hedge/closed_forms.hpp"
#include "engine/studies/hedge/holding_table.hpp"
#include "engine/studies/hedge/plants/pool.hpp"

namespace firmwatt {

/// The portfolio at time 0, in units of the demand.
Holding initial_holding(const Parameters& parameters);

/// The tables from which the hedge's kernel finds its holding at each step.
template <typename T>
class HedgeTables {
 public:
  /// Takes the parameters of hedged_plants(). `measured` is as for GenerationTables.
  explicit HedgeTables(const Parameters& p, std::span<const double> measured = {});
  // The plan points into the tables.
  HedgeTables(const HedgeTables&) = delete;
  HedgeTables& operator=(const HedgeTables&) = delete;

  [[nodiscard]] const kernels::HedgePlan<T>& plan() const { return plan_; }

 private:
  /// Of one plant.
  void tabulate_policy(const Parameters& p);

  GenerationTables<T> generation_;
  std::vector<T> slope_;
  std::vector<T> offset_;
  std::vector<T> density_scale_;
  std::optional<std::array<T, 4>> step_growth_;
  std::optional<HoldingTable<T>> table_;
  std::optional<HoldingTable<T>> widths_;
  std::vector<T> log2_width_;
  std::optional<PoolTables<T>> pool_;
  kernels::ExchangePlan<T> exchange_{};
  kernels::HedgeBatteryPlan<T> battery_{};
  kernels::HedgePlan<T> plan_{};
};

}  // namespace firmwatt
