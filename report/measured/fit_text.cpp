#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "io/text/layout.hpp"
#include "report/measured/report.hpp"

namespace firmwatt {
namespace {

TextRow fitted_row(const char* name, const char* unit, const Estimate& plain,
                   const Estimate& robust) {
  const auto interval = [&](const Estimate& estimate) {
    if (!estimate.ci95[1]) return std::string();
    return rounded_to_error(*estimate.ci95[0], plain.std_error) + " to " +
           rounded_to_error(*estimate.ci95[1], plain.std_error);
  };
  return {name, estimate_text(plain), unit, interval(plain), interval(robust)};
}

std::string left_out_text(const FitResult& result, const std::string& unit) {
  const RowCounts& rows = result.rows;
  std::vector<TextRow> reasons;
  const auto add = [&](std::size_t count, const std::string& reason) {
    if (count > 0) reasons.push_back({std::to_string(count), reason});
  };
  add(rows.missing, "with no number");
  add(rows.at_or_below_floor, fmt::format("at or below the floor of {:.6g}{}", result.floor,
                                          unit.empty() ? "" : " " + unit));
  add(rows.without_neighbour, "with no usable neighbour one step away");
  const std::size_t total = rows.missing + rows.at_or_below_floor + rows.without_neighbour;
  return fmt::format("{} log-returns from {} rows; {}\n{}", result.gbm.returns, rows.used,
                     total == 0 ? "none left out." : fmt::format("{} left out:", total),
                     text_table(reasons));
}

std::string findings_text(const Diagnostics& diagnostics) {
  std::string findings;
  for (const Diagnostic& check : diagnostics.checks) {
    if (!check.meaning.empty()) findings += "- " + check.meaning + '\n';
  }
  return fmt::format("{}\n{}{}", text_table(check_rows(diagnostics)), findings,
                     findings.empty() ? "" : "\n");
}

/// The other processes, and which describes the data best.
std::string processes_text(const FitResult& result) {
  const ProcessChoice& choice = result.processes;
  if (choice.candidates.empty()) return {};
  std::string notes =
      "  BIC is counted from the lowest, which is the likeliest after a penalty for parameters.\n";
  if (choice.jumps && choice.jumps->at_limit)
    notes += "  The jump fit ends on a limit of its search, so it has no standard errors.\n";
  if (result.gbm.returns > kMostExactReturns)
    notes += "  The jumps were fitted to binned returns.\n";
  if (result.gbm.returns > kMostCheckedReturns)
    notes += fmt::format("  The block length and the choice's checks use {} of the returns.\n",
                         kMostCheckedReturns);
  return fmt::format("\n{}{}\n{}", text_table(process_rows(result)), notes,
                     wrapped(process_verdict(result)));
}

}  // namespace

std::string interval_text(const Estimate& estimate, double factor) {
  const auto& [low, high] = estimate.ci95;
  if (!low) return "unknown";
  if (!high) return *low == 0 ? "no upper bound" : short_number(*low * factor) + " or more";
  // A narrow interval gets the digits that tell its ends apart.
  int digits = 3;
  while (digits < 6 && *low != *high &&
         short_number(*low * factor, digits) == short_number(*high * factor, digits))
    ++digits;
  return short_number(*low * factor, digits) + " to " + short_number(*high * factor, digits);
}

std::string understood_text(const MeasuredFile& file) {
  std::vector<TextRow> rows;
  rows.reserve(file.understood.size());
  for (const std::string& line : file.understood) rows.push_back({line});
  return text_table(rows);
}

std::vector<TextRow> gbm_rows(const GbmFit& gbm) {
  return {{"Parameter", "estimate ± s.e.", "unit", "95% if GBM holds", "95% from the data"},
          fitted_row("drift μ", "1/h", gbm.mu, gbm.robust_mu),
          fitted_row("volatility σ", "1/√h", gbm.sigma, gbm.robust_sigma)};
}

std::vector<TextRow> check_rows(const Diagnostics& diagnostics) {
  constexpr std::array kGrades{"none found", "mild", "severe"};
  std::vector<TextRow> rows{{"Check", "measured", "GBM", "departure"}};
  for (const Diagnostic& check : diagnostics.checks) {
    rows.push_back(
        {check.label,
         check.value ? fmt::format("{:.2f}", std::round(100 * *check.value) / 100 + 0.0) : "",
         fmt::format("{:g}", check.expected),
         check.value ? kGrades.at(static_cast<std::size_t>(check.departure)) : "cannot tell"});
  }
  return rows;
}

std::vector<TextRow> process_rows(const FitResult& result) {
  const ProcessChoice& choice = result.processes;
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
  return rows;
}

std::string fit_text(const MeasuredFile& file, const FitResult& result) {
  const SeriesColumn& column = file.series.columns[0];
  return fmt::format("Fit of a geometric Brownian motion (GBM)\n{}\n{}\n{}\n{}{}{}",
                     understood_text(file), left_out_text(result, column.unit),
                     text_table(gbm_rows(result.gbm)), findings_text(result.diagnostics),
                     wrapped(result.diagnostics.verdict), processes_text(result));
}

}  // namespace firmwatt
