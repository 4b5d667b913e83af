// The command fit.
#include "commands/fit/fit.hpp"

#include <nlohmann/json.hpp>

#include "analysis/measured/results_json.hpp"
#include "commands/command.hpp"
#include "commands/flags/fit_config.hpp"
#include "commands/flags/refit_flags.hpp"
#include "commands/flags/series_flags.hpp"
#include "commands/flags/site_files.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/scheduling/simulation.hpp"
#include "firmwatt/errors.hpp"
#include "io/results/csv.hpp"
#include "report/html/pages.hpp"
#include "report/measured/report.hpp"

namespace firmwatt {
namespace {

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
    add_site_fit(site, parameters, request, outcome);
    if (const auto warning = unknown_units_warning(*file)) outcome.warnings.push_back(*warning);
  } else if (request.format == "toml") {
    refits_flag(request);
    outcome.warnings = config_warnings(*file, result, request);
  }
  return outcome;
}

}  // namespace

Command fit_command() {
  const auto declare = [](Request& r) {
    r.take(r.model.floor.about("Use only readings above this, in the column's unit or as a share "
                               "of the maximum (default 2%)"),
           r.model.process.about("The process that a TOML output holds: gbm (default), "
                                 "mean-reverting, jump, bootstrap, site or best"),
           r.model.refits, r.source.file, r.views.report, r.plant, r.load, r.reading, r.file,
           r.load_reading);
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

}  // namespace firmwatt
