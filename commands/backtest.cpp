// The command backtest: of the hedge or the reserve beside a GBM, or of the site model on outages.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "analysis/measured/results_json.hpp"
#include "commands/flags/backtest_flags.hpp"
#include "commands/flags/series_flags.hpp"
#include "commands/flags/site_files.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/results/csv.hpp"
#include "io/table/cells.hpp"
#include "report/html/pages.hpp"
#include "report/site/pairing_report.hpp"
#include "report/site/site_report.hpp"

namespace firmwatt {
namespace {

std::string windows_csv(const Json& windows) {
  std::string text;
  for_each_cell(windows[0], [&](const std::string& name, const Json&) { text += name + ','; });
  text.back() = '\n';
  for (const Json& window : windows) {
    for_each_cell(window,
                  [&](const std::string&, const Json& cell) { text += csv_cell(cell) + ','; });
    text.back() = '\n';
  }
  return text;
}

/// `figures` gives the part of the results that is the backtest's own.
Outcome backtest_outcome(const Json& parameters, const std::shared_ptr<const MeasuredFile>& file,
                         const std::shared_ptr<const BacktestVerdict>& result,
                         const BacktestReport& report, const std::function<Json()>& figures) {
  const auto document = [=] {
    Json results{{"series", series_json(*file)}, {"verdict", report.verdict}};
    results.update(figures());
    return document_json("backtest", parameters, std::move(results), run_json(result->run));
  };
  Outcome outcome{.document = document,
                  .plot = [=] { return report.figure; },
                  .page = [=] { return report::backtest_page(document(), *file, *result, report); },
                  .is_large = true,
                  .warnings = result->warnings};
  outcome.offer("text", [=] { return backtest_text(*file, report); });
  outcome.offer("svg", [=] { return plot::to_svg(report.figure); });
  outcome.offer("csv", [=] { return windows_csv(document()["results"]["windows"]); });
  return outcome;
}

Outcome run_policy_backtest(const Request& request) {
  const BacktestSetup setup = backtest_setup(request);
  const auto file = shared(read_measured_column(
      requested_file(request, 1, "firmwatt backtest hedge|reserve FILE --column NAME --steps N"),
      request));
  if (const auto warning = unknown_units_warning(*file)) warn(request, *warning);
  const auto result =
      shared(backtest(setup.study, file->columns[0], setup.rules, setup.policy, request.execution));
  return backtest_outcome(
      backtest_parameters(request, *file, setup), file, result,
      backtest_report(*file, setup, *result),
      [=] { return results_json(*result, [&](std::size_t row) { return file->time_of(row); }); });
}

/// The outage that a backtest's flags describe. Adds them to `echo`.
Parameters backtested_outage(const Request& request, const SiteRecord& record, Json& echo) {
  constexpr std::uint64_t kWindowPaths = 4000;
  const RealFlag& demand = request.own<BacktestFlags>().demand;
  const Parameters& given = request.parameters;
  Parameters p{.demand = record.load.empty() || demand.typed() ? *demand : 0,
               .paths = request.given(&Parameters::paths) ? given.paths : kWindowPaths,
               .seed = given.seed,
               .scale = plant_scale(request)};
  p.duration = given.duration;
  p.load_scale = record.load.empty() ? 1 : load_scale(request);
  p.battery_power = given.battery_power;
  p.charge_efficiency = given.charge_efficiency;
  p.discharge_efficiency = given.discharge_efficiency;
  if (record.load.empty() && p.demand == 0)
    throw InputError(
        phrase("backtest outage needs a load; give --demand KW, or --load-column NAME"));
  if (!record.load.empty() && p.demand > 0)
    throw InputError(phrase("--demand and a measured load both give the load; keep one"));
  const Json all = parameters_json(kOutage, p);
  for (const Setting& setting : settings_of(p)) {
    if (!is_site_backtest_setting(setting) && !is_listed(setting.name, "demand|paths|seed"))
      continue;
    // The flag's own echo keeps the sign of a load that is flipped.
    if (setting.name == "load_scale" && echo.contains("load_scale") && is_load_flipped(request))
      continue;
    if (const auto value = all.find(setting.name); value != all.end()) echo[value.key()] = *value;
  }
  return p;
}

Outcome run_site_backtest(const Request& request) {
  const std::string path =
      requested_file(request, 1, "firmwatt backtest outage FILE --column NAME --demand KW");
  const auto& flags = request.own<BacktestFlags>();
  if (const auto process = request.model.process.get(); process && fold_name(*process) != "site")
    throw InputError(
        fmt::format("process is '{}', but backtest outage tests the site model", *process));
  SiteWindowRules rules{.every = *flags.every};
  rules.holdout = flags.holdout.value_or(rules.holdout);
  const auto site = shared(read_site({path}, request));
  Json parameters = site_source(*site, request);
  parameters["policy"] = "outage";
  const Parameters p = backtested_outage(request, site->record, parameters);
  const auto result = shared(backtest_site(site->record, rules, p, request.execution));
  parameters["holdout"] = rules.holdout;
  parameters["every"] = result->every;
  Outcome outcome = backtest_outcome(parameters, {site, site->files.data()}, result,
                                     report::site_backtest_report(site->record, p, *result),
                                     [=] { return results_json(*result, site->record); });
  outcome.page = [=, plain = outcome.page] {
    report::Page page = plain();
    if (auto day = report::mean_day_plot(site->record, p)) page.plots.push_back(std::move(*day));
    return page;
  };
  return outcome;
}

void prepare_backtest(Request& request) {
  const auto& flags = request.own<BacktestFlags>();
  const std::string study = request.words.empty() ? *flags.policy : request.words[0];
  if (study != name_of(kOutage))
    return choose_backtested_policy(request, study, " or outage before the file");
  request.studies = kOutage;
  // A typed --demand takes the place of a config's load.
  for (Flag* flag : std::vector<Flag*>{&request.load.file, &request.load.column, &request.load.net,
                                       &request.load.export_column}) {
    if (flags.demand.typed() && !flag->typed()) flag->reset();
  }
}

}  // namespace

Command backtest_command() {
  return {.name = "backtest",
          .summary = "Run a study on measured generation, beside what the model predicts",
          .examples =
              {"firmwatt backtest hedge meter.csv --column Power --steps 12 --plot hedge.svg",
               "firmwatt backtest reserve meter.csv --column Power --steps 24 --demand 40",
               "firmwatt backtest outage meter.csv --column PV --load-column Load --duration 24"},
          .declare = [](Request& r) { declare_backtest(r, kOutage); },
          .run =
              [](const Request& r) {
                return r.studies == kOutage ? run_site_backtest(r) : run_policy_backtest(r);
              },
          .formats = {"text", "json", "csv", "svg"},
          .words = backtest_study_names("|") + "|outage FILE",
          .prepare = prepare_backtest};
}

}  // namespace firmwatt
