// The policies that are tables: the user's own, and the static one, which holds no units.
#pragma once

#include <cstdint>
#include <vector>

#include "firmwatt/parameters.hpp"
#include "kernels/plans.hpp"

namespace firmwatt {

/// The units held at the start. Throws InputError if the table cannot be used.
double first_tabulated_units(const Parameters& p);

/// Those held at a step and a power in kW, for a table that can.
double tabulated_units(const Parameters& p, std::uint64_t step, double power,
                       bool of_widths = false);

/// The table as the kernel reads it.
template <typename T>
class HoldingTable {
 public:
  /// Of the units sold, or else of the band's widths. Throws InputError if the table cannot be
  /// used.
  explicit HoldingTable(const Parameters& p, bool of_widths = false);
  // The plan points into the table.
  HoldingTable(const HoldingTable&) = delete;
  HoldingTable& operator=(const HoldingTable&) = delete;

  [[nodiscard]] const kernels::TablePlan<T>& plan() const { return plan_; }

 private:
  void index_knots(const std::vector<double>& levels);

  std::vector<T> sold_;
  std::vector<std::uint32_t> row_starts_;
  std::vector<T> cells_;
  kernels::TablePlan<T> plan_{};
};

}  // namespace firmwatt
