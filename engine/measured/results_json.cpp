#include "engine/measured/results_json.hpp"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

namespace firmwatt {
namespace {

Json gbm_json(const GbmFit& fit) {
  Json json{{"mu", *fit.mu.value}, {"sigma", *fit.sigma.value}, {"returns", fit.returns}};
  const auto add_errors = [&](const std::string& name, const Estimate& estimate) {
    const Json parts = estimate_json(estimate);
    json[name + "_std_error"] = parts["std_error"];
    json[name + "_ci95"] = parts["ci95"];
  };
  add_errors("mu", fit.mu);
  add_errors("sigma", fit.sigma);
  add_errors("mu_robust", fit.robust_mu);
  add_errors("sigma_robust", fit.robust_sigma);
  return json;
}

Json diagnostics_json(const Diagnostics& diagnostics) {
  constexpr std::array kDepartures{"none", "mild", "severe"};
  constexpr std::array kTrust{"unknown", "good", "rough", "poor"};
  Json json = Json::object();
  for (const Diagnostic& check : diagnostics.checks) {
    Json& entry = json[check.key];
    entry["value"] = check.value ? Json(*check.value) : Json();
    entry["expected"] = check.expected;
    entry["departure"] = kDepartures.at(static_cast<std::size_t>(check.departure));
    if (check.steps > 0) entry["steps"] = check.steps;
  }
  json["trust"] = kTrust.at(static_cast<std::size_t>(diagnostics.trust));
  json["verdict"] = diagnostics.verdict;
  return json;
}

Json window_json(const Backtest& result, const WindowOutcome& outcome, const RowNamer& time_of) {
  const Window& window = outcome.window;
  Json json{{"start", time_of(window.row)},
            {"p0", window.p0},
            {"demand", window.demand},
            {"mu", window.gbm.mu},
            {"sigma", window.gbm.sigma}};
  for (std::size_t i = 0; i < outcome.figures.size(); ++i)
    json[result.figure_names[i]] = outcome.figures[i];
  json["model_low"] = outcome.range95[0];
  json["model_high"] = outcome.range95[1];
  if (result.study == kHedge) json["model_buffer"] = outcome.buffer;
  return json;
}

}  // namespace

Json results_json(const FitResult& result) {
  const RowCounts& rows = result.rows;
  return {{"selection",
           {{"floor", result.floor},
            {"used", rows.used},
            {"missing", rows.missing},
            {"at_or_below_floor", rows.at_or_below_floor},
            {"without_neighbour", rows.without_neighbour}}},
          {"gbm", gbm_json(result.gbm)},
          {"diagnostics", diagnostics_json(result.diagnostics)}};
}

Json results_json(const Backtest& result, const RowNamer& time_of) {
  constexpr std::array kAgreements{"too_few_windows", "consistent", "worse", "different"};
  Json observed = Json::object();
  Json predicted = Json::object();
  for (const Comparison& comparison : result.comparisons) {
    const Json::json_pointer place("/" + comparison.key);
    observed[place] = estimate_json(comparison.observed);
    predicted[place] = estimate_json(comparison.predicted);
    predicted[place]["range95"] = comparison.range95 ? Json(*comparison.range95) : Json();
  }
  Json windows = Json::array();
  for (const WindowOutcome& outcome : result.windows)
    windows.push_back(window_json(result, outcome, time_of));
  return {{"selection",
           {{"windows", result.windows.size()},
            {"warm_up_windows", result.counts.warm_up},
            {"broken_windows", result.counts.broken},
            {"windows_falling_to_floor", result.counts.falling_to_floor},
            {"idle_rows", result.counts.idle_rows}}},
          {"observed", std::move(observed)},
          {"predicted", std::move(predicted)},
          {"agreement", kAgreements.at(static_cast<std::size_t>(result.agreement))},
          {"windows", std::move(windows)}};
}

}  // namespace firmwatt
