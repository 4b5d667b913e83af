#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "cli/measured/report.hpp"
#include "cli/text/layout.hpp"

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
  constexpr std::array kGrades{"none found", "mild", "severe"};
  std::vector<TextRow> rows{{"Check", "measured", "GBM", "departure"}};
  std::string findings;
  for (const Diagnostic& check : diagnostics.checks) {
    rows.push_back(
        {check.label,
         check.value ? fmt::format("{:.2f}", std::round(100 * *check.value) / 100 + 0.0) : "",
         fmt::format("{:g}", check.expected),
         check.value ? kGrades.at(static_cast<std::size_t>(check.departure)) : "cannot tell"});
    if (!check.meaning.empty()) findings += "- " + check.meaning + '\n';
  }
  return fmt::format("{}\n{}{}", text_table(rows), findings, findings.empty() ? "" : "\n");
}

}  // namespace

std::string interval_text(const Estimate& estimate, double factor) {
  const auto& [low, high] = estimate.ci95;
  if (!low) return "unknown";
  if (!high) return *low == 0 ? "no upper bound" : short_number(*low * factor) + " or more";
  return short_number(*low * factor) + " to " + short_number(*high * factor);
}

std::string understood_text(const MeasuredFile& file) {
  std::vector<TextRow> rows;
  rows.reserve(file.understood.size());
  for (const std::string& line : file.understood) rows.push_back({line});
  return text_table(rows);
}

std::string fit_text(const MeasuredFile& file, const FitResult& result) {
  const GbmFit& gbm = result.gbm;
  const SeriesColumn& column = file.series.columns[0];
  return fmt::format(
      "Fit of a geometric Brownian motion (GBM)\n{}\n{}\n{}\n{}{}{}", understood_text(file),
      left_out_text(result, column.unit),
      text_table({{"Parameter", "estimate ± s.e.", "unit", "95% if GBM holds", "95% from the data"},
                  fitted_row("drift μ", "1/h", gbm.mu, gbm.robust_mu),
                  fitted_row("volatility σ", "1/√h", gbm.sigma, gbm.robust_sigma)}),
      findings_text(result.diagnostics), wrapped(result.diagnostics.verdict),
      processes_text(result));
}

}  // namespace firmwatt
