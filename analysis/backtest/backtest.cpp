// Simulated path i of every window, taken together, is one backtest in a world where the model
// holds. The spread of a statistic over those backtests is exact for any number of windows.
#include "analysis/backtest/backtest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/backtest/backtest_checks.hpp"
#include "analysis/backtest/window_runner.hpp"
#include "engine/parameters/precision.hpp"
#include "engine/parameters/quoting.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/scheduling/simulation.hpp"
#include "engine/scheduling/stopwatch.hpp"
#include "engine/statistics/estimates.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

constexpr std::uint64_t kMostWindowPaths = 1'000'000;
constexpr std::size_t kPooledValues = 1'000'000;
constexpr std::size_t kFewestWindowsToAgree = 20;
/// Figures that differ by this share are equal but for rounding.
constexpr double kTie = 1e-9;

/// The rows of a study whose first column is an error that a buffer covers.
enum ErrorRow : std::uint8_t {
  kErrorRow,
  kRelativeRow,
  kShortRow,
  kShortfallRow,
  kBreachRow,
  kErrorRows
};

enum class Summary : std::uint8_t { kMean, kPositiveMean, kStd, kShare };

/// How one row is summed up over all windows.
struct WindowStatistic {
  std::size_t row;
  Summary summary;
  std::string key;
  std::string label;
  std::string unit{};
  Growth growth = Growth::kNone;
  double most = HUGE_VAL;  ///< What no window can exceed.
};

/// `figures` are those that window_figures gives. The last row marks the windows whose first figure
/// is outside the model's range.
std::vector<WindowStatistic> statistics_of(const FigureTable& figures, bool has_buffer) {
  using enum Summary;
  using enum Growth;
  std::vector<WindowStatistic> statistics;
  if (has_buffer) {
    statistics = {
        {kErrorRow, kMean, "error/mean", "mean error", "kW", kHedged},
        {kErrorRow, kStd, "error/std", "std. deviation of error", "kW", kHedged},
        {kRelativeRow, kMean, "relative_error/mean", "mean of error / demand", "", kHedged},
        {kRelativeRow, kStd, "relative_error/std", "std. deviation of error / demand", "", kHedged},
        {kShortRow, kShare, "shortfall_probability", "windows that end short", ""},
        {kShortfallRow, kPositiveMean, "expected_shortfall", "mean shortfall", "kW", kHedged},
        {kBreachRow, kShare, "breach_probability", "windows past the model's buffer", ""}};
  } else {
    for (const FigureSpec& figure : figures) {
      statistics.push_back({statistics.size(), kPositiveMean, std::string(figure.key),
                            std::string(figure.label), std::string(figure.unit),
                            figure.estimator.growth, figure.estimator.most});
    }
  }
  statistics.push_back({has_buffer ? std::size_t{kErrorRows} : figures.size(), kShare,
                        "outside_probability", "windows outside the model's range"});
  return statistics;
}

std::array<double, 2> central_range(std::span<double> values, double tail = 0.025) {
  return {order_statistic(values, tail), order_statistic(values, 1 - tail)};
}

bool exceeds(double value, double limit) { return value > limit + kTie * std::abs(limit); }

/// Fills in the rows that follow from the first, and the model's figures for the window.
void derive_rows(bool has_buffer, double reliability, FigureRows& rows, WindowOutcome& outcome) {
  const std::vector<double>& first = rows.front();
  const double demand = outcome.window.demand;
  std::vector<double> simulated(first.begin(), first.end() - 1);
  outcome.range95 = central_range(simulated);
  // Each value is judged against all the others. Judging the simulated ones against a quantile of
  // their own would let them pass it less often than the measured one does.
  std::vector<double> all = first;
  const auto paths = static_cast<double>(simulated.size());
  const auto of_rank = [&](double rank) {
    return order_statistic(all, (rank - 0.5) / (paths + 1));
  };
  const double low = of_rank(std::ceil(0.025 * paths) + 1);
  const double high = of_rank(std::ceil(0.975 * paths));
  const double tie = kTie * (has_buffer ? demand : high);
  for (std::size_t i = 0; i < first.size(); ++i)
    rows.back()[i] = first[i] < low - tie || first[i] > high + tie ? 1 : 0;
  if (!has_buffer) return;
  const double uncovered = uncovered_share(reliability);
  outcome.buffer = std::max(0.0, -order_statistic(simulated, uncovered));
  const double covered = std::min(0.0, of_rank(std::ceil(uncovered * paths) + 1));
  for (std::size_t i = 0; i < first.size(); ++i) {
    rows[kRelativeRow][i] = first[i] / demand;
    rows[kShortRow][i] = first[i] < -kRoundingNoise<double> * demand ? 1 : 0;
    rows[kShortfallRow][i] = std::max(0.0, -first[i]);
    rows[kBreachRow][i] = first[i] < covered - tie ? 1 : 0;
  }
}

