#include "io/results/json.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "engine/parameters/stress.hpp"
#include "firmwatt/version.hpp"

namespace firmwatt {
namespace {

Json or_null(const std::optional<double>& value) { return value ? Json(*value) : Json(); }

void add_figures(const FigureTable& figures, Part result, Json& json);

/// Null for a figure that the result lacks, and for an empty list of parts.
struct FigureJson {
  const FigureTable& parts;

  Json operator()(std::monostate /*absent*/) const { return {}; }
  Json operator()(Estimate* estimate) const { return estimate_json(*estimate); }
  Json operator()(std::string_view word) const { return word; }
  template <typename Plain>
  Json operator()(Plain* value) const {
    return *value;
  }
  Json operator()(Part inner) const {
    Json json = Json::object();
    add_figures(parts, inner, json);
    return json;
  }
  Json operator()(const std::vector<Part>& items) const {
    Json json;
    for (const Part item : items) json.push_back((*this)(item));
    return json;
  }
};

void add_figures(const FigureTable& figures, Part result, Json& json) {
  // An ordered object copies its members each time that it grows, so it gets room for them first.
  constexpr std::size_t kMostInlined = 5;
  json.get_ref<Json::object_t&>().reserve(figures.size() + kMostInlined);
  for (const FigureSpec& figure : figures) {
    Json value = std::visit(FigureJson{figure.parts}, figure.member.find(result, false));
    if (value.is_null()) continue;
    if (figure.key.empty()) {
      json.update(value);
    } else {
      json[std::string(figure.key)] = std::move(value);
    }
  }
}

/// Null for a setting that is not given.
struct SettingJson {
  Json operator()(const double* real) const { return *real; }
  Json operator()(const std::optional<double>* real) const { return or_null(*real); }
  // Many JSON readers hold every number in a double.
  Json operator()(const std::uint64_t* count) const {
    return *count > 1ULL << 53 ? Json(std::to_string(*count)) : Json(*count);
  }
  template <typename Item>
  Json operator()(const std::vector<Item>* list) const {
    return list->empty() ? Json() : Json(*list);
  }
  Json operator()(const Choice& choice) const { return choice.names[*choice.value]; }
};

}  // namespace

Json estimate_json(const Estimate& estimate) {
  Json json{{"value", or_null(estimate.value)},
            {"std_error", or_null(estimate.std_error)},
            {"ci95", Json::array({or_null(estimate.ci95[0]), or_null(estimate.ci95[1])})}};
  if (const auto& total = estimate.total_ci95)
    json["total_ci95"] = Json::array({or_null((*total)[0]), or_null((*total)[1])});
  if (estimate.exact) json["exact"] = *estimate.exact;
  if (!estimate.reliable) json["reliable"] = false;
  return json;
}

bool is_estimate(const Json& json) { return json.contains("value") && json.contains("ci95"); }

Estimate estimate_in(const Json& json) {
  const auto number = [](const Json& part) {
    return part.is_number() ? std::optional(part.get<double>()) : std::nullopt;
  };
  Estimate estimate{number(json["value"]),
                    number(json.value("std_error", Json())),
                    {number(json["ci95"][0]), number(json["ci95"][1])},
                    number(json.value("exact", Json())),
                    json.value("reliable", true)};
  if (const auto total = json.find("total_ci95"); total != json.end())
    estimate.total_ci95 = {{number((*total)[0]), number((*total)[1])}};
  return estimate;
}

Json parameters_json(Study study, Parameters parameters,
                     const std::function<bool(std::string_view name)>& is_wanted) {
  parameters.base_power = parameters.base_power.value_or(parameters.demand);
  Json json = Json::object();
  const std::vector<Setting> settings = settings_of(parameters);
  for (std::size_t i = 0; i < settings.size(); ++i) {
    const Setting& setting = settings[i];
    if (!is_in_force(setting, study) || is_derived(setting, parameters)) continue;
    Json value = std::visit(SettingJson(), setting.value);
    const bool is_fitted = parameters.process == Process::kSite || !parameters.refit_names.empty();
    const bool is_used = setting.serves(parameters.process) &&
                         !setting.name.starts_with("uncertain_") &&
                         (is_fitted || setting.name != "refits") &&
                         setting.policy.value_or(parameters.policy) == parameters.policy &&
                         (has_plants(parameters) || !needs_plants(setting, study));
    if (!is_used && !(is_wanted && is_wanted(setting.name)) &&
        value == std::visit(SettingJson(), default_settings()[i].value))
      continue;
    if (is_switch(setting)) value = value == "true";
    if (!value.is_null()) json[std::string(setting.name)] = std::move(value);
  }
  for (const auto& [name, own] : parameters.own) {
    if (own.value) json[name] = *own.value;
  }
  return json;
}

Json results_json(const AnyResult& result) {
  return FigureJson{result.study().outline}(result.whole());
}

Json results_json(const FigureTable& figures, Part result,
                  const std::map<std::string, Estimate>& values, const std::string& prefix) {
  const auto given = [&](const std::string& name) {
    return values.contains(name) ? estimate_json(values.at(name)) : Json();
  };
  // In a point of a curve, the members before the estimate say where the point lies.
  const bool is_point = !figures.empty() && figures.back().key.empty() &&
                        std::holds_alternative<Estimate*>(figures.back().member.blank);
  Json json;
  bool has_value = false;
  for (const FigureSpec& figure : figures) {
    const FigureValue value = figure.member.find(result, false);
    const std::string name = joined_name(prefix, figure.key);
    const bool is_label = is_label_key(figure.key) || (is_point && !figure.key.empty());
    Json member;
    const auto append = [&](Json item) {
      if (!item.is_null()) member.push_back(std::move(item));
    };
    if (is_label) {
      member = std::visit(FigureJson{figure.parts}, value);
    } else if (const auto* inner = std::get_if<Part>(&value)) {
      member = results_json(figure.parts, *inner, values, name);
    } else if (const auto* items = std::get_if<std::vector<Part>>(&value)) {
      for (std::size_t i = 0; const Part item : *items)
        append(results_json(figure.parts, item, values, item_name(name, figure.parts, item, i++)));
    } else if (const auto* list = std::get_if<std::vector<double>*>(&value)) {
      for (std::size_t i = 0; i < (*list)->size(); ++i)
        append(given(joined_name(name, std::to_string(i))));
    } else if (!std::holds_alternative<std::uint64_t*>(value)) {
      member = given(name);
    }
    if (member.is_null()) continue;
    has_value = has_value || !is_label;
    json.update(figure.key.empty() ? member : Json{{figure.key, member}});
  }
  return has_value ? json : Json();
}

Json target_json(const ErrorTarget& target) {
  return {{"metric", target.metric}, {"error", target.error}, {"max_paths", target.max_paths}};
}

Json results_json(const Trace& trace) {
  Json rows = Json::array();
  for (const auto& values : trace.rows) {
    Json row{{trace.columns[0], rows.size()}};
    for (std::size_t i = 1; i < values.size(); ++i) row[trace.columns[i]] = or_null(values[i]);
    rows.push_back(std::move(row));
  }
  return rows;
}

Json run_json(const RunInfo& run) {
  const Execution used{.backend = run.backend, .isa = run.isa};
  Json json{{"version", version()},
            {"isa", text_of(used, "isa")},
            {"backend", text_of(used, "backend")},
            {"threads", run.threads},
            {"seconds", run.seconds},
            {"path_steps_per_second", run.path_steps_per_second}};
  if (!run.paths_by_rank.empty()) json["paths_by_rank"] = run.paths_by_rank;
  return json;
}

Json document_json(std::string_view study, Json parameters, Json results, Json run) {
  return {{"format", kFormatVersion},
          {"study", study},
          {"parameters", std::move(parameters)},
          {"results", std::move(results)},
          {"run", std::move(run)}};
}

std::string json_text(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::string one_line_json(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string typed_json(const Json& value) {
  if (value.is_number_float()) return fmt::to_string(value.get<double>());
  return value.is_string() ? value.get<std::string>() : value.dump();
}

}  // namespace firmwatt
