// The command fit, for the site model.
#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "analysis/measured/results_json.hpp"
#include "analysis/site/resampled_site.hpp"
#include "commands/fit/fit.hpp"
#include "commands/flags/fit_config.hpp"
#include "commands/flags/refit_flags.hpp"
#include "commands/flags/site_files.hpp"
#include "engine/scheduling/simulation.hpp"
#include "firmwatt/errors.hpp"
#include "io/results/csv.hpp"
#include "report/html/repeat_command.hpp"
#include "report/measured/report.hpp"
#include "report/site/site_report.hpp"

namespace firmwatt {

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
  add_site_fit(fitted, source, request, outcome);
  return outcome;
}

std::shared_ptr<const FittedSite> site_if_best(const MeasuredFile& file, FitResult& result) {
  const std::string reason = case_for_site(result);
  if (reason.empty()) return nullptr;
  SiteRecord record = site_record(file);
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
                  const Request& request, Outcome& outcome) {
  outcome.warnings = site_doubts(*fitted);
  // The refits are slow, and only a config or a document holds them. Those may outlive the request.
  const auto stored = [=, count = request.format == "csv" ? 0 : refits_flag(request)] {
    return site_with_refits(fitted->record, fitted->model, count, {});
  };
  outcome.document = [=, plain = outcome.document] {
    Json document = plain();
    document["results"]["site"] = results_json(*fitted);
    // With these, the result serves as a config too.
    Json& parameters = document["parameters"];
    parameters["process"] = "site";
    if (fitted->belief)
      parameters.update({{"mu", fitted->belief->mu}, {"sigma", fitted->belief->sigma}});
    parameters["site_model"] = stored();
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
  outcome.offer("toml", [=] { return site_config(*fitted, stored(), source); });
  outcome.page = [=, plain = outcome.page] {
    report::Page page = plain();
    report::add_site_fit(*fitted, page);
    return page;
  };
}

}  // namespace firmwatt
