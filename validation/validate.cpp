#include "validation/validate.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "engine/parameters/fields.hpp"
#include "engine/parameters/quoting.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/scheduling/team.hpp"
#include "validation/checks/experiment.hpp"

namespace firmwatt::validation {
namespace {

constexpr double kFalseAlarmsPerRun = 1e-3;
/// Below this, sample moments are too far from normal for the tolerances to hold.
constexpr std::uint64_t kFewestPaths = 20'000;
/// The backward recursion's time grows as the steps to the power 1.5.
constexpr std::uint64_t kMostSteps = 2000;

std::vector<Experiment> all_experiments() {
  std::vector<Experiment> all;
  for (const auto group :
       {draw_experiments, path_experiments, pde_experiments, hedge_experiments, reserve_experiments,
        allocation_experiments, coverage_experiments, process_experiments, equipment_experiments,
        sampling_experiments, outage_experiments, site_experiments, plant_experiments,
        portfolio_experiments, record_experiments}) {
    for (Experiment& experiment : group()) all.push_back(std::move(experiment));
  }
  return all;
}

/// What the checks' names start with.
std::vector<std::string> group_names() {
  std::vector<std::string> groups;
  for (const Experiment& experiment : all_experiments()) {
    for (const std::string& name : experiment.names)
      groups.push_back(name.substr(0, name.find('.')));
  }
  groups.erase(std::unique(groups.begin(), groups.end()), groups.end());
  return groups;
}

void refuse_bad_input(Parameters p, const Execution& execution) {
  if (p.paths < kFewestPaths) {
    throw InputError(phrase("--paths: {} are too few to validate with; give at least {}", p.paths,
                            kFewestPaths));
  }
  p.paths = 1;
  hedge(p, execution);
  reserve(p, execution);
  allocate(allocation_scenario(p), execution);
}

/// Whether the engine runs the experiment on the paper's scenario.
bool runs_by_default(const Experiment& experiment, Context context) {
  context.scenario = context.fixed_scenario(Parameters().steps, kFewestPaths);
  try {
    experiment.run(context);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

/// The scenario itself was accepted, but the engine may refuse a check's variation of it. That is a
/// reason to skip the check only if the scenario is to blame. Otherwise the check fails.
std::vector<Finding> findings_of(const Experiment& experiment, const Context& context,
                                 std::vector<std::string>& notes) {
  try {
    return experiment.run(context);
  } catch (const InputError& refusal) {
    if (runs_by_default(experiment, context))
      return {experiment.names.size(), skipped(refusal.what())};
    notes.push_back(fmt::format("The engine refuses to run {}, even on the default scenario: {}.",
                                fmt::join(experiment.names, ", "), refusal.what()));
    return {experiment.names.size(), Finding{.observed = reported(std::nullopt)}};
  }
}

/// The flags that are set in `p`, and that no check uses.
std::vector<std::string> unchecked_options(Parameters p) {
  const Fields given = fields_of(kStress, p);
  const Fields usual = fields_of(kStress, {});
  std::vector<std::string> options;
  for (const Setting& setting : settings_of(p)) {
    const std::string name(setting.name);
    if (!given.contains(name) || given.at(name) == usual.at(name)) continue;
    const std::string value = is_switch(setting) ? "" : text_of(setting);
    options.push_back(flag_of(name) + (value.empty() ? "" : " " + value));
  }
  // Every result of hedge holds the default reliability, and sizes nothing for it.
  if (p.size_for_reliability && (p.reliability != Parameters().reliability || !p.means.empty()))
    options.emplace_back("weights or a battery sized for --reliability");
  return options;
}

}  // namespace

std::vector<std::string> Report::failures() const {
  std::vector<std::string> names;
  for (const Check& check : checks) {
    if (!check.passed) names.push_back(check.name);
  }
  return names;
}

Report validate(const Parameters& parameters, const Execution& execution, const std::string& filter,
                const Subject& subject) {
  const auto wanted = [&](const std::string& name) {
    return name.find(filter) != std::string::npos;
  };
  std::vector<Experiment> experiments = all_experiments();
  // Counted before the filter, so that a check has the same tolerance when it runs alone.
  std::size_t checks = 0;
  for (const Experiment& experiment : experiments) checks += experiment.names.size();
  std::erase_if(experiments,
                [&](const Experiment& one) { return std::ranges::none_of(one.names, wanted); });
  if (experiments.empty()) {
    throw InputError(
        phrase("--filter: no check has {} in its name; give part of a name, such as {}",
               quote_cell(filter), fmt::join(group_names(), ", ")));
  }

  Context context{without_stress(parameters), execution, subject,
                  kFalseAlarmsPerRun / static_cast<double>(checks)};
  context.execution.progress = nullptr;
  refuse_bad_input(context.scenario, context.execution);
  Report report;
  report.threads = Team::create(execution.backend, execution.threads, parameters.paths)->size();
  if (const auto options = unchecked_options(parameters); !options.empty()) {
    report.notes.push_back(fmt::format(
        "Not checked: {}. Your scenario ran without that, and the checks of such options have "
        "scenarios of their own.",
        fmt::join(options, ", ")));
    report.left_out_options = true;
  }
  if (parameters.steps > kMostSteps) {
    context.scenario.steps = kMostSteps;
    report.notes.push_back(fmt::format("The checks ran with {} steps, their limit, in place of {}.",
                                       kMostSteps, parameters.steps));
  }
  if (const double demand = allocation_scenario(parameters).demand; demand != parameters.demand) {
    report.notes.push_back(fmt::format(
        "The example units cannot meet a demand of {} kW, so the allocation checks use {} kW.",
        parameters.demand, demand));
  }
  for (const Experiment& experiment : experiments) {
    const std::vector<Finding> findings = findings_of(experiment, context, report.notes);
    for (std::size_t i = 0; i < experiment.names.size(); ++i) {
      const std::string& name = experiment.names[i];
      const Finding& found = findings.at(i);
      if (!wanted(name)) continue;
      if (!found.skip_reason.empty()) {
        report.skipped.push_back({name, found.skip_reason});
      } else {
        report.checks.push_back(
            {name, found.severity() <= 1, found.observed, found.expected, found.tolerance});
      }
    }
  }
  return report;
}

}  // namespace firmwatt::validation
