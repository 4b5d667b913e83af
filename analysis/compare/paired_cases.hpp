// Cases that are run on the same paths, and set against the first of them, the *baseline*.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "analysis/compare/difference.hpp"
#include "engine/runs/merge.hpp"
#include "io/results/json.hpp"

namespace firmwatt {

/// All of their results are held in memory.
inline constexpr std::size_t kMostComparedCases = 1000;

class PairedCases {
 public:
  struct Case {
    CaseResult found;
    std::map<std::string, SplitFigure> figures{};
    std::map<std::string, Difference> differences{};
    std::map<std::string, Verdict> verdicts{};
    /// Whether it or the baseline is a replay, whose error only a longer record lowers.
    bool needs_record = false;
    /// Whether random events add to that error, so that the paths must grow with the record.
    bool has_random_events = false;
  };

  /// Runs the campaign. `own_studies` has the cases that run a user's study in place of the
  /// campaign's, by their places. The campaign's target applies to the differences. Throws
  /// InputError if the baseline is refused, the cases' paths differ, or a metric is not among the
  /// figures.
  PairedCases(const Campaign& campaign, const std::map<std::size_t, StudyRef>& own_studies,
              std::vector<std::string> metrics, const Execution& execution, RunOptions options);
  /// The same from the tallies of a finished comparison, with no path run again. `stated` is its
  /// description, which gives its target, and its metrics unless others are asked for.
  PairedCases(const MergedRun& saved, const Json& stated, std::vector<std::string> metrics,
              const Execution& execution);

  [[nodiscard]] const std::vector<Case>& cases() const { return cases_; }
  /// The figures that have verdicts.
  [[nodiscard]] const std::vector<std::string>& metrics() const { return metrics_; }
  /// How many verdicts there are.
  [[nodiscard]] std::size_t comparisons() const { return comparisons_; }
  /// Whether a case has refits.
  [[nodiscard]] bool allows_for_record() const;
  [[nodiscard]] std::uint64_t paths() const { return cases_[0].found.paths; }
  [[nodiscard]] const std::optional<ErrorTarget>& target() const { return target_; }
  [[nodiscard]] const RunInfo& run() const { return run_; }

  /// A later case's `difference`, which has the keys of its results, and its `verdict`.
  [[nodiscard]] Json json(std::size_t index) const;

 private:
  void run_round(const Campaign& campaign, const std::map<std::size_t, StudyRef>& own_studies,
                 const Execution& execution, const RunOptions& options);
  void keep(std::size_t index, const CaseResult& found);
  void pair(const Campaign& campaign);
  void choose_metrics(StudyRef study);
  /// Says in each case whether the target is reached, and returns how many paths all would need.
  double check_target(const ErrorTarget& target);
  void judge();

  std::vector<Case> cases_;
  std::vector<std::string> metrics_;
  std::optional<ErrorTarget> target_;
  std::size_t comparisons_ = 0;
  RunInfo run_;
  /// Each study's tallies, from one round of a run to a target to the next.
  std::map<const StudyDescription*, std::shared_ptr<SavedRun>> kept_;
};

}  // namespace firmwatt
