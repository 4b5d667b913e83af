#pragma once

#include <mutex>

#include "engine/runs/campaign.hpp"
#include "engine/runs/tallied.hpp"
#include "engine/studies/plan.hpp"

namespace firmwatt {

/// A caller's own simulation. Its case has no result: `gather` receives the tallies instead.
struct OwnStudy {
  Simulation simulation;
  std::function<void(std::span<const Tally>)> gather;
};

/// One case, shared by the threads that work on it. The first to need its tables makes them.
class Job {
 public:
  Job(std::uint64_t case_index, Study study, Parameters case_parameters,
      kernels::Target kernel_target, const OwnStudy* own = nullptr);

  /// These throw InputError, the same each time, if the case is refused.
  const Plan& plan();
  /// What the powers of each figure are summed about: its median over the seed's first paths.
  const std::vector<double>& centres();

  /// The result or the refusal that these paths give.
  CaseResult conclude(const Tallied& tallied, const std::optional<ErrorTarget>& target);

  const std::uint64_t index;
  const Parameters parameters;
  const std::uint64_t steps;  ///< In one path.

 private:
  Study study_;
  kernels::Target kernel_target_;
  const OwnStudy* own_;
  std::mutex mutex_;
  std::optional<Plan> plan_;
  std::string refusal_;
  std::vector<double> centres_;
};

/// The case's parameters, with the most paths that it may run.
Parameters case_parameters(const Campaign& campaign, std::uint64_t index);

/// What a path costs, in steps. Seeding and tallying it take about as long as four.
inline double path_cost(std::uint64_t steps) { return static_cast<double>(steps) + 4; }

}  // namespace firmwatt
