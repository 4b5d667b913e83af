// The commands fit and backtest.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/measured/report.hpp"
#include "cli/output/destination.hpp"
#include "cli/output/messages.hpp"
#include "cli/output/side_files.hpp"
#include "cli/report/pages.hpp"
#include "engine/measured/results_json.hpp"
#include "engine/output/csv.hpp"
#include "engine/scheduling/simulation.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

/// Reads the file that follows `words_before` other words, or else that of --file.
MeasuredFile read_requested_file(const Request& request, std::size_t words_before,
                                 const char* usage) {
  if (request.words.size() > words_before + 1) {
    throw InputError(fmt::format(
        "'{}' is one word too many; write {}, with quotes around a name that holds spaces",
        request.words.back(), usage));
  }
  const auto path =
      request.words.size() > words_before ? request.words.back() : request.extra("file");
  if (!path) throw InputError(fmt::format("a file is needed; write {}", usage));
  const auto column = request.extra("column");
  return read_measured(*path, column ? std::vector{*column} : std::vector<std::string>(), request);
}

Json source_parameters(const Request& request, const MeasuredFile& file) {
  Json parameters{{"file", std::filesystem::absolute(file.series.path).string()}};
  for (const char* name : {"column", "floor"}) {
    if (const auto value = request.extra(name)) parameters[name] = *value;
  }
  echo_measured_flags(request, parameters);
  return parameters;
}

ExitCode run_fit(const Request& request) {
  const Floor floor = floor_flag(request).value_or(Floor());
  process_flag(request);  // A misspelt name is refused before the file is read.
  Destination destination(request.output);
  const MeasuredFile file = read_requested_file(request, 0, "firmwatt fit FILE --column NAME");
  const FitResult result = fit_readings(file.columns[0], floor);
  if (request.format == "text") {
    destination.write_whole(fit_text(file, result));
  } else if (request.format == "toml") {
    destination.write_whole(fit_config(file, result, request));
    warn_of_unknown_units(file, request);
    warn_of_poor_config(result, request);
  } else {
    const Json parameters = source_parameters(request, file);
    Json results{{"series", series_json(file)}};
    results.update(results_json(result));
    destination.write_whole(
        request.format == "csv"
            ? result_csv(parameters, results)
            : json_text(document_json("fit", parameters, results, run_json(untimed_run({})))));
  }
  write_report(request,
               [&] { return report::fit_page(source_parameters(request, file), file, result); });
  return kDone;
}

/// The studies' settings that a backtest takes as they are. The data gives p0 and the horizon.
std::vector<Setting> policy_settings(Parameters& policy, Execution& execution) {
  constexpr std::array<std::string_view, 11> kTaken{
      "block_power", "reliability", "contract", "tolerance", "base_power", "interval_steps",
      "paths",       "seed",        "threads",  "backend",   "isa"};
  std::vector<Setting> settings = settings_of(policy);
  for (Setting& setting : settings_of(execution)) settings.push_back(std::move(setting));
  std::erase_if(settings, [&](const Setting& setting) {
    return std::ranges::count(kTaken, setting.name) == 0;
  });
  return settings;
}

BacktestSetup backtest_setup(const Request& request, Execution& execution) {
  const std::string policy =
      request.words.empty() ? request.extra("policy").value_or("") : request.words[0];
  if (policy != "hedge" && policy != "reserve") {
    throw InputError(fmt::format("backtest needs hedge or reserve before the file{}",
                                 policy.empty() ? "" : ", not '" + policy + "'"));
  }
  // The sigma of a jump config is its diffusion alone, and would pass for a GBM's.
  if (const auto process = request.extra("process"); process && *process != "gbm") {
    throw InputError(
        fmt::format("process is '{}', but a backtest sets the data beside a GBM; use a config from "
                    "fit --process gbm, or none",
                    *process));
  }
  BacktestSetup setup{policy == "hedge" ? kHedge : kReserve, {}, {.paths = kBacktestPaths}};
  for (const Setting& setting : policy_settings(setup.policy, execution)) {
    if (const auto text = request.extra(std::string(setting.name)))
      assign(setting, {&*text, 1}, flag_of(setting.name));
  }
  const std::vector<Setting> declared = settings_of(setup.policy);
  const auto range_of = [&](std::string_view name) {
    return std::ranges::find(declared, name, &Setting::name)->range;
  };
  WindowRules& rules = setup.rules;
  const auto steps = count_flag(request, "steps", range_of("steps"));
  if (!steps) {
    throw InputError(
        "--steps is needed: the steps of the file in each window, such as 12 for an hour of "
        "5-minute rows");
  }
  rules.steps = *steps;
  rules.mu = real_flag(request, "mu", range_of("mu"));
  rules.sigma = real_flag(request, "sigma", range_of("sigma"));
  rules.demand = real_flag(request, "demand", range_of("p0"));
  if (const auto ratio = real_flag(request, "demand_ratio", {1e-6, 1e6})) {
    if (rules.demand && !request.extra("config"))
      throw InputError("--demand and --demand-ratio both set the demand; keep one");
    if (rules.demand) warn(request, "--demand-ratio takes the place of the demand");
    rules.demand.reset();
    rules.demand_ratio = *ratio;
  }
  rules.floor = floor_flag(request);
  rules.warm_up = count_flag(request, "warm_up", {2, 1e9}).value_or(rules.warm_up);
  return setup;
}