/// One row over all windows.
struct RowHistory {
  std::vector<double> measured;
  std::vector<RunningMoments> simulated;  ///< One for each simulated backtest.

  void add(std::span<const double> row) {
    measured.push_back(row.back());
    simulated.resize(row.size() - 1);
    for (std::size_t i = 0; i < simulated.size(); ++i) simulated[i].add(row[i]);
  }
};

Estimate observed_summary(Summary summary, std::span<const double> values) {
  if (summary == Summary::kMean) return sample_mean(values);
  if (summary == Summary::kPositiveMean) return sample_positive_mean(values);
  return summary == Summary::kStd ? sample_std(values) : sample_share(values);
}

/// Whether even the observed figure rests on the model.
bool needs_model(const WindowStatistic& statistic) {
  return statistic.key == "breach_probability" || statistic.key == "outside_probability";
}

Comparison compare_with_model(const WindowStatistic& statistic, const RowHistory& history,
                              bool has_model, BacktestChecks& checks) {
  Comparison comparison{statistic.key, statistic.label, statistic.unit, {}, {}};
  if (has_model || !needs_model(statistic))
    comparison.observed = observed_summary(statistic.summary, history.measured);
  if (!comparison.observed.value) return comparison;
  if (auto& high = comparison.observed.ci95[1]) high = std::min(*high, statistic.most);
  const bool spread = statistic.summary == Summary::kStd;
  const Order order = spread ? Order::kVariance : Order::kMean;
  if (statistic.summary != Summary::kShare) checks.observed(comparison, history.measured, order);
  if (!has_model) return comparison;
  std::vector<double> values(history.simulated.size());
  std::ranges::transform(history.simulated, values.begin(), [&](const RunningMoments& run) {
    return spread ? run.variance() : run.mean;
  });
  Estimate& predicted = comparison.predicted = sample_mean(values);
  if (statistic.summary != Summary::kMean) predicted.ci95[0] = std::max(0.0, *predicted.ci95[0]);
  checks.predicted(comparison, values, order, statistic.growth);
  if (spread) {
    for (double* part : {&*predicted.value, &*predicted.ci95[0], &*predicted.ci95[1]})
      *part = std::sqrt(*part);
    if (*predicted.value > 0) *predicted.std_error /= 2 * *predicted.value;
    for (double& value : values) value = std::sqrt(value);
  }
  comparison.range95 = central_range(values);
  comparison.range99 = central_range(values, 0.005);
  return comparison;
}

Agreement agreement_of(StudyRef study, const Backtest& result) {
  if (!result.why_unavailable.empty()) return Agreement::kUnavailable;
  const auto too_high = [&](const std::string& key) {
    const Comparison& row = result.comparison(key);
    return row.range95 && exceeds(*row.observed.value, row.range99[1]);
  };
  if (std::ranges::any_of(study->replay.losses, too_high)) return Agreement::kWorse;
  const std::string key = result.has_buffer ? "error/std" : result.figure_names[0];
  const Comparison& spread = result.comparison(key);
  if (too_high(key) || too_high("outside_probability") ||
      (spread.range95 && exceeds(spread.range99[0], *spread.observed.value)))
    return Agreement::kDifferent;
  return result.windows.size() < kFewestWindowsToAgree ? Agreement::kTooFewWindows
                                                       : Agreement::kConsistent;
}

void check_backtest(Study study, bool has_buffer, const Parameters& policy,
                    const Execution& execution) {
  check_ranges(study, policy, execution);
  const double fewest = std::max(200.0, has_buffer ? std::round(5 / (1 - policy.reliability)) : 0);
  if (fewest > kMostWindowPaths) {
    throw InputError(phrase("--reliability: a backtest cannot resolve {}; give at most {}",
                            policy.reliability, 1 - 5.0 / kMostWindowPaths));
  }
  if (static_cast<double>(policy.paths) < fewest || policy.paths > kMostWindowPaths) {
    throw InputError(phrase("--paths: {} for each window cannot be used{}; give {} to {}",
                            policy.paths, has_buffer ? " at this reliability" : "", fewest,
                            kMostWindowPaths));
  }
}

}  // namespace

bool Comparison::above_range() const { return range95 && exceeds(*observed.value, (*range95)[1]); }

bool Comparison::below_range() const { return range95 && exceeds((*range95)[0], *observed.value); }

const Comparison& Backtest::comparison(const std::string& key) const {
  return comparisons.at(std::ranges::find(comparisons, key, &Comparison::key) -
                        comparisons.begin());
}

const char* name_of(Agreement agreement) {
  constexpr std::array kNames{"too_few_windows", "consistent", "worse", "different", "unavailable"};
  return kNames.at(static_cast<std::size_t>(agreement));
}

