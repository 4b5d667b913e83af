// Each study's kernel with its tables and memory, ready to run without threads or statistics.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "engine/parameters/settings.hpp"
#include "engine/studies/allocate/allocate_tables.hpp"
#include "engine/studies/allocate/units.hpp"
#include "engine/studies/hedge/hedge_tables.hpp"
#include "engine/studies/reserve/reserve_tables.hpp"
#include "kernels/kernels.hpp"

namespace firmwatt {

struct StudyKernel {
  std::uint64_t steps_per_path;  ///< Time steps, or units drawn.
  /// Runs the same paths at every call.
  std::function<void()> run;
};

template <typename T>
StudyKernel study_kernel(Study study, const Parameters& p, const kernels::KernelSet<T>& set,
                         std::size_t paths) {
  const kernels::Batch batch{p.seed, 0, paths};
  const std::size_t stride = kernels::padded(paths);
  const auto memory = std::make_shared<std::vector<double>>(
      stride * (study == kPaths ? p.steps + 1 : std::size_t{kernels::kBatteryColumns}));
  const auto out = [=] { return kernels::Columns{memory->data(), stride}; };
  if (study == kPaths) {
    const auto tables = std::make_shared<GenerationTables<T>>(p, p.demand);
    return {p.steps, [=] { set.paths(tables->plan(), batch, out()); }};
  }
  if (study == kHedge) {
    const auto tables = std::make_shared<HedgeTables<T>>(p);
    return {p.steps, [=] { set.hedge(tables->plan(), batch, out(), nullptr); }};
  }
  if (study == kReserve) {
    const auto tables = std::make_shared<ReserveTables<T>>(p);
    return {p.steps, [=] { set.reserve(tables->plan(), batch, out(), nullptr); }};
  }
  const AllocationProblem problem = allocation_problem(with_default_units(p));
  const std::size_t units = problem.means.size();
  // The optimum and its two usual rivals. The values of the weights do not affect the work.
  const std::vector portfolios(3, std::vector(units, 1.0));
  const auto tables = std::make_shared<AllocateTables<T>>(problem, p.model, portfolios,
                                                          std::vector(portfolios.size(), 1.0));
  const auto scratch = std::make_shared<std::vector<T>>(kernels::allocate_scratch(units));
  return {units, [=] { set.allocate(tables->plan(), batch, out(), scratch->data()); }};
}

/// Units of unequal mean and variance, every pair of them correlated.
inline Parameters correlated_units(std::size_t units, Model model = Model::kNormal) {
  Parameters p{.correlation = 0.4, .model = model};
  for (std::size_t i = 0; i < units; ++i) {
    p.means.push_back(20 + 20 * static_cast<double>(i) / static_cast<double>(units));
    p.variances.push_back(p.means.back() / 4);
  }
  return p;
}

}  // namespace firmwatt
