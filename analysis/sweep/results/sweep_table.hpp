// The results of a sweep, a row for each case.
#pragma once

#include <string>
#include <vector>

#include "analysis/sweep/results/records.hpp"
#include "analysis/sweep/sweep.hpp"
#include "engine/runs/campaign.hpp"
#include "io/results/arrays.hpp"

namespace firmwatt {

/// The work of a sweep, which must outlive it.
Campaign campaign_of(const Sweep& sweep);

/// How many rows of so many cells to turn into text at a time.
std::size_t rows_per_batch(std::size_t cells);

/// It takes a few dozen bytes of memory for each case; figures and warnings are in spools.
class SweepTable {
 public:
  /// How a case ended.
  struct Outcome {
    std::uint64_t paths = 0;
    bool ok = false;                       ///< Whether it has figures.
    std::optional<bool> target_reached{};  ///< Empty without a target or figures.
  };

  /// The sweep must outlive the table. Its rows are written on the threads of `execution`.
  SweepTable(const Sweep& sweep, Execution execution);

  /// Fills the table from a campaign. Read the table only once that has ended.
  CaseReceiver receiver();

  [[nodiscard]] const Sweep& sweep() const { return *sweep_; }
  [[nodiscard]] const std::vector<Outcome>& outcomes() const { return outcomes_; }
  /// "ok", or why the case has no figures.
  [[nodiscard]] std::string status(std::size_t index) const;
  [[nodiscard]] std::vector<std::string> warnings(std::size_t index) const;
  [[nodiscard]] const Records& figures() const { return figures_; }
  /// Whether each case ran to a precision, rather than for its own number of paths.
  [[nodiscard]] bool has_target() const;

  /// `more`, unless null, has further columns for each case.
  void write_csv(const Writer& write, const Records* more = nullptr) const;
  void write_json(const std::optional<ErrorTarget>& target, const Writer& write) const;
  /// What write_json writes, all in memory.
  [[nodiscard]] Json json(const std::optional<ErrorTarget>& target) const;

  RunInfo run;  ///< What ran the campaign.

 private:
  [[nodiscard]] Json parameters_run(std::size_t index) const;
  [[nodiscard]] Json case_json(std::size_t index) const;

  const Sweep* sweep_;
  Execution execution_;
  std::vector<Outcome> outcomes_;
  Records figures_;
  Spool remarks_;  ///< A case's encoded warnings, or its refusal.
};

}  // namespace firmwatt
