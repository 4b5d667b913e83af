// The command fit, for several plants.
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <vector>

#include "analysis/fit/plants_fit.hpp"
#include "analysis/measured/results_json.hpp"
#include "commands/fit/fit.hpp"
#include "commands/flags/refit_flags.hpp"
#include "commands/flags/series_flags.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/scheduling/simulation.hpp"
#include "io/results/csv.hpp"
#include "io/table/plants.hpp"
#include "report/measured/plants_fit_report.hpp"

namespace firmwatt {
namespace {

std::vector<std::string> plant_columns(const std::vector<std::string>& singles,
                                       const std::vector<std::string>& lists) {
  std::vector<std::string> names = singles;
  for (std::string& name : split_columns(lists)) names.push_back(std::move(name));
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

Json plants_fit_json(const MeasuredFile& file, const PlantsFit& fit) {
  Json results;
  const std::size_t count = fit.plants.size();
  for (std::size_t i = 0; i < count; ++i) {
    const FitResult& plant = fit.plants[i];
    results["plants"].push_back({{"name", fit.names[i]},
                                 {"p0", plant.typical_power},
                                 {"mu", *plant.gbm.mu.value},
                                 {"sigma", *plant.gbm.sigma.value},
                                 {"series", series_json(file, i)},
                                 {"fit", results_json(plant)}});
    for (std::size_t j = 0; j < count; ++j) {
      const Estimate& correlation = fit.correlations[i * count + j];
      results["correlations"][i].push_back(*correlation.value);
      results["correlation_std_errors"][i].push_back(correlation.std_error.value_or(1));
    }
  }
  results["common_returns"] = fit.common_returns;
  return results;
}

/// The table that --plants reads.
std::string plants_csv(const PlantsFit& fit) {
  std::string text = "name,p0,mu,sigma";
  for (const std::string& name : fit.names)
    text += ',' + csv_text_cell(std::string(kCorrelationTitle) + name);
  const std::size_t count = fit.plants.size();
  for (std::size_t i = 0; i < count; ++i) {
    const FitResult& plant = fit.plants[i];
    text += fmt::format("\n{},{},{},{}", csv_text_cell(fit.names[i]), plant.typical_power,
                        *plant.gbm.mu.value, *plant.gbm.sigma.value);
    for (std::size_t j = 0; j < count; ++j)
      text += fmt::format(",{}", *fit.correlations[i * count + j].value);
  }
  return text + '\n';
}

/// The plants as a config, with the starting points that a single plant's has.
std::string plants_config(const MeasuredFile& file, const PlantsFit& fit, const Request& request) {
  Json plants;
  double total = 0;
  for (std::size_t i = 0; i < fit.plants.size(); ++i) {
    const FitResult& plant = fit.plants[i];
    plants["plant_names"].push_back(fit.names[i]);
    plants["plant_p0"].push_back(plant.typical_power);
    plants["plant_mu"].push_back(*plant.gbm.mu.value);
    plants["plant_sigma"].push_back(*plant.gbm.sigma.value);
    total += plant.typical_power;
  }
  for (const Estimate& correlation : fit.correlations)
    plants["plant_correlations"].push_back(*correlation.value);
  std::string text = fmt::format("# Correlated GBMs, from {} returns in common.\nformat = {}\n",
                                 fit.common_returns, kFormatVersion);
  // A JSON list is a TOML list too.
  for (const auto& [key, list] : plants.items())
    text += fmt::format("{} = {}\n", key, one_line_json(list));
  const Parameters one = fitted_scenario(file.columns[0], fit.plants[0], Process::kGbm);
  return text +
         fmt::format(
             "\n# Starting points, to replace with your own: the plants' mean readings above "
             "the floor, in kW,\n# and one step for each reading of the meter.\n"
             "demand = {:.6g}\nhorizon = {}\nsteps = {}\n",
             total, one.horizon, one.steps) +
         refit_entries(refit_plants(file, fit, refits_flag(request), request.execution));
}

}  // namespace

bool names_several_plants(const Request& request) {
  return plant_columns(request.plant.column.texts(), request.plant.columns.texts()).size() > 1;
}

Outcome run_plants_fit(const std::string& path, const Request& request) {
  const auto file =
      shared(read_selected(path, plant_columns(*request.plant.column, *request.plant.columns),
                           series_options(request, path, phrase("--columns")), request));
  const auto fit = shared(fit_plants(*file, floor_flag(request).value_or(Floor())));
  Json parameters = source_parameters("file", *file, request);
  echo_flag(request.plant.columns, parameters);
  Outcome outcome{.is_large = true, .warnings = fit->warnings};
  if (const auto warning = unknown_units_warning(*file)) outcome.warnings.push_back(*warning);
  outcome.document = [=] {
    return document_json("fit", parameters, plants_fit_json(*file, *fit),
                         run_json(untimed_run({})));
  };
  outcome.offer("text", [=] { return plants_fit_text(*file, *fit); });
  outcome.offer("csv", [=] { return plants_csv(*fit); });
  outcome.offer("toml", [=, &request] { return plants_config(*file, *fit, request); });
  if (request.format == "toml") refits_flag(request);
  outcome.page = [=] { return report::plants_fit_page(parameters, *file, *fit); };
  return outcome;
}

}  // namespace firmwatt
