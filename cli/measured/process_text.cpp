// The processes other than GBM, for a person and as a config.
#include <fmt/format.h>

#include <algorithm>

#include "cli/measured/report.hpp"
#include "cli/text/layout.hpp"

namespace firmwatt {

std::string processes_text(const FitResult& result) {
  const ProcessChoice& choice = result.processes;
  if (choice.candidates.empty()) return {};
  const double lowest = std::ranges::min(choice.candidates, {}, &Candidate::bic).bic;
  std::vector<TextRow> rows{
      {"Process", "BIC", "parameter", "estimate ± s.e.", "unit", "95% if it holds"}};
  for (const Process process : {Process::kGbm, Process::kMeanReverting, Process::kJump}) {
    const auto candidate = std::ranges::find(choice.candidates, process, &Candidate::process);
    if (candidate == choice.candidates.end()) {
      rows.push_back({process_name(process), "", "none found"});
      continue;
    }
    TextRow row{process_name(process), fmt::format("{:+.0f}", candidate->bic - lowest)};
    if (process == Process::kGbm) {
      rows.push_back({row[0], row[1], "as above"});
      continue;
    }
    for (const auto& [name, unit, estimate] : fitted_parameters(result, process)) {
      rows.push_back({row[0], row[1], name,
                      estimate.std_error ? estimate_text(estimate) : short_number(*estimate.value),
                      unit, interval_text(estimate)});
      row = {"", ""};
    }
  }
  rows.push_back({"bootstrap", "", "block_steps", std::to_string(choice.block_steps)});
  std::string notes =
      "  BIC is counted from the lowest, which is the likeliest after a penalty for parameters.\n";
  if (choice.jumps && choice.jumps->at_limit)
    notes += "  The jump fit ends on a limit of its search, so it has no standard errors.\n";
  if (result.gbm.returns > kMostExactReturns)
    notes += "  The jumps were fitted to binned returns.\n";
  if (result.gbm.returns > kMostCheckedReturns)
    notes += fmt::format("  The block length and the choice's checks use {} of the returns.\n",
                         kMostCheckedReturns);
  return fmt::format("\n{}{}\n{}", text_table(rows), notes, wrapped(process_verdict(result)));
}

}  // namespace firmwatt
