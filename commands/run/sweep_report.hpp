// Everything that is written of a sweep, whether it was just run or merged from shards.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "commands/command.hpp"
#include "report/sweep/picture.hpp"

namespace firmwatt {

/// The names that --metric gives.
std::vector<std::string> requested_metrics(const Request& request);

/// Make it with std::make_shared, since its outcome shares it.
class SweepReport : public std::enable_shared_from_this<SweepReport> {
 public:
  /// Throws InputError for whatever would keep the report from being written. The request must
  /// outlive it.
  SweepReport(Sweep sweep, const Request& request);

  [[nodiscard]] const Sweep& sweep() const { return sweep_; }
  /// For the run or the merge to fill. It is made at the first call, which a dry run never makes.
  SweepTable& table();
  /// How many panels the report or the plot will have, whichever has more.
  [[nodiscard]] std::size_t panels() const;

  /// Once the table is full. The status is kFailed if no case has figures.
  Outcome outcome(const std::optional<ErrorTarget>& target);

 private:
  Sweep sweep_;
  const Request* request_;
  std::vector<std::string> metrics_;  ///< Those that the user chose.
  bool lines_;
  std::optional<SweepPicture> picture_;
  std::optional<SweepTable> table_;
};

}  // namespace firmwatt
