// The results of a sweep, a row for each case.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/runs/campaign.hpp"
#include "engine/sweep/results/records.hpp"
#include "engine/sweep/sweep.hpp"

namespace firmwatt {

/// The work of a sweep, which must outlive it.
Campaign campaign_of(const Sweep& sweep);

class SweepTable {
 public:
  /// Takes the output piece by piece, since that of a large sweep is gigabytes.
  using Writer = std::function<void(std::string_view)>;

  /// The sweep must outlive the table. Its rows are made on the threads of `execution`.
  SweepTable(const Sweep& sweep, CampaignResult result, Execution execution);

  [[nodiscard]] const Sweep& sweep() const { return *sweep_; }
  [[nodiscard]] const CampaignResult& result() const { return result_; }
  [[nodiscard]] bool ok(std::size_t index) const { return result_.cases[index].result.has_value(); }
  /// "ok", or why the case has no figures.
  [[nodiscard]] std::string status(std::size_t index) const;
  [[nodiscard]] std::vector<std::string> warnings(std::size_t index) const;
  [[nodiscard]] const Records& figures() const { return figures_; }
  [[nodiscard]] bool is_simulated(std::size_t index, const std::string& figure) const {
    return figures_.has(index, figure + "_std_error");
  }
  /// Whether each case ran to a precision, rather than for its own number of paths.
  [[nodiscard]] bool has_target() const;
  /// Empty but for the value if the figure is not simulated.
  [[nodiscard]] Estimate estimate(std::size_t index, const std::string& figure) const;

  void write_csv(const Writer& write) const;
  void write_json(const std::optional<ErrorTarget>& target, const Writer& write) const;

 private:
  [[nodiscard]] Json parameters_run(std::size_t index) const;

  const Sweep* sweep_;
  CampaignResult result_;
  Execution execution_;
  Records figures_;
};

}  // namespace firmwatt
