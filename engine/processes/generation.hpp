// The tables from which the kernels generate paths.
#pragma once

#include <cstdint>
#include <span>

#include "engine/processes/process.hpp"
#include "engine/sampling/bridge_tables.hpp"
#include "firmwatt/parameters.hpp"
#include "kernels/plans.hpp"

namespace firmwatt {

/// In a measured path this power, in the tables' unit, stands for none.
inline constexpr double kNoPower = 0x1p-200;

/// The tables of the generation, with power in units of `unit`.
template <typename T>
class GenerationTables {
 public:
  /// Takes pooled() parameters. Throws InputError if the paths would overflow. With `measured`,
  /// every path is that one, given as a level for each grid point.
  GenerationTables(const Parameters& p, double unit, std::span<const double> measured = {});

  [[nodiscard]] kernels::GenerationPlan<T> plan() const;
  /// Whether every path is one that was given.
  [[nodiscard]] bool is_measured() const { return measured_; }
  /// log2 of the least power that a path can be expected to end on.
  [[nodiscard]] double lowest() const { return tables_.lowest; }

 private:
  ProcessTables<T> tables_;
  BridgeTables<T> bridge_;
  bool measured_ = false;
};

/// The unit of power for bare paths: the first power, unless that can be 0.
inline double path_unit(const Parameters& p) { return p.process == Process::kSite ? 1 : p.p0; }

/// The time of a grid point, in hours.
double time_at(const Parameters& parameters, std::uint64_t step);

}  // namespace firmwatt
