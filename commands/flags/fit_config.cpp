#include "commands/flags/fit_config.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "commands/flags/refit_flags.hpp"
#include "commands/flags/series_flags.hpp"
#include "engine/parameters/quoting.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/table/cells.hpp"
#include "io/text/layout.hpp"

namespace firmwatt {
namespace {

std::string toml_comment(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  // A path may hold bytes that are not UTF-8, which TOML refuses even in a comment.
  std::ranges::replace_if(
      text, [](unsigned char c) { return c > 0x7F; }, '?');
  std::string comment = "# ";
  for (const char c : wrapped(text)) comment += c == '\n' ? std::string("\n# ") : std::string(1, c);
  return comment.substr(0, comment.size() - 2);
}

std::string toml_entry(const std::string& key, const Json& value) {
  try {
    // JSON's escapes are TOML's too, but it leaves the control character DEL as it is.
    std::string text = key + " = ";
    for (const char c : value.dump())
      text += c == 0x7F ? std::string("\\u007F") : std::string(1, c);
    return text + '\n';
  } catch (const Json::type_error&) {
    throw InputError(
        fmt::format("a config cannot name this {}, which is not UTF-8; rename it", key));
  }
}

/// A bootstrap reads the same rows again.
std::string bootstrap_entries(const MeasuredFile& file, const FitResult& result,
                              const Request& request) {
  if (!std::filesystem::is_regular_file(file.series.path)) {
    throw InputError(
        phrase("--process bootstrap: the config must name a file to read again, and {} is not "
               "one; save the data first",
               file.series.path));
  }
  Json source = source_parameters("series", file, request);
  source["block_steps"] = result.processes.block_steps;
  std::string text;
  for (const auto& [key, value] : source.items()) text += toml_entry(key, value);
  return text;
}

std::string parameter_entries(const FitResult& result, Process process) {
  const std::vector<FittedParameter> fitted = fitted_parameters(result, process);
  if (fitted.empty()) {
    throw InputError(phrase(
        "--process {}: {}; choose another, or --process best", process_name(process),
        !result.processes.best
            ? fmt::format("this fit takes at least {} returns that vary", kFewestForComparison)
        : process == Process::kJump
            ? "these returns show no jumps"
            : "this power does not revert to a level, or does so within one step"));
  }
  Parameters parameters;
  const std::vector<Setting> settings = settings_of(parameters);
  std::string text;
  for (const auto& [name, unit, estimate] : fitted) {
    const std::string value = fmt::to_string(*estimate.value);
    // What the studies would refuse is not written.
    assign(*std::ranges::find(settings, name, &Setting::name), {&value, 1},
           fmt::format("the fitted {}", name));
    text +=
        fmt::format("{} = {}  # {}{}\n", name, value, *unit == '\0' ? "" : unit + std::string(", "),
                    estimate.std_error ? fmt::format("standard error {:.2g}", *estimate.std_error)
                                       : "no standard error");
  }
  return text;
}

Process config_process(const Request& request, const FitResult& result) {
  return process_flag(request).value_or(result.processes.best.value_or(Process::kGbm));
}

}  // namespace

std::optional<Process> process_flag(const Request& request) {
  const std::string name = request.model.process.value_or("gbm");
  if (fold_name(name) == "best") return std::nullopt;
  for (const Process process : {Process::kGbm, Process::kMeanReverting, Process::kJump,
                                Process::kBootstrap, Process::kSite}) {
    if (fold_name(name) == fold_name(process_name(process))) return process;
  }
  throw InputError(phrase(
      "--process: {} cannot be used; give gbm, mean-reverting, jump, bootstrap, site or best",
      quote_cell(name)));
}

std::string fit_config(const MeasuredFile& file, const FitResult& result, const Request& request) {
  const Process process = config_process(request, result);
  const Readings& readings = file.columns[0];
  check_ranges(kPaths, {.p0 = result.typical_power}, {});
  std::string entries =
      process == Process::kGbm ? "" : toml_entry("process", process_name(process));
  if (process == Process::kBootstrap) {
    entries += bootstrap_entries(file, result, request) +
               "\n# The controller believes the fitted GBM.\n" +
               parameter_entries(result, Process::kGbm);
  } else {
    entries += parameter_entries(result, process);
  }
  const Parameters p = fitted_scenario(readings, result, process);
  if (p.policy_mu && p.policy_sigma && process != Process::kBootstrap) {
    entries += fmt::format(
        "\n# The controller believes the fitted GBM.\npolicy_mu = {}\npolicy_sigma = {}\n",
        *p.policy_mu, *p.policy_sigma);
  }
  return fmt::format(
             "{}{}format = {}\n{}\n"
             "# Starting points, to replace with your own: the mean reading above the floor, in "
             "kW,\n"
             "# and one step for each reading of the meter.\n"
             "p0 = {:.6g}\ndemand = {:.6g}\nhorizon = {}\nsteps = {}\n",
             toml_comment(fmt::format("Fitted to {} returns of '{}' in {}, from {} to {}.",
                                      result.gbm.returns, file.series.columns[0].title,
                                      file.series.path, file.time_of(0),
                                      file.time_of(readings.values.size() - 1))),
             toml_comment(process == Process::kGbm ? result.diagnostics.verdict
                                                   : process_verdict(result)),
             kFormatVersion, entries, p.p0, p.demand, p.horizon, p.steps) +
         refit_entries(
             refit_process(readings, result, process, refits_flag(request), request.execution));
}

std::string site_config(const FittedSite& fitted, std::span<const double> stored,
                        const Json& source) {
  constexpr std::size_t kMostInLine = 16;
  const SiteRecord& record = fitted.record;
  std::string text = toml_comment(
      fmt::format("The site model of '{}' in {}, from {} to {}.", fmt::join(record.names, "', '"),
                  source.at(source.contains("file") ? "file" : "load").get<std::string>(),
                  record.time_of(0), record.time_of(record.size() - 1)));
  text += fmt::format("format = {}\nprocess = \"site\"\n", kFormatVersion);
  text += "\n# How to read the file, should --series and --start ask for its weather.\n";
  for (const auto& [key, value] : source.items()) {
    const bool is_of_other_file =
        source.contains("load") && !is_listed(key, "load_scale|load_timezone") &&
        (key.starts_with("load") || is_listed(key, "net_load|export_column|match_years"));
    if (!is_of_other_file && !is_listed(key, "file|from|to|hours|floor|process"))
      text += toml_entry(key, value);
  }
  if (fitted.belief) {
    text += fmt::format(
        "\n# The controllers of hedge and reserve believe this GBM.\nmu = {}\nsigma = {}\n",
        fitted.belief->mu, fitted.belief->sigma);
  }
  text += "\nsite_model = [\n";
  std::vector<ModelSection> sections = fitted.model.sections();
  if (const auto rows = stored.subspan(fitted.model.encoded().size()); !rows.empty())
    sections.push_back(
        {"Refits, by which intervals allow for the record", {rows.begin(), rows.end()}});
  for (const ModelSection& section : sections) {
    text += "  # " + section.title + '\n';
    for (std::span<const double> rest = section.values; !rest.empty();) {
      const std::size_t count =
          std::min(section.row_length > 0 ? section.row_length : kMostInLine, rest.size());
      text += fmt::format("  {},\n", fmt::join(rest.first(count), ", "));
      rest = rest.subspan(count);
    }
  }
  return text + "]\n";
}

std::vector<std::string> config_warnings(const MeasuredFile& file, const FitResult& result,
                                         const Request& request) {
  std::vector<std::string> warnings;
  if (const auto warning = unknown_units_warning(file)) warnings.push_back(*warning);
  const Process process = config_process(request, result);
  if (process == Process::kGbm && result.diagnostics.trust != Trust::kGood)
    warnings.push_back(result.diagnostics.verdict);
  if (process != Process::kGbm && process != result.processes.best)
    warnings.push_back(process_verdict(result));
  return warnings;
}

}  // namespace firmwatt
