// The commands fit and backtest.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "analysis/measured/results_json.hpp"
#include "commands/command.hpp"
#include "commands/flags/backtest_flags.hpp"
#include "commands/flags/fit_config.hpp"
#include "commands/flags/series_flags.hpp"
#include "commands/flags/site_files.hpp"
#include "commands/plants_fit.hpp"
#include "commands/site.hpp"
#include "engine/parameters/quoting.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/scheduling/simulation.hpp"
#include "firmwatt/errors.hpp"
#include "io/results/csv.hpp"
#include "report/html/pages.hpp"
#include "report/measured/report.hpp"

namespace firmwatt {
namespace {

/// The file that follows `words_before` other words, or else that of --file. It is empty for a site
/// that has only the file of --load.
std::string requested_file(const Request& request, std::size_t words_before, const char* usage) {
  if (request.words.size() > words_before + 1) {
    throw InputError(fmt::format(
        "{} is one word too many; write {}, with quotes around a name that holds spaces",
        quote_cell(request.words.back()), usage));
  }
  const auto path =
      request.words.size() > words_before ? request.words.back() : request.source.file.get();
  if (!path && request.load.file.given() && (request.studies & kPolicies) == 0) return "";
  if (!path) throw InputError(fmt::format("a file is needed; write {}", usage));
  return *path;
}

Outcome run_fit(const Request& request) {
  const Floor floor = floor_flag(request).value_or(Floor());
  const std::optional<Process> process = process_flag(request);
  const std::string path = requested_file(request, 0, "firmwatt fit FILE --column NAME");
  // No other process takes a load.
  if (process == Process::kSite || (!process && names_several_series(request)))
    return run_site_fit(path, request);
  for (const Flag* flag :
       std::vector<const Flag*>{&request.load.file, &request.load.column, &request.plant.gaps}) {
    if (flag->given() && !request.common.config)
      throw InputError(phrase("{} is for the site model; give --process site", spelt(flag->name)));
  }
  if (names_several_plants(request)) {
    if (process == Process::kGbm) return run_plants_fit(path, request);
    throw InputError(
        phrase("--process: several columns are fitted as gbm or as a site; give one of those"));
  }
  if (process && request.model.process.typed() && request.format != "toml")
    warn(request,
         phrase("every process is fitted, so without a TOML output, --process has no effect"));
  const auto file = shared(read_measured_column(path, request));
  FitResult result = fit_readings(file->columns[0], floor);
  const std::shared_ptr<const FittedSite> site = process ? nullptr : site_if_best(*file, result);
  const Json parameters = source_parameters("file", *file, request);
  Json results{{"series", series_json(*file)}};
  results.update(results_json(result));
  Outcome outcome{.is_large = true};
  outcome.document = [=] {
    return document_json("fit", parameters, results, run_json(untimed_run({})));
  };
  outcome.offer("text", [=] { return fit_text(*file, result); });
  outcome.offer("csv", [=] { return result_csv(parameters, results); });
  outcome.offer("toml", [=, &request] { return fit_config(*file, result, request); });
  outcome.page = [=] { return report::fit_page(parameters, *file, result); };
  if (site) {
    add_site_fit(site, parameters, outcome);
    if (const auto warning = unknown_units_warning(*file)) outcome.warnings.push_back(*warning);
  } else if (request.format == "toml") {
    outcome.warnings = config_warnings(*file, result, request);
  }
  return outcome;
}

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

Outcome run_policy_backtest(const Request& request) {
  const BacktestSetup setup = backtest_setup(request);
  const auto file = shared(read_measured_column(
      requested_file(request, 1, "firmwatt backtest hedge|reserve FILE --column NAME --steps N"),
      request));
  if (const auto warning = unknown_units_warning(*file)) warn(request, *warning);
  const auto result =
      shared(backtest(setup.study, file->columns[0], setup.rules, setup.policy, request.execution));
  const Json parameters = backtest_parameters(request, *file, setup);
  Outcome outcome{.is_large = true, .warnings = result->warnings};
  outcome.document = [=] {
    Json results{{"series", series_json(*file)},
                 {"verdict", backtest_verdict(*file, setup, *result)}};
    results.update(results_json(*result, [&](std::size_t row) { return file->time_of(row); }));
    return document_json("backtest", parameters, std::move(results), run_json(result->run));
  };
  outcome.plot = [=] { return backtest_figure(*file, setup, *result); };
  outcome.offer("text", [=] { return backtest_text(*file, setup, *result); });
  outcome.page = [=] { return report::backtest_page(parameters, *file, setup, *result); };
  return outcome;
}

Outcome run_backtest(const Request& request) {
  const bool is_outage = request.studies == kOutage;
  Outcome outcome =
      is_outage ? run_outage_backtest(
                      requested_file(request, 1,
                                     "firmwatt backtest outage FILE --column NAME --demand KW"),
                      request)
                : run_policy_backtest(request);
  outcome.offer("svg", [draw = outcome.plot] { return plot::to_svg(draw()); });
  outcome.offer("csv", [document = outcome.document] {
    return windows_csv(document()["results"]["windows"]);
  });
  return outcome;
}

}  // namespace

Command fit_command() {
  const auto declare = [](Request& r) {
    r.take(r.model.floor.about("Use only readings above this, in the column's unit or as a share "
                               "of the maximum (default 2%)"),
           r.model.process.about("The process that a TOML output holds: gbm (default), "
                                 "mean-reverting, jump, bootstrap, site or best"),
           r.source.file, r.views.report, r.plant, r.load, r.reading, r.file, r.load_reading);
  };
  return {.name = "fit",
          .summary = "Fit the processes to measured generation, and say which describes it best",
          .examples = {"firmwatt fit meter.csv --column Power --hours 10-15",
                       "firmwatt fit meter.csv --column Power --to 2024-06-30 --output gbm.toml",
                       "firmwatt fit park.csv --columns North,South --output plants.csv",
                       "firmwatt fit meter.csv --column PV --load-column Load --process site "
                       "--output site.toml"},
          .declare = declare,
          .run = run_fit,
          .formats = {"text", "json", "csv", "toml"},
          .words = "FILE"};
}

Command backtest_command() {
  return {.name = "backtest",
          .summary = "Run a study on measured generation, beside what the model predicts",
          .examples =
              {"firmwatt backtest hedge meter.csv --column Power --steps 12 --plot hedge.svg",
               "firmwatt backtest reserve meter.csv --column Power --steps 24 --demand 40",
               "firmwatt backtest outage meter.csv --column PV --load-column Load --duration 24"},
          .declare = declare_backtest,
          .run = run_backtest,
          .formats = {"text", "json", "csv", "svg"},
          .words = backtest_study_names("|") + "|outage FILE",
          .prepare = prepare_backtest};
}

}  // namespace firmwatt
