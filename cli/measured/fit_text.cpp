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

std::string toml_comment(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  // A path may hold bytes that are not UTF-8, which TOML refuses even in a comment.
  std::ranges::replace_if(
      text, [](unsigned char c) { return c > 0x7F; }, '?');
  std::string comment = "# ";
  for (const char c : wrapped(text)) comment += c == '\n' ? std::string("\n# ") : std::string(1, c);
  return comment.substr(0, comment.size() - 2);
}

}  // namespace

std::string short_number(double value) {
  const double size = std::abs(value);
  if (size < 100 || size >= 1e7) return fmt::format("{:.3g}", value + 0.0);
  const double place = std::pow(10, std::floor(std::log10(size)) - 2);
  return fmt::format("{:.0f}", std::round(value / place) * place);
}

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
      "Fit of a geometric Brownian motion (GBM)\n{}\n{}\n{}\n{}{}", understood_text(file),
      left_out_text(result, column.unit),
      text_table({{"Parameter", "estimate ± s.e.", "unit", "95% if GBM holds", "95% from the data"},
                  fitted_row("drift μ", "1/h", gbm.mu, gbm.robust_mu),
                  fitted_row("volatility σ", "1/√h", gbm.sigma, gbm.robust_sigma)}),
      findings_text(result.diagnostics), wrapped(result.diagnostics.verdict));
}

std::string fit_config(const MeasuredFile& file, const FitResult& result) {
  const Readings& readings = file.columns[0];
  const Parameters paper;
  const double steps = std::clamp(std::round(paper.horizon / readings.step_hours()), 1.0, 1e6);
  return fmt::format(
      "{}{}format = {}\nmu = {}  # per hour, standard error {:.2g}\n"
      "sigma = {}  # per square root of an hour, standard error {:.2g}\n\n"
      "# Starting points, to replace with your own: the mean reading above the floor, in kW,\n"
      "# and one step for each reading of the meter.\n"
      "p0 = {:.6g}\ndemand = {:.6g}\nhorizon = {}\nsteps = {}\n",
      toml_comment(fmt::format("Fitted to {} returns of '{}' in {}, from {} to {}.",
                               result.gbm.returns, file.series.columns[0].title, file.series.path,
                               file.time_of(0), file.time_of(readings.values.size() - 1))),
      toml_comment(result.diagnostics.verdict), kFormatVersion, *result.gbm.mu.value,
      *result.gbm.mu.std_error, *result.gbm.sigma.value, *result.gbm.sigma.std_error,
      result.typical_power, result.typical_power, steps * readings.step_seconds / kHourInSeconds,
      static_cast<std::uint64_t>(steps));
}

}  // namespace firmwatt
