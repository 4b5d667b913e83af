#pragma once

#include <mutex>

#include "engine/runs/campaign.hpp"
#include "engine/runs/tallied.hpp"

namespace firmwatt {

/// One case, shared by the threads that work on it. The first to need its tables makes them.
class Job {
 public:
  Job(std::uint64_t case_index, StudyRef study, Parameters case_parameters,
      kernels::Target kernel_target, std::uint64_t least_section = 0);

  /// These throw InputError, the same each time, if the case is refused.
  const Plan& plan();
  /// What the powers of each figure are summed about: its median over the seed's first paths.
  const std::vector<double>& centres();
  /// One for each column.
  std::vector<Tally> empty_tallies();

  /// Frees the tables, while no thread uses them. They are made again if they are needed.
  void forget_plan() { plan_.reset(); }
  /// Jobs of one study have the same paths if these bytes are the same.
  const std::string& paths_identity();

  /// The result or the refusal that these paths give.
  CaseResult conclude(const Tallied& tallied, const std::optional<ErrorTarget>& target);

  const std::uint64_t index;
  const Parameters parameters;
  const std::uint64_t steps;  ///< In one path.
  /// 0 unless the case is being compared. A sequence is compared by its batches instead.
  const std::uint64_t section_size;

 private:
  /// Runs paths again for what their tallies lack: see Tally::lacks.
  void restore(std::vector<Tally>& tallies);

  bool is_compared_;
  StudyRef study_;
  kernels::Target kernel_target_;
  std::mutex mutex_;
  std::optional<Plan> plan_;
  std::string refusal_;
  std::vector<double> centres_;
  std::once_flag identified_;
  std::string paths_identity_;
};

/// The case's settled parameters, with the most paths that it may run.
Parameters case_parameters(const Campaign& campaign, std::uint64_t index);

/// What a path costs, in steps. Seeding and tallying it take about as long as four.
inline double path_cost(std::uint64_t steps) { return static_cast<double>(steps) + 4; }

}  // namespace firmwatt