Json backtest_parameters(const Request& request, const MeasuredFile& file,
                         const BacktestSetup& setup) {
  const WindowRules& rules = setup.rules;
  Json parameters = source_parameters(request, file);
  parameters["policy"] = name_of(setup.study);
  parameters["steps"] = rules.steps;
  parameters[rules.demand ? "demand" : "demand_ratio"] = rules.demand.value_or(rules.demand_ratio);
  if (rules.mu) parameters["mu"] = *rules.mu;
  if (rules.sigma) parameters["sigma"] = *rules.sigma;
  parameters["warm_up"] = rules.warm_up;
  Parameters policy = setup.policy;
  Execution execution;
  const Json all = parameters_json(setup.study, policy);
  for (const Setting& setting : policy_settings(policy, execution)) {
    const std::string name(setting.name);
    // Unless it is given, the base power follows each window's demand.
    if (all.contains(name) && (name != "base_power" || policy.base_power))
      parameters[name] = all[name];
  }
  return parameters;
}

std::string windows_csv(const Json& windows) {
  std::string text;
  for (const auto& [key, value] : windows[0].items()) text += key + ',';
  text.back() = '\n';
  for (const Json& window : windows) {
    for (const Json& cell : window)
      text += (cell.is_string() ? csv_text_cell(cell.get<std::string>()) : cell.dump()) + ',';
    text.back() = '\n';
  }
  return text;
}

ExitCode run_backtest(const Request& request) {
  Execution execution = request.execution;
  const BacktestSetup setup = backtest_setup(request, execution);
  Destination destination(request.output);
  const MeasuredFile file = read_requested_file(
      request, 1, "firmwatt backtest hedge|reserve FILE --column NAME --steps N");
  warn_of_unknown_units(file, request);
  const Backtest result =
      backtest(setup.study, file.columns[0], setup.rules, setup.policy, execution);
  if (const auto path = request.extra("plot"))
    Destination(*path).write_whole(plot::to_svg(backtest_figure(file, setup, result)));
  if (request.format == "text") {
    destination.write_whole(backtest_text(file, setup, result));
  } else if (request.format == "svg") {
    destination.write_whole(plot::to_svg(backtest_figure(file, setup, result)));
  } else {
    Json results{{"series", series_json(file)}, {"verdict", backtest_verdict(setup, result)}};
    results.update(results_json(result, [&](std::size_t row) { return file.time_of(row); }));
    destination.write_whole(
        request.format == "csv"
            ? windows_csv(results["windows"])
            : json_text(document_json("backtest", backtest_parameters(request, file, setup),
                                      std::move(results), run_json(result.run))));
  }
  write_report(request, [&] {
    return report::backtest_page(backtest_parameters(request, file, setup), file, setup, result);
  });
  return kDone;
}

std::vector<ExtraFlag> backtest_flags() {
  std::vector<ExtraFlag> flags{
      {"column", "NAME", "Column of the generation"},
      {"steps", "N", "Steps of the file in each window, which spans N + 1 rows"},
      {"demand", "X", "Power promised in every window [kW]"},
      {"demand_ratio", "X", "Demand as a multiple of each window's first reading (default 1)"},
      {"mu", "X", "Drift [1/h] (default: fitted on the rows before each window)"},
      {"sigma", "X", "Volatility [1/sqrt(h)] (default: fitted likewise)"},
      {"warm_up", "N", "Returns that the first fit needs (default 100)"},
      {"floor", "X|X%",
       "Windows start, and returns count, only above this (default 2% of the maximum so far; 0 "
       "with --mu and --sigma)"},
      {"plot", "FILE", "Also draw the observed and predicted figures, as SVG"},
      report_flag()};
  Parameters policy{.paths = kBacktestPaths};
  Execution execution;
  for (const Setting& setting : policy_settings(policy, execution)) {
    const auto* choice = std::get_if<Choice>(&setting.value);
    const std::string value = text_of(setting);
    const bool one_study = setting.studies == kHedge || setting.studies == kReserve;
    flags.push_back(
        {std::string(setting.name),
         choice != nullptr ? fmt::to_string(fmt::join(choice->names, "|")) : "X",
         fmt::format(
             "{}{}{}{}",
             one_study ? std::string(name_of(static_cast<Study>(setting.studies))) + ": " : "",
             setting.help, setting.name == "paths" ? " for each window" : "",
             value.empty() ? "" : " (default " + value + ")")});
  }
  flags.push_back({"policy", "hedge|reserve", "The policy, for a config to name"});
  flags.push_back({"process", "gbm", "The model, for a config to name"});
  flags.push_back({"file", "FILE", "The file, for a config to name"});
  return with_measured_flags(std::move(flags));
}

}  // namespace

Command fit_command() {
  return {
      .name = "fit",
      .summary = "Fit the processes to measured generation, and say which describes it best",
      .examples = {"firmwatt fit meter.csv --column Power --hours 10-15",
                   "firmwatt fit meter.csv --column Power --to 2024-06-30 --output site.toml"},
      .extra_flags = with_measured_flags({{"column", "NAME", "Column of the generation"},
                                          {"floor", "X|X%",
                                           "Use only readings above this, in the column's unit or "
                                           "as a share of the maximum (default 2%)"},
                                          {"process", "NAME",
                                           "The process that a TOML output holds: gbm (default), "
                                           "mean-reverting, jump, bootstrap or best"},
                                          {"file", "FILE", "The file, for a config to name"},
                                          report_flag()}),
      .run = run_fit,
      .formats = {"text", "json", "csv", "toml"},
      .words = "FILE"};
}

Command backtest_command() {
  return {
      .name = "backtest",
      .summary = "Run the hedge or the reserve on measured generation, beside the model",
      .examples = {"firmwatt backtest hedge meter.csv --column Power --steps 12 --plot hedge.svg",
                   "firmwatt backtest reserve meter.csv --column Power --steps 24 --demand 40"},
      .extra_flags = backtest_flags(),
      .run = run_backtest,
      .formats = {"text", "json", "csv", "svg"},
      .words = "hedge|reserve FILE"};
}

}  // namespace firmwatt
