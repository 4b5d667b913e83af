#include "commands/flags/unused.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <string>
#include <utility>
#include <vector>

#include "commands/flags/case_flags.hpp"
#include "engine/parameters/equipment.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/processes/refits.hpp"
#include "engine/studies/study.hpp"

namespace firmwatt {
namespace {

/// Flags or parameters that do nothing while a condition holds.
struct IdleRule {
  std::vector<const void*> idle;
  bool holds;
  std::string condition;
  /// The parameters that the condition rests on. If a case varies one, the rule is not applied.
  std::vector<const void*> grounds{};
  bool holds_for_cases = true;
};

/// For parameters that data from a file replaces. A case sets its own after that, so they count.
IdleRule replaced(std::vector<const void*> idle, bool holds, std::string condition) {
  return {std::move(idle), holds, std::move(condition), {}, /*holds_for_cases=*/false};
}

std::vector<IdleRule> idle_rules(const Request& r) {
  const Parameters& p = r.parameters;
  // clang-format off
  std::vector<IdleRule> rules{
      {{&p.paths, &p.seed}, p.process == Process::kReplay && !has_random_events(p),
       "in a replay, which runs every start of its record in f64",
       {&p.process, &p.start_failure, &p.mttf, &p.duration_spread, &p.duration_hours, &p.generator_power}},
      {{&p.precision}, p.process == Process::kReplay,
       "in a replay, which runs every start of its record in f64", {&p.process}},
      {{&p.paths}, p.process == Process::kReplay && p.paths > kMostRepeatedPaths,
       fmt::format("above {} in a replay", kMostRepeatedPaths), {&p.process, &p.paths}},
      {{&p.fuel, &p.fuel_slope, &p.fuel_intercept}, p.generator_power == 0,
       phrase("without --generator-power"), {&p.generator_power}},
      {{&p.generators, &p.start_failure, &p.mttf, &p.dispatch}, p.generator_power.value_or(0) == 0,
       phrase("without --generator-power"), {&p.generator_power}},
      {{&p.duration, &p.duration_spread, &r.tables.durations, &p.duration_hours, &p.duration_probabilities,
        &p.fuel, &p.initial_charge, &p.wrap, &r.source.charge_column},
       p.off_grid, phrase("with --off-grid"), {&p.off_grid}},
      {{&p.duration}, !p.duration_hours.empty(), phrase("as --durations gives the lengths")},
      replaced({&p.duration_hours, &p.duration_probabilities}, r.tables.durations.given(),
               phrase("as --durations gives the lengths")),
      replaced({&p.returns, &p.returns_step, &p.record_generation, &p.record_load, &p.record_charge,
                &p.record_step, &p.record_columns, &p.record_breaks, &p.record_dates},
               r.source.series.given(), phrase("as --series gives the data")),
      {{&p.refits}, p.process == Process::kReplay, "in a replay, whose intervals allow for its record", {&p.process}},
      {{&p.refits, &p.refit_names, &p.refit_values},
       r.command->studies != 0 && !r.source.series.given() && p.process != Process::kSite &&
           (p.refit_names.empty() || (p.refits > 0 && refits_held(p) == 0)),
       "without a fitted parameter that has refits", {&p.refit_names}},
      replaced({&p.refit_names, &p.refit_values, &p.refit_errors}, r.source.series.given() || !p.site_model.empty(),
               "as the record or the site model gives the refits"),
      {{&p.refit_errors}, !r.model.uncertain.given(), phrase("without --uncertain fit")},
      replaced({&p.holding_hours, &p.holding_powers, &p.holding_units, &p.holding_widths},
               r.tables.holdings.given(), phrase("as --holdings gives the table")),
      {{&p.block_power}, r.command->studies == 0, "as a backtest counts no blocks"},
      {{&r.tables.holdings}, p.policy != Policy::kTable, phrase("without --policy table"), {&p.policy}},
      {{&p.policy}, p.policy == Policy::kWhalleyWilmott && p.exchange_loss == 0,
       phrase("without --exchange-loss, which gives whalley-wilmott its band"), {&p.exchange_loss, &p.policy}},
      {{&p.p0, &p.mu, &p.sigma}, !p.plant_p0.empty(), "as the plants have their own"},
      {{&p.names}, has_plants(p), "as the plants have their own"},
      {{&p.seed, &p.precision}, r.studies == kAllocate && p.paths == 0, phrase("with --paths 0"), {&p.paths}},
      {{&p.paths}, r.run.target_error.given(), phrase("with --target-error, which --max-paths limits")},
      {{&p.paths, &p.reliability, &p.control_variates, &p.shortfall_above, &p.importance, &p.refits},
       r.views.trace.given(), phrase("with --trace")}};
  // clang-format on
  for (const Setting& setting : r.settings) {
    if (!setting.serves(p.process)) {
      rules.push_back({{place_of(setting)},
                       true,
                       phrase("without --process {}", process_name(*setting.process)),
                       {&p.process}});
    }
    if (needs_plants(setting, static_cast<Study>(r.studies))) {
      rules.push_back({{place_of(setting)},
                       !has_plants(p) && place_of(setting) != &p.plant_count,
                       phrase("without --plants or --plant-count"),
                       {&p.plant_count, &p.plant_p0}});
    }
    if (setting.policy) {
      rules.push_back(
          {{place_of(setting)},
           p.policy != *setting.policy,
           phrase("without --policy {}", text_of({.policy = *setting.policy}, "policy")),
           {&p.policy}});
    }
  }
  return rules;
}

class UnusedFlags {
 public:
  UnusedFlags(const Request& request, Outcome& outcome)
      : request_(&request), outcome_(&outcome), rules_(idle_rules(request)) {
    const auto varies = [&](const void* place) {
      return std::ranges::any_of(request.settings, [&](const Setting& one) {
        return place_of(one) == place && request.varied.contains(one.name);
      });
    };
    std::erase_if(rules_, [&](const IdleRule& rule) {
      return !rule.holds || std::ranges::any_of(rule.grounds, varies);
    });
  }

