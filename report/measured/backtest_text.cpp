#include <fmt/format.h>

#include "report/measured/report.hpp"
#include "report/studies/view.hpp"

namespace firmwatt {
namespace {

std::string windows_text(const MeasuredFile& file, const BacktestSetup& setup,
                         const Backtest& result) {
  const WindowRules& rules = setup.rules;
  const Window& last = result.windows.back().window;
  const auto source = [](const std::optional<double>& given, double fitted) {
    return given ? fmt::format("{:g} as given", *given)
                 : fmt::format("fitted on earlier rows ({:.3g} by the end)", fitted);
  };
  std::vector<TextRow> left_out;
  const auto add = [&](std::size_t count, const std::string& what) {
    if (count > 0) left_out.push_back({what, std::to_string(count)});
  };
  add(result.counts.warm_up, "windows that only fed the first fit");
  add(result.counts.broken, "windows left out for a gap or a missing reading");
  add(result.counts.idle_rows, "rows too low or empty to start a window");
  add(result.counts.falling_to_floor, "windows kept in which power falls to the floor");
  return wrapped(fmt::format(
             "{} of {} × {}, starting from {} to {}. Demand: {}. Drift: {}. Volatility: {}. The "
             "model ran {} paths for each window, seed {}.",
             count_of(result.windows.size(), "window"), rules.steps,
             format_step(file.series.step_seconds), file.time_of(result.windows.front().window.row),
             file.time_of(last.row),
             rules.demand
                 ? fmt::format("{:g} kW", *rules.demand)
                 : fmt::format("{:g}% of each window's first reading", 100 * rules.demand_ratio),
             source(rules.mu, last.gbm.mu), source(rules.sigma, last.gbm.sigma), setup.policy.paths,
             setup.policy.seed)) +
         text_table(left_out);
}

std::string agreement_sentence(const Backtest& result) {
  switch (result.agreement) {
    case Agreement::kWorse:
      return "The site did worse than the model predicts, by more than chance explains.";
    case Agreement::kDifferent:
      return "The model does not describe this site, though the losses were not clearly worse than "
             "it predicts.";
    case Agreement::kConsistent:
      return "The site behaved as the model predicts, as far as these windows can show.";
    case Agreement::kUnavailable:
      return fmt::format("The model's figures are unavailable, as {}.", result.why_unavailable);
    default:
      return fmt::format("No departure from the model shows, but {} cannot show much.",
                         count_of(result.windows.size(), "window"));
  }
}

std::vector<TextRow> comparison_rows(const BacktestSetup& setup, const Backtest& result) {
  std::vector<TextRow> rows{{"", "unit", "observed", "95% interval", "model", "model's range", ""}};
  for (const Comparison& row : result.comparisons) {
    const bool relative = row.key.starts_with("relative");
    // With one demand for all windows, the relative error says nothing new.
    if (!row.observed.value || (relative && setup.rules.demand)) continue;
    const double factor = relative || row.key.ends_with("probability") ? 100 : 1;
    std::string range;
    if (row.range95)
      range = interval_text({.ci95 = {(*row.range95)[0], (*row.range95)[1]}}, factor);
    rows.push_back({row.label, factor == 1 ? row.unit : "%",
                    short_number(*row.observed.value * factor) + mark_text(row.observed),
                    interval_text(row.observed, factor),
                    row.predicted.value
                        ? short_number(*row.predicted.value * factor) + mark_text(row.predicted)
                        : "unavailable",
                    range, row.above_range() ? "above" : (row.below_range() ? "below" : "")});
  }
  return rows;
}

}  // namespace

std::string against_model(const Comparison& row) {
  if (!row.observed.value || !(row.predicted.value > 0.0)) return "";
  if (!row.predicted.reliable) return "";
  return fmt::format(", {} times the model's",
                     short_number(*row.observed.value / *row.predicted.value));
}

BacktestReport backtest_report(const MeasuredFile& file, const BacktestSetup& setup,
                               const Backtest& result) {
  const auto findings = view_of(setup.study).backtest_findings;
  return {
      fmt::format("Backtest of the {}", name_of(setup.study)),
      '\n' + windows_text(file, setup, result),
      {"Key figures", comparison_rows(setup, result),
       "If the model holds, a figure falls in its range 19 times in 20."},
      agreement_sentence(result) + (findings == nullptr ? "" : ' ' + findings(file, setup, result)),
      backtest_figure(file, setup, result)};
}

std::string backtest_text(const MeasuredFile& file, const BacktestReport& report) {
  return fmt::format("{}\n{}{}\n{}  {}\n\n{}", report.title, understood_text(file), report.windows,
                     text_table(report.figures.rows), report.figures.note, wrapped(report.verdict));
}

}  // namespace firmwatt
