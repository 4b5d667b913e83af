// The hedge of several plants' sum. Power is in units of the demand.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/studies/hedge/closed_forms.hpp"
#include "firmwatt/results.hpp"
#include "kernels/plans.hpp"

namespace firmwatt {

/// pooled() for the hedge. With --unit-correlation, each plant hands its units to a twin. Throws
/// InputError for an option that does not extend to several plants.
Parameters hedged_plants(const Parameters& given);

// The rest take such parameters, with several plants in them.

struct PoolStart {
  Holding holding;  ///< Its units are those that would give as much of the plants' sum.
  double value_error = 0;
  std::vector<double> units{};  ///< Of each plant.
};

PoolStart pool_start(const Parameters& p);

/// Adds each plant's part to the result.
void describe_pool(const Parameters& p, HedgeResult& result);

/// The policy as the kernel reads it.
template <typename T>
class PoolTables {
 public:
  explicit PoolTables(const Parameters& p);
  // The plan points into the tables.
  PoolTables(const PoolTables&) = delete;
  PoolTables& operator=(const PoolTables&) = delete;

  [[nodiscard]] const kernels::PoolPlan<T>& plan() const { return plan_; }

 private:
  std::vector<std::size_t> exchanged_;
  std::vector<T> covariance_;
  std::vector<T> width_;
  std::vector<T> inverse_width_;
  std::vector<T> chances_;
  std::vector<T> first_shifts_;
  std::vector<T> means_;
  std::vector<std::uint32_t> mean_starts_;
  std::vector<T> proxies_;
  kernels::PoolPlan<T> plan_{};
};

}  // namespace firmwatt
