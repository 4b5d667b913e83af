#include "commands/site.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "analysis/measured/results_json.hpp"
#include "commands/flags/backtest_flags.hpp"
#include "commands/flags/fit_config.hpp"
#include "commands/flags/site_files.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/scheduling/simulation.hpp"
#include "firmwatt/errors.hpp"
#include "io/results/csv.hpp"
#include "io/table/cells.hpp"
#include "report/html/repeat_command.hpp"
#include "report/measured/report.hpp"
#include "report/site/pairing_report.hpp"
#include "report/site/site_report.hpp"

namespace firmwatt {
namespace {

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

}  // namespace

Outcome run_site_fit(const std::string& path, const Request& request) {
  const auto site = shared(read_site({path}, request));
  const auto fitted = std::make_shared<const FittedSite>(site->record);
  Json source = site_source(*site, request);
  source["process"] = "site";
  std::vector<std::string> understood;
  for (const MeasuredFile& file : site->files)
    understood.insert(understood.end(), file.understood.begin(), file.understood.end());
  Outcome outcome{.is_large = true};
  outcome.document = [=] {
    return document_json("fit", source, {{"series", series_json(site->files[0])}},
                         run_json(untimed_run({})));
  };
  outcome.offer("text", [=] {
    std::string text = "Fit of the site model\n";
    for (const MeasuredFile& file : site->files) text += understood_text(file);
    return text;
  });
  outcome.page = [=] {
    return report::Page{.title = "Site model of " + fitted->record.names[fitted->first_series()],
                        .subtitle = fmt::format("{} rows from {} to {}", fitted->record.size(),
                                                fitted->record.time_of(0),
                                                fitted->record.time_of(fitted->record.size() - 1)),
                        .notes = understood,
                        .command = report::repeat_command("fit", source, Isa::kAuto, {"file"})};
  };
  add_site_fit(fitted, source, outcome);
  return outcome;
}

std::shared_ptr<const FittedSite> site_if_best(const MeasuredFile& file, FitResult& result) {
  const std::string reason = case_for_site(result);
  if (reason.empty()) return nullptr;
  SiteRecord record = site_record(file, 1);
  // The model is that of the measured plant, and the config's scale resizes it.
  for (double& power : record.generation[0]) power /= std::abs(file.series.columns[0].scale);
  try {
    auto fitted = std::make_shared<const FittedSite>(std::move(record));
    result.processes.best = Process::kSite;
    result.processes.verdict =
        fmt::format("The site model describes this series best: {}.", reason);
    return fitted;
  } catch (const InputError& refusal) {
    result.processes.verdict +=
        fmt::format(" The site model would do better, but {}.", refusal.what());
    return nullptr;
  }
}

void add_site_fit(const std::shared_ptr<const FittedSite>& fitted, const Json& source,
                  Outcome& outcome) {
  outcome.warnings = site_doubts(*fitted);
  outcome.document = [=, plain = outcome.document] {
    Json document = plain();
    document["results"]["site"] = results_json(*fitted);
    // With these, the result serves as a config too.
    Json& parameters = document["parameters"];
    parameters["process"] = "site";
    if (fitted->belief)
      parameters.update({{"mu", fitted->belief->mu}, {"sigma", fitted->belief->sigma}});
    parameters["site_model"] = fitted->model.encoded();
    return document;
  };
  outcome.offer("csv", [document = outcome.document] {
    const Json json = document();
    return result_csv(json["parameters"], json["results"]);
  });
  outcome.formats["text"] = [=, plain = outcome.formats.at("text")](const Writer& write) {
    plain(write);
    write(report::site_fit_text(*fitted));
  };
  outcome.offer("toml", [=] { return site_config(*fitted, source); });
  outcome.page = [=, plain = outcome.page] {
    report::Page page = plain();
    report::add_site_fit(*fitted, page);
    return page;
  };
}

Outcome run_outage_backtest(const std::string& path, const Request& request) {
  const auto& flags = request.own<BacktestFlags>();
  if (const auto process = request.model.process.get(); process && fold_name(*process) != "site")
    throw InputError(
        fmt::format("process is '{}', but backtest outage tests the site model", *process));
  OutageWindowRules rules{.every = *flags.every};
  rules.holdout = flags.holdout.value_or(rules.holdout);
  const auto site = shared(read_site({path}, request));
  Json parameters = site_source(*site, request);
  parameters["policy"] = "outage";
  const Parameters p = backtested_outage(request, site->record, parameters);
  const auto result = shared(backtest_outage(site->record, rules, p, request.execution));
  parameters["holdout"] = rules.holdout;
  parameters["every"] = result->every;

  Outcome outcome{.is_large = true, .warnings = result->warnings};
  outcome.document = [=] {
    Json results{{"series", series_json(site->files[0])},
                 {"verdict", report::outage_backtest_verdict(*result)}};
    results.update(results_json(*result, site->record));
    return document_json("backtest", parameters, std::move(results), run_json(result->run));
  };
  outcome.plot = [=] { return report::outage_backtest_figure(site->record, p, *result); };
  outcome.offer("text", [=] {
    return report::outage_backtest_text(site->files[0], site->record, p, *result);
  });
  outcome.page = [=] {
    report::Page page = report::outage_backtest_page(site->record, p, *result);
    if (auto day = report::mean_day_plot(site->record, p)) page.plots.push_back(std::move(*day));
    page.notes = site->files[0].understood;
    page.command =
        report::repeat_command("backtest", parameters, result->run.isa, {"policy", "file"});
    return page;
  };
  return outcome;
}

}  // namespace firmwatt
