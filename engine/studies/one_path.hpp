// One path through a study's own kernel, for traces and replays. `generation` is in units of the
// demand, and `trace`, unless null, receives a record for each step.
#pragma once

#include <array>

#include "engine/scheduling/target.hpp"
#include "engine/studies/hedge/hedge_tables.hpp"
#include "engine/studies/reserve/reserve_kernel.hpp"

namespace firmwatt {

/// The figures that ReserveResult averages, in its units, by kernels::ReserveColumn.
using ReserveFigures = std::array<double, kernels::kReserveColumns>;

/// Returns the replication error in kW.
template <typename T>
double hedge_one_path(const Parameters& p, GenerationTables<T> generation, std::uint64_t path,
                      Isa isa, kernels::HedgeStep* trace) {
  std::array<double, kernels::kHedgeColumns * kernels::kMaxLanes> columns{};
  kernels::kernel_set<T>(target_of(isa))
      .hedge(HedgeTables<T>(p, std::move(generation)).plan(), {p.seed, path, 1},
             {columns.data(), kernels::kMaxLanes}, trace);
  return columns[kernels::kHedgeError * kernels::kMaxLanes] * p.demand;
}

template <typename T>
ReserveFigures reserve_one_path(const Parameters& p, GenerationTables<T> generation,
                                std::uint64_t path, Isa isa, kernels::ReserveStep* trace) {
  std::array<double, kernels::kBatteryColumns * kernels::kMaxLanes> columns{};
  const ReserveKernel<T> kernel(p, std::move(generation), target_of(isa));
  kernel({p.seed, path, 1}, {columns.data(), kernels::kMaxLanes}, trace);
  ReserveFigures figures{};
  for (std::size_t i = 0; i < figures.size(); ++i) {
    figures[i] =
        columns[i * kernels::kMaxLanes] * reserve_scale(p, static_cast<kernels::ReserveColumn>(i));
  }
  return figures;
}

}  // namespace firmwatt
