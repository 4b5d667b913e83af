// The public functions of the analyses, over the same code as the commands.
#include <algorithm>
#include <deque>

#include "analysis/backtest/backtest.hpp"
#include "analysis/compare/paired_cases.hpp"
#include "analysis/fit/fit.hpp"
#include "analysis/fit/refit.hpp"
#include "analysis/optimize/optimize.hpp"
#include "analysis/site/resampled_site.hpp"
#include "analysis/site/site_fit.hpp"
#include "analysis/sweep/results/sweep_table.hpp"
#include "engine/runs/figure_recorder.hpp"
#include "engine/studies/evaluator.hpp"
#include "engine/studies/public_results.hpp"
#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

Readings even_readings(const MeasuredPower& measured) {
  Readings readings{measured.kilowatts, {}, {}, measured.step_hours * kSecondsPerHour};
  while (readings.seconds.size() < readings.values.size())
    readings.seconds.push_back(static_cast<double>(readings.seconds.size()) *
                               readings.step_seconds);
  return readings;
}

}  // namespace

std::vector<SweepCase> sweep(const std::string& study, const Parameters& base,
                             const std::vector<std::string>& vary, const Execution& execution,
                             const LongRun& long_run) {
  const Sweep stated({sweep_study(study), base, vary});
  Campaign campaign = campaign_of(stated);
  campaign.target = long_run.target;
  const CampaignResult outcome = run_campaign(campaign, execution, {long_run.checkpoint});
  std::vector<SweepCase> cases;
  for (const CaseResult& found : outcome.cases) {
    SweepCase& row =
        cases.emplace_back(SweepCase{stated.base(), {}, found.refusal, found.target_reached});
    try {
      row.parameters = stated.parameters(cases.size() - 1);
    } catch (const InputError&) {
      continue;  // A value is out of range, and the refusal names it.
    }
    if (!found.result) continue;
    row.parameters.paths = found.paths;
    found.result->run() = outcome.run;
    hold_result(*found.result, row);
  }
  return cases;
}

PathFigures per_path(const std::string& study, const Parameters& parameters,
                     const Execution& execution) {
  FigureRecorder recorder(sweep_study(study));
  Parameters once = parameters;
  once.refits = 0;
  run_case(recorder.study(), once, execution);
  return recorder.take();
}

std::vector<ComparedCase> compare(const std::string& study, const std::vector<Contender>& cases,
                                  const std::vector<std::string>& metrics,
                                  const Execution& execution, const LongRun& long_run) {
  std::deque<EvaluatorStudy> evaluators;
  std::map<std::size_t, StudyRef> own_studies;
  for (std::size_t index = 0; index < cases.size(); ++index) {
    if (const std::optional<Evaluator>& own = cases[index].evaluator)
      own_studies.emplace(index, evaluators.emplace_back(*own).study());
  }
  const Campaign campaign{sweep_study(study), cases.size(),
                          [&](std::uint64_t index) { return cases[index].parameters; }, "",
                          long_run.target};
  const PairedCases paired(campaign, own_studies, metrics, execution, {long_run.checkpoint});
  std::vector<ComparedCase> compared;
  for (const PairedCases::Case& one : paired.cases()) {
    ComparedCase& row = compared.emplace_back(
        ComparedCase{one.found.refusal, one.found.paths, {}, {}, one.verdicts});
    for (const auto& [name, figure] : one.figures) row.figures[name] = figure.whole;
    for (const auto& [name, difference] : one.differences)
      row.differences[name] = difference.estimate;
    if (one.found.result) row.warnings = one.found.result->warnings();
  }
  return compared;
}

BestSetting optimize(const std::string& study, const Parameters& base, const Search& search,
                     const Execution& execution) {
  const SearchOutcome found = search_best(Problem(sweep_study(study), base, search), execution);
  std::optional<decltype(BestSetting::result)> result;
  hold_result(found.result, result);
  return {found.best.is_feasible(), found.parameters, result.value(), found.on_bound, found.flat,
          found.warnings,           found.figures[0]};
}

FittedModel fit(const MeasuredPower& measured) {
  const Readings readings = even_readings(measured);
  const FitResult fitted = fit_readings(readings);
  FittedModel model{
      fitted.gbm.mu, fitted.gbm.sigma,
      fitted_scenario(readings, fitted, fitted.processes.best.value_or(Process::kGbm)),
      fitted.diagnostics.verdict + '\n' + process_verdict(fitted)};
  Parameters& p = model.parameters;
  // The caller's own step, which a round trip through seconds could move by a bit.
  p.horizon = static_cast<double>(p.steps) * measured.step_hours;
  if (p.process == Process::kBootstrap) {
    p.returns = log_returns(readings, fitted.floor).values;
    p.returns_step = measured.step_hours;
    p.block_steps = fitted.processes.block_steps;
  }
  refit_process(readings, fitted, p.process, p.refits, {}).put(p);
  return model;
}

Parameters with_record(Parameters parameters, const MeasuredSite& site) {
  put_record(site_record(site), parameters);
  parameters.process = Process::kReplay;
  if (!site.load.empty()) parameters.demand = 0;
  return parameters;
}

Parameters fit_site(Parameters parameters, const MeasuredSite& site) {
  const SiteRecord record = site_record(site);
  parameters.site_model = site_with_refits(record, fit_site_model(record),
                                           std::min(parameters.refits, kMostRefits), {});
  parameters.process = Process::kSite;
  if (!site.load.empty()) parameters.demand = 0;
  return parameters;
}

BacktestResult backtest(const std::string& study, const MeasuredPower& measured,
                        const Parameters& policy, const Execution& execution) {
  const Backtest found =
      backtest(backtest_study(study), even_readings(measured),
               {.steps = policy.steps, .demand = policy.demand}, policy, execution);
  BacktestResult result{name_of(found.agreement), found.windows.size(), {}, found.warnings};
  for (const Comparison& row : found.comparisons) {
    result.figures.push_back({row.key, row.observed, row.predicted});
    std::ranges::replace(result.figures.back().name, '/', '_');
  }
  return result;
}

}  // namespace firmwatt