std::string backtest_study_names(std::string_view separator) {
  return study_names(separator, [](const StudyDescription& study) { return study.can_replay(); });
}

Study backtest_study(std::string_view name, std::string_view place) {
  const StudyDescription* study = study_named(name);
  if (study != nullptr && study->can_replay()) return study->id;
  throw InputError(fmt::format("backtest needs {}{}{}", backtest_study_names(" or "), place,
                               name.empty() ? "" : ", not " + quote_cell(name)));
}

Backtest backtest(StudyRef study, const Readings& readings, const WindowRules& rules,
                  const Parameters& policy, const Execution& execution) {
  const Stopwatch watch;
  Parameters p = policy;
  p.steps = rules.steps;
  p.size_for_reliability = false;  // No battery is sized, so none is tracked.
  const bool has_buffer =
      window_figures(study->outline).at(0).estimator.statistic == Statistic::kCover;
  check_backtest(study, has_buffer, p, execution);
  const Windows windows = cut_windows(readings, rules);
  p.horizon = readings.step_hours() * static_cast<double>(p.steps);
  const FigureTable figures = window_figures(study->figures(p));
  const std::vector<WindowStatistic> statistics = statistics_of(figures, has_buffer);

  Backtest result;
  result.has_buffer = has_buffer;
  result.counts = windows.counts;
  for (const FigureSpec& figure : figures)
    result.figure_names.emplace_back(has_buffer ? "error" : figure.key);

  WindowRunner runner(study, p, execution);
  FigureRows rows(statistics.back().row + 1, std::vector<double>(p.paths + 1));
  std::vector<RowHistory> histories(rows.size());
  BacktestChecks checks(p.paths);
  std::vector<double> power(p.steps + 1);
  const std::size_t count = windows.used.size();
  const auto pooled =
      static_cast<std::ptrdiff_t>(std::clamp<std::size_t>(kPooledValues / count, 1, p.paths));
  for (const Window& window : windows.used) {
    p.p0 = window.p0;
    p.demand = window.demand;
    p.mu = window.gbm.mu;
    p.sigma = window.gbm.sigma;
    for (std::size_t step = 0; step <= p.steps; ++step)
      power[step] = readings.values[window.row + step] * readings.kilowatts_per_unit;
    const auto place = [&] {
      return fmt::format("window {} (from {:g} kW, drift {:g}, volatility {:g}, {:g} h)",
                         result.windows.size() + 1, p.p0, p.mu, p.sigma, p.horizon);
    };
    bool has_model = false;
    try {
      has_model = runner.run(p, power, result.windows.size(), rows);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", place(), error.what()));
    }
    WindowOutcome outcome{window, {}};
    derive_rows(has_buffer, p.reliability, rows, outcome);
    if (!has_model) {
      outcome.range95.reset();
      if (result.why_unavailable.empty())
        result.why_unavailable =
            phrase("the model's paths overflow in {}; take fewer --steps", place());
    }
    checks.add_window(p, outcome.range95 ? (*outcome.range95)[1] - (*outcome.range95)[0] : 0);
    if (const auto hours = study->replay.first_point_hours)
      checks.add_first_points(hours(p, runner.measured_columns()));
    for (std::size_t row = 0; row < rows.size(); ++row) {
      histories[row].add(rows[row]);
      if (row < result.figure_names.size()) outcome.figures.push_back(rows[row].back());
    }
    result.simulated.insert(result.simulated.end(), rows[0].begin(), rows[0].begin() + pooled);
    result.windows.push_back(std::move(outcome));
    report_progress(execution, result.windows.size() * p.paths, count * p.paths);
  }

  const bool has_model = result.why_unavailable.empty();
  if (!has_model) result.simulated.clear();
  std::ranges::sort(result.simulated);
  for (const WindowStatistic& statistic : statistics)
    result.comparisons.push_back(
        compare_with_model(statistic, histories[statistic.row], has_model, checks));
  if (has_buffer) {
    result.comparisons.push_back(
        {"buffer", fmt::format("buffer for {:.10g}%", 100 * p.reliability), "kW",
         sample_cover(histories[kErrorRow].measured, p.reliability),
         has_model ? sample_cover(result.simulated, p.reliability) : Estimate()});
    checks.buffer(result.comparisons.back(), p.reliability);
  }
  result.warnings = checks.warnings();
  result.agreement = agreement_of(study, result);
  result.run = untimed_run(execution);
  result.run.threads = runner.threads();
  result.run.seconds = watch.seconds();
  result.run.path_steps_per_second =
      static_cast<double>(count * p.paths * p.steps) / result.run.seconds;
  return result;
}

}  // namespace firmwatt
