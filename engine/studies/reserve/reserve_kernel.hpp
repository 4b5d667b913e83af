#pragma once

#include <optional>

#include "engine/studies/reserve/battery.hpp"
#include "engine/studies/reserve/reserve_tables.hpp"
#include "kernels/kernels.hpp"

namespace firmwatt {

/// The reserve's kernel, bound to its tables and its battery.
template <typename T>
class ReserveKernel {
 public:
  ReserveKernel(const Parameters& p, GenerationTables<T> generation, kernels::Target target)
      : tables_(p, std::move(generation)), kernel_(kernels::kernel_set<T>(target).reserve) {
    if (tracks_battery(p)) battery_ = battery_plan<T>(p);
  }

  void operator()(kernels::Batch batch, kernels::Columns out, kernels::ReserveStep* trace) const {
    kernels::ReservePlan<T> plan = tables_.plan();
    if (battery_) plan.battery = &*battery_;
    kernel_(plan, batch, out, trace);
  }

 private:
  ReserveTables<T> tables_;
  std::optional<kernels::BatteryPlan<T>> battery_;
  decltype(kernels::KernelSet<T>::reserve) kernel_;
};

}  // namespace firmwatt
