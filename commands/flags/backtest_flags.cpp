#include "commands/flags/backtest_flags.hpp"

#include <nlohmann/json.hpp>
#include <utility>

#include "commands/flags/policy_flags.hpp"
#include "commands/flags/series_flags.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

/// The studies' settings that a backtest takes as they are. The data gives p0 and the horizon.
bool is_window_setting(const Setting& setting) {
  return is_listed(
      setting.name,
      "block_power|reliability|contract|tolerance|base_power|interval_steps|paths|seed");
}

/// What the hedge's policy takes.
bool is_policy_setting(const Setting& setting) {
  return setting.policy || is_listed(setting.name, "exchange_loss|band");
}

/// `named` is the hedge's policy, if that was given in place of the study.
void choose_hedge_policy(Request& request, const std::string& named) {
  const TextFlag& chosen = request.own<BacktestFlags>().hedge_policy;
  Parameters& p = request.parameters;
  const bool has_table = request.tables.holdings || request.given(&Parameters::holding_units);
  // A config that serves hedge too may have losses, which a backtest of release 0.1.0 left out.
  if (request.common.config && named.empty() && !has_table && !chosen) {
    if (request.studies == kHedge &&
        (request.given(&Parameters::exchange_loss) || request.given(&Parameters::band)))
      warn(
          request,
          phrase(
              "with a config, a backtest takes --exchange-loss and --band only if --policy names a "
              "policy"));
    p.exchange_loss = p.band = 0;
    return;
  }
  if (has_table) p.policy = Policy::kTable;
  if (chosen) assign_typed(setting_of(p, p.policy), *chosen, phrase("--hedge-policy"));
  if (!named.empty()) assign_typed(setting_of(p, p.policy), named, phrase("--policy"));
  load_holdings(request, p);
  if (p.policy == Policy::kWhalleyWilmott && p.exchange_loss == 0)
    warn(
        request,
        phrase("without --exchange-loss, --policy whalley-wilmott has no band and is the paper's"));
  if (request.studies != kHedge && p.policy != Policy::kPaper)
    throw InputError(phrase("--policy: only hedge has a choice of policies"));
}

}  // namespace

bool is_site_backtest_setting(const Setting& setting) {
  return is_listed(setting.name,
                   "duration|load_scale|battery_power|charge_efficiency|discharge_efficiency");
}

void declare_backtest(Request& r, Study site_study) {
  r.parameters.paths = kBacktestPaths;
  r.settings = settings_of(r.parameters);
  std::erase_if(r.settings, [](const Setting& one) {
    return !is_window_setting(one) && !is_policy_setting(one) && !is_site_backtest_setting(one);
  });
  for (Setting& setting : r.settings) {
    if (is_site_backtest_setting(setting)) setting.studies = site_study;
    if (place_of(setting) == &r.parameters.paths)
      setting.help = "Paths to simulate for each window";
    if (place_of(setting) != &r.parameters.reliability) continue;
    // With an ideal battery, the reserve has nothing to size.
    setting.studies = kHedge;
    setting.help = "Share of windows that the buffer must cover";
  }
  for (Setting& setting : settings_of(r.execution)) r.settings.push_back(std::move(setting));
  auto& own = r.own<BacktestFlags>();
  own.hedge_policy.placeholder =
      describe_setting(setting_of(r.parameters, r.parameters.policy), kHedge).placeholder;
  r.take(own,
         r.model.floor.about("Windows start, and returns count, only above this (default 2% of the "
                             "maximum so far; 0 with --mu and --sigma)"),
         r.views.plot.about("Also draw the observed and predicted figures, as SVG"), r.views.report,
         r.tables.holdings, r.model.process, r.source.file, r.plant, r.load, r.reading, r.file,
         r.load_reading);
}

void choose_backtested_policy(Request& request, std::string study, std::string_view others) {
  const auto& flags = request.own<BacktestFlags>();
  std::string named = *flags.policy;
  if (is_listed(study, flags.hedge_policy.placeholder)) named = std::exchange(study, "hedge");
  if (study_named(named) != nullptr) named.clear();
  request.studies = backtest_study(study, others);
  choose_hedge_policy(request, named);
}

BacktestSetup backtest_setup(const Request& request) {
  const auto& flags = request.own<BacktestFlags>();
  // The sigma of a jump config is its diffusion alone, and would pass for a GBM's.
  if (const auto& process = request.model.process; process && fold_name(*process) != "gbm") {
    throw InputError(
        phrase("process is '{}', but a backtest sets the data beside a GBM; use a config from "
               "fit --process gbm, or none",
               *process));
  }
  BacktestSetup setup{static_cast<Study>(request.studies), {}, request.parameters};
  // One config may serve the backtest of a site too.
  const Parameters usual;
  setup.policy.battery_power = usual.battery_power;
  setup.policy.charge_efficiency = usual.charge_efficiency;
  setup.policy.discharge_efficiency = usual.discharge_efficiency;
  if (!flags.steps) {
    throw InputError(
        phrase("--steps is needed: the steps of the file in each window, such as 12 for an hour of "
               "5-minute rows"));
  }
  WindowRules& rules = setup.rules = {.steps = *flags.steps,
                                      .demand = flags.demand.get(),
                                      .mu = flags.mu.get(),
                                      .sigma = flags.sigma.get(),
                                      .floor = floor_flag(request)};
  if (rules.demand) flag_number<double>(flags.demand.texts()[0], phrase("--demand"), {1e-30, 1e30});
  if (flags.demand_ratio) {
    if (rules.demand && !request.common.config)
      throw InputError(phrase("--demand and --demand-ratio both set the demand; keep one"));
    if (rules.demand) warn(request, phrase("--demand-ratio takes the place of the demand"));
    rules.demand.reset();
    rules.demand_ratio = *flags.demand_ratio;
  }
  if (rules.fits()) rules.warm_up = flags.warm_up.value_or(rules.warm_up);
  return setup;
}

Json backtest_parameters(const Request& request, const MeasuredFile& file,
                         const BacktestSetup& setup) {
  const WindowRules& rules = setup.rules;
  Json parameters = source_parameters("file", file, request);
  parameters["policy"] = name_of(setup.study);
  parameters["steps"] = rules.steps;
  parameters[rules.demand ? "demand" : "demand_ratio"] = rules.demand.value_or(rules.demand_ratio);
  if (rules.mu) parameters["mu"] = *rules.mu;
  if (rules.sigma) parameters["sigma"] = *rules.sigma;
  parameters["warm_up"] = rules.warm_up;
  Parameters policy = setup.policy;
  const Json all = parameters_json(setup.study, policy);
  const bool has_policy =
      setup.study == kHedge && (policy.policy != Policy::kPaper || has_real_exchange(policy));
  if (has_policy) parameters["hedge_policy"] = all["policy"];
  for (const Setting& setting : settings_of(policy)) {
    const std::string name(setting.name);
    if (!all.contains(name) ||
        !(is_window_setting(setting) || (has_policy && is_policy_setting(setting))))
      continue;
    // Unless it is given, the base power follows each window's demand.
    if (name == "base_power" && !policy.base_power) continue;
    // As in earlier releases, a list is written as it is typed.
    const auto* list = std::get_if<std::vector<double>*>(&setting.value);
    if (list == nullptr || !(*list)->empty())
      parameters[name] = list != nullptr ? Json(value_text(**list)) : all[name];
  }
  return parameters;
}

}  // namespace firmwatt
