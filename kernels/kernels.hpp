// The kernels of each instruction set, behind plain function pointers.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/plans.hpp"
#include "kernels/processor.hpp"

namespace firmwatt::kernels {

/// A path's results do not depend on the batch that it runs in. A trace, unless null, receives
/// one record for each step of the batch's only path.
template <typename T>
struct KernelSet {
  /// One column for each HedgeColumn.
  void (*hedge)(const HedgePlan<T>&, Batch, Columns, HedgeStep* trace);
  /// One column for each ReserveColumn.
  void (*reserve)(const ReservePlan<T>&, Batch, Columns, ReserveStep* trace);
  /// One column for each OutageColumn.
  void (*outage)(const OutagePlan<T>&, Batch, Columns, OutageStep* trace);
  /// One column for each portfolio. `scratch` holds allocate_scratch(draws) values.
  void (*allocate)(const AllocatePlan<T>&, Batch, Columns, T* scratch);
  /// One column for each of the steps + 1 grid points, and as many for each plant that is recorded.
  void (*paths)(const GenerationPlan<T>&, Batch, Columns);

  // The stages on their own, for tests and benchmarks.

  /// Word k of path i goes to out[k * padded(batch.count) + i].
  void (*words)(Batch, std::size_t words_per_path, std::uint64_t* out);
  /// One column for each of 2 * pairs draws.
  void (*normals)(Batch, std::size_t pairs, Columns);
  /// Two columns: the draws that each of padded(count) words gives.
  void (*box_muller)(const std::uint64_t* words, std::size_t count, Columns);
  /// These map padded(count) values in place.
  void (*exp2)(T* values, std::size_t count);
  void (*exp2m1)(T* values, std::size_t count);
  void (*normal_cdf)(T* values, std::size_t count);
  /// Does nothing but independent fused multiply-adds, and returns how many vectors of them.
  std::uint64_t (*fma_peak)(std::uint64_t rounds);
  /// Values in one vector register.
  std::size_t lanes;
};

/// The target must be supported. T is float or double. `gathers` chooses between the two ways in
/// which the f64 hedge reads Φ's table on AVX-512. Both run on any such core, and give the same
/// bits.
template <typename T>
KernelSet<T> kernel_set(Target target, bool gathers = has_fast_gathers());

}  // namespace firmwatt::kernels
