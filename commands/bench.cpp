// The command bench.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <functional>
#include <nlohmann/json.hpp>
#include <numeric>
#include <set>

#include "bench/machine/comparison.hpp"
#include "bench/machine/measure.hpp"
#include "commands/flags/series_flags.hpp"
#include "engine/parameters/quoting.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/errors.hpp"
#include "io/table/cells.hpp"
#include "io/table/text_file.hpp"
#include "report/bench/report_text.hpp"
#include "report/html/pages.hpp"

namespace firmwatt {
namespace {

// clang-format off
struct BenchFlags : FlagGroup {
  BenchFlags() : FlagGroup("Measurements") {}
  TextFlag compare{this, "compare", "FILE", "Tell real changes from noise, against this saved report"};
  RealFlag fail_on_regression{this, "fail_on_regression", "PERCENT",
      "Exit with 1 if a measurement has lost more than this share of that report's speed", {0, 100}};
  TextFlag study{this, "study", "NAME,...", "Time only these studies; the first also on more threads"};
  TextFlag threads{this, "threads", "N,...", "The counts of threads to time, or one number for 1, 2, 4 and so on up to it"};
  TextFlag load{this, "load", "FILE", "Show this saved report instead of measuring"};
  CountFlag repeats{this, "repeats", "N", "Times that each measurement is taken (default 9)", {1, bench::kMaxRepeats}};
  RealFlag seconds{this, "seconds", "X", "Length of one repeat of one measurement (default 0.04)", {0, 60, true}};
  CountFlag paths{this, "paths", "N", "Paths for each thread in one repeat, in place of --seconds", {1, 1e12}};
  TextFlag precision{this, "precision", "f64|f32", "Measure only this precision"};
  TextFlag backend{this, "backend", "openmp|tbb", "Measure only this threading library"};
};
// clang-format on

std::vector<Study> chosen_studies(const Request& request) {
  std::vector<std::string> names = request.words;
  if (const auto list = request.own<BenchFlags>().study.get())
    std::ranges::move(split_trimmed(*list, ","), std::back_inserter(names));
  std::vector<Study> studies;
  for (const std::string& name : names) {
    const StudyDescription* study = study_named(name);
    if (study == nullptr) {
      throw InputError(phrase("--study: {} cannot be timed; give some of {}", quote_cell(name),
                              study_names(", ")));
    }
    if (std::ranges::count(studies, study->id) == 0) studies.push_back(study->id);
  }
  return studies;
}

/// A list gives the very counts to time. One number is only the most, and goes into `execution`.
std::vector<std::uint64_t> chosen_threads(const Request& request, Execution& execution) {
  const std::optional<std::string> given = request.own<BenchFlags>().threads.get();
  if (!given) return {};
  const std::vector<std::string> items = split_trimmed(*given, ",");
  if (items.size() <= 1) {
    execution.threads = flag_number<std::uint64_t>(*given, phrase("--threads"), {0, kMostThreads});
    return {};
  }
  // Speed-ups are counted from one thread.
  std::set<std::uint64_t> counts{1};
  for (const std::string& item : items)
    counts.insert(flag_number<std::uint64_t>(item, phrase("--threads"), {1, kMostThreads}));
  return {counts.begin(), counts.end()};
}

/// The parameters of the timed studies that are not their defaults.
Json scenario_json(const bench::Options& options) {
  Json changed = Json::object();
  for (const StudyDescription* study : all_studies()) {
    if (!options.studies.empty() && std::ranges::count(options.studies, study->id) == 0) continue;
    const Json usual = parameters_json(study->id, {});
    const Json given = parameters_json(study->id, options.scenario);
    for (const auto& [name, value] : given.items()) {
      if (value != usual.value(name, Json())) changed[name] = value;
    }
  }
  for (const char* name : {"paths", "seed", "precision"}) changed.erase(name);
  return changed;
}

std::string scenario_text(const Json& scenario) {
  constexpr std::size_t kMostItems = 8;
  std::vector<std::string> parts;
  for (const auto& [name, value] : scenario.items()) {
    parts.push_back(value.size() > kMostItems ? fmt::format("{} {}", value.size(), name)
                                              : name + '=' + value.dump(-1, ' ', true));
  }
  return fmt::to_string(fmt::join(parts, ", "));
}

/// Sets the outcome's status by the comparison's limit, and says what that could not judge.
void apply_limit(const bench::Comparison& comparison, double percent, Outcome& outcome) {
  if (comparison.changes.empty()) {
    throw InputError(phrase("--fail-on-regression has nothing to judge. ") +
                     bench::comparison_verdict(comparison.changes));
  }
  std::vector<std::string> regressed;
  std::size_t unsure = 0;
  for (const bench::Change& change : comparison.changes) {
    if (change.regressed) {
      regressed.push_back(
          fmt::format("{} by {:.1f}%", change.name, 100 * (1 - change.after / change.before)));
    } else if (!change.interval || change.interval->low < 1 - percent / 100) {
      ++unsure;
    }
  }
  if (!regressed.empty()) {
    outcome.status = kFailed;
    outcome.failure =
        fmt::format("slower by more than {:g}%: {}", percent, fmt::join(regressed, ", "));
  }
  if (unsure == 0) return;
  outcome.warnings.push_back(phrase(
      "a loss of over {:g}% is neither shown nor ruled out for {}; give both runs more --repeats",
      percent, count_of(unsure, "measurement")));
}

bench::Options bench_options(const Request& request) {
  const auto& flags = request.own<BenchFlags>();
  bench::Options options{.paths = request.parameters.paths,
                         .scenario = request.parameters,
                         .studies = chosen_studies(request)};
  options.repeats = flags.repeats.value_or(options.repeats);
  options.sample_seconds = flags.seconds.value_or(options.sample_seconds);
  options.paths = flags.paths.value_or(options.paths);
  if (flags.precision) options.precision = request.parameters.precision;
  if (flags.backend) options.backend = request.execution.backend;
  return options;
}

std::optional<bench::Report> saved_report(const std::optional<std::string>& path) {
  constexpr std::size_t kMaxBytes = 1 << 24;
  if (!path) return std::nullopt;
  return bench::parse_report(read_text_file(*path, kMaxBytes), *path);
}

Outcome run_bench(const Request& request) {
  const auto& flags = request.own<BenchFlags>();
  bench::Options options = flags.load ? bench::Options() : bench_options(request);
  Execution execution = request.execution;
  if (!flags.load) options.threads = chosen_threads(request, execution);
  const std::optional<double> percent = flags.fail_on_regression.get();
  if (percent && !flags.compare)
    throw InputError(
        phrase("--fail-on-regression needs a report to judge by; add --compare OLD.json"));
  const std::optional<bench::Report> old = saved_report(flags.compare.get());
  const std::optional<bench::Report> loaded = saved_report(flags.load.get());
  bench::Report report = loaded ? *loaded : bench::measure(options, execution);
  const Json scenario = scenario_json(options);
  if (!loaded) report.scenario = scenario_text(scenario);
  std::optional<bench::Comparison> comparison;
  if (old)
    comparison =
        bench::compare(*old, report, percent ? std::optional(*percent / 100) : std::nullopt);

  Json parameters = Json::object();
  if (!loaded) {
    parameters = {{"repeats", options.repeats}, {"seconds", options.sample_seconds}};
    parameters["seed"] = parameters_json(kFixedScenario, request.parameters)["seed"];
    if (options.paths > 0) parameters["paths"] = options.paths;
    parameters.update(scenario);
    std::vector<std::string_view> names;
    names.reserve(options.studies.size());
    for (const Study study : options.studies) names.push_back(name_of(study));
    if (!names.empty()) parameters["study"] = fmt::to_string(fmt::join(names, ","));
  }
  for (const Flag* flag : {&flags.precision, &flags.backend, &flags.load})
    echo_flag(*flag, parameters);
  Outcome outcome;
  if (percent && comparison) apply_limit(*comparison, *percent, outcome);
  if (report.first_study() != nullptr)
    outcome.plot = [=] { return report::scaling_figure(report); };
  outcome.offer("text", [=] {
    return bench::report_text(report) +
           (comparison ? '\n' + bench::comparison_text(*comparison) : "");
  });
  outcome.offer("csv",
                [=] { return bench::report_csv(report, comparison ? &*comparison : nullptr); });
  outcome.document = [=] {
    Json results = bench::report_json(report);
    if (comparison) results["comparison"] = bench::comparison_json(*comparison);
    return document_json("bench", parameters, results, bench::run_json(report));
  };
  // The page shows the command that repeats the measurement, which takes more flags.
  for (const TextFlag* path : {&flags.load, &flags.compare}) {
    if (*path) parameters[path->name] = std::filesystem::absolute(**path).string();
  }
  for (const char* name : {"threads", "isa"}) {
    const std::string value = text_of(execution, name);
    if (value != text_of(Execution(), name)) parameters[name] = value;
  }
  if (!options.threads.empty()) parameters["threads"] = *flags.threads;
  outcome.page = [=] {
    return report::bench_page(parameters, report, comparison ? &*comparison : nullptr);
  };
  return outcome;
}

}  // namespace

Command bench_command() {
  Command command{
      "bench",
      "Measure the speed of each study on this machine, and the time to pin down a far tail",
      {"firmwatt bench", "firmwatt bench --output old.json",
       "firmwatt bench --compare old.json --fail-on-regression 10",
       "firmwatt bench --study reserve --battery-energy 20 --threads 1,2,8 --plot scaling.svg"},
      kPolicies | kAllocate | kFixedScenario,
      [](Request& r) {
        r.take(r.own<BenchFlags>(), r.views.report,
               r.views.plot.about("Draw speed against threads as SVG, with the ideal line"));
      },
      run_bench};
  // These flags hide the settings of their names, since they have no default.
  command.prepare = [](Request& r) {
    const auto& own = r.own<BenchFlags>();
    // A saved report takes no scenario.
    if (own.load) {
      r.studies = 0;
      return;
    }
    if (const std::vector<Study> chosen = chosen_studies(r); !chosen.empty())
      r.studies = std::reduce(chosen.begin(), chosen.end(), 0U, std::bit_or<unsigned>());
    for (const Setting& setting : r.settings) {
      for (const TextFlag* flag : {&own.precision, &own.backend}) {
        if (flag->name == setting.name && *flag) assign_typed(setting, **flag, spelt(flag->name));
      }
    }
  };
  command.defaults.paths = 0;
  command.words = "[STUDY]";
  return command;
}

}  // namespace firmwatt
