#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>

#include "analysis/measured/results_json.hpp"
#include "analysis/measured/sample.hpp"
#include "report/html/json_tables.hpp"
#include "report/html/pages.hpp"
#include "report/html/repeat_command.hpp"
#include "report/measured/report.hpp"

namespace firmwatt::report {
namespace {

Plot readings_plot(const MeasuredFile& file) {
  constexpr std::size_t kMostGroups = 300;
  const Readings& readings = file.columns[0];
  const std::size_t rows = readings.values.size();
  const std::size_t group = (rows + kMostGroups - 1) / kMostGroups;
  const double hours = (readings.seconds.back() - readings.seconds[0]) / kSecondsPerHour;
  const bool in_days = hours > 72;
  plot::Series series{group == 1 ? "reading" : fmt::format("mean and range of {} rows", group)};
  for (std::size_t first = 0; first < rows; first += group) {
    plot::Interval range{HUGE_VAL, -HUGE_VAL};
    double sum = 0;
    double count = 0;
    for (std::size_t row = first; row < std::min(rows, first + group); ++row) {
      const double value = readings.values[row];
      if (std::isnan(value)) continue;
      range = {std::min(range.low, value), std::max(range.high, value)};
      sum += value;
      ++count;
    }
    if (count == 0) continue;
    const double time =
        (readings.seconds[first] - readings.seconds[0]) / kSecondsPerHour / (in_days ? 24 : 1);
    const bool gap =
        !series.points.empty() &&
        (time - series.points.back().x) * (in_days ? 24 : 1) >
            std::max(hours / 50, 1.5 * static_cast<double>(group) * readings.step_hours());
    series.points.push_back({time, sum / count, range, gap});
  }
  return {{"The readings",
           {"Time from " + file.time_of(0), in_days ? "days" : "h"},
           {"Generation", file.series.columns[0].unit},
           {series}}};
}

/// On a log scale, where heavy tails stand clear of the normal parabola.
std::optional<Plot> returns_plot(const Readings& readings, double floor) {
  const std::vector<double> returns = log_returns(readings, floor).values;
  const auto count = static_cast<double>(returns.size());
  const RunningMoments moments = moments_of(returns);
  const double spread = std::sqrt(moments.squares / count);
  const auto [least, greatest] = std::ranges::minmax(returns);
  if (spread < 1e-12) return std::nullopt;
  const auto bins = static_cast<std::size_t>(std::clamp(std::sqrt(count), 5.0, 50.0));
  const double width = (greatest - least) / static_cast<double>(bins);
  std::vector<double> counts(bins);
  for (const double value : returns)
    ++counts[std::min(bins - 1, static_cast<std::size_t>((value - least) / width))];
  plot::Series observed{"observed", plot::Mark::kMarkers, {}, 1};
  for (std::size_t i = 0; i < bins; ++i)
    observed.points.push_back({least + (static_cast<double>(i) + 0.5) * width, counts[i]});
  plot::Series model{"fitted GBM", plot::Mark::kLine, {}, 0};
  for (int step = -60; step <= 60; ++step) {
    const double z = step / 10.0;
    const double expected =
        count * width / spread * std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi);
    if (expected > 0.1) model.points.push_back({moments.mean + z * spread, expected});
  }
  return Plot{{"Moves from one reading to the next",
               {"Log-return"},
               {"Returns in each bin", "", true},
               {model, observed}},
              "Points above the curve at its ends are jumps that a GBM does not expect."};
}

Table selection_table(const char* title, const Json& results) {
  return {title, result_tables(results.at("selection")).back().rows};
}

}  // namespace

Page fit_page(const Json& parameters, const MeasuredFile& file, const FitResult& result) {
  Page page{"Fit to " + file.series.columns[0].title,
            fmt::format("{} log-returns between {} and {}", result.gbm.returns, file.time_of(0),
                        file.time_of(file.columns[0].values.size() - 1)),
            result.diagnostics.verdict};
  page.key_figures = {"Geometric Brownian motion (GBM)", gbm_rows(result.gbm)};
  page.plots.push_back(readings_plot(file));
  if (auto returns = returns_plot(file.columns[0], result.floor))
    page.plots.push_back(std::move(*returns));
  Table checks{"Checks of the GBM", check_rows(result.diagnostics)};
  for (const Diagnostic& check : result.diagnostics.checks) {
    if (!check.meaning.empty())
      checks.note += (checks.note.empty() ? "Found: " : "; ") + check.meaning;
  }
  page.details.push_back(std::move(checks));
  if (!result.processes.candidates.empty()) {
    page.conclusion += ' ' + process_verdict(result);
    page.details.push_back(
        {"Which process is likeliest", process_rows(result),
         "BIC is counted from the lowest, which is the likeliest after a penalty for parameters."});
  }
  page.details.push_back(selection_table("Rows", results_json(result)));
  page.notes = file.understood;
  page.command = repeat_command("fit", parameters, Isa::kAuto, {"file"});
  return page;
}

Page backtest_page(const Json& document, const MeasuredFile& file, const BacktestVerdict& result,
                   const BacktestReport& report) {
  const Json& parameters = document.at("parameters");
  Page page{report.figure.title, report.figure.note, report.verdict, result.warnings,
            report.figures};
  for (const plot::Panel& panel : report.figure.panels) page.plots.push_back({panel});
  page.details.push_back(selection_table("Windows", document.at("results")));
  page.details.push_back(scenario_table(parameters));
  page.notes = file.understood;
  page.command = repeat_command("backtest", parameters, result.run.isa, {"policy", "file"});
  return page;
}

}  // namespace firmwatt::report