  void check(const Setting& setting) {
    const Request& r = *request_;
    const bool config_names_study = r.cases.study.given() && r.words.empty();
    if ((setting.studies & r.studies) == 0 &&
        (config_names_study ? r.given(setting) : r.typed(setting))) {
      say(setting.name, "",
          std::has_single_bit(r.studies) ? name_of(static_cast<Study>(r.studies)) : "this run");
    } else if (r.typed(setting) && !apply_rules(place_of(setting), setting.name)) {
      if (has_axis(r, setting.name)) say(setting.name, phrase("as --vary gives its values"));
    } else if (r.varied.contains(setting.name)) {
      apply_rules(place_of(setting), setting.name, /*is_varied=*/true);
    }
  }

  void check(const Flag& flag) {
    const Request& r = *request_;
    if (!flag.typed() || apply_rules(&flag, flag.name)) return;
    if (!is_used(flag)) {
      const bool lacks_series =
          !r.source.series.given() && r.command->studies != 0 && flag.is_about_data();
      say(flag.name, lacks_series ? phrase("without --series") : "",
          lacks_series ? "" : "this run");
    } else if ((&flag == &r.file.sheet || &flag == &r.file.member) &&
               !r.watch.part_flags.contains(flag.name)) {
      say(flag.name, fmt::format("as no file has {}s", flag.name));
    }
  }

 private:
  /// The files beside the result are written later, if the outcome has them.
  [[nodiscard]] bool is_used(const Flag& flag) const {
    const ViewFlags& views = request_->views;
    if (&flag == &views.report) return static_cast<bool>(outcome_->page);
    if (&flag == &views.embed_record) {
      // Data from memory has its report made later, if at all.
      return !request_->parameters.record_generation.empty() &&
             (views.report.given() || !request_->frames.empty());
    }
    if (&flag == &views.plot) return static_cast<bool>(outcome_->plot);
    if (&flag == &views.per_path) return static_cast<bool>(outcome_->per_path);
    return flag.was_used();
  }

  bool apply_rules(const void* place, std::string_view name, bool is_varied = false) {
    const auto rule = std::ranges::find_if(rules_, [&](const IdleRule& one) {
      return std::ranges::count(one.idle, place) > 0 && (one.holds_for_cases || !is_varied);
    });
    if (rule != rules_.end()) say(name, rule->condition);
    return rule != rules_.end();
  }

  /// Says nothing if the study, or the reading of its data, has said it already.
  void say(std::string_view name, std::string_view condition, std::string_view subject = "") {
    const std::string verdict = spelt(name) + " has no effect";
    const auto says_it = [&](const std::string& said) {
      return said.find(verdict) != std::string::npos;
    };
    if (std::ranges::any_of(outcome_->warnings, says_it) ||
        std::ranges::any_of(request_->warnings_given, says_it))
      return;
    // These come first, as they may explain the others.
    outcome_->warnings.insert(outcome_->warnings.begin() + said_++,
                              condition.empty() ? fmt::format("{} on {}", verdict, subject)
                                                : fmt::format("{}, {}", condition, verdict));
  }

  const Request* request_;
  Outcome* outcome_;
  std::vector<IdleRule> rules_;
  std::ptrdiff_t said_ = 0;
};

}  // namespace

void warn_of_unused_flags(const Request& request, Outcome& outcome) {
  UnusedFlags unused(request, outcome);
  for (const Setting& setting : request.settings) unused.check(setting);
  for (const Flag* flag : request.flags) unused.check(*flag);
}

}  // namespace firmwatt
