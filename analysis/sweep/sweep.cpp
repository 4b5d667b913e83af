#include "analysis/sweep/sweep.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "analysis/sweep/cases/listed_cases.hpp"
#include "analysis/sweep/cases/spacing.hpp"
#include "engine/parameters/suggestion.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

Json invalid_value_json(const Variable& variable, const std::string& text) {
  Json numbers = Json::array();
  for (const std::string& item : split_trimmed(text, kItemSeparators))
    numbers.push_back(static_cast<double>(spelled_number(item).value_or(0)));
  if (!variable.is_number()) return numbers;
  // One real among whole numbers would change the type that a reader gives the whole column.
  const double number = numbers[0];
  const bool whole = number == std::floor(number) && std::abs(number) < 0x1p53;
  return variable.kind == Variable::Kind::kCount && whole ? Json(static_cast<std::int64_t>(number))
                                                          : numbers[0];
}

}  // namespace

Study sweep_study(std::string_view name) {
  std::vector<std::string> names;
  for (const StudyDescription* study : all_studies()) {
    if (name == study->name) return study->id;
    names.push_back(study->name);
  }
  throw InputError(
      fmt::format("{} is not a study to sweep{}", quote_cell(name), suggestion(name, names)));
}

Sweep::Sweep(SweepSpec spec) : spec_(std::move(spec)) {
  if (spec_.vary.empty() && spec_.cases.empty()) {
    throw InputError(phrase(
        "nothing varies; give --vary, as in --vary sigma=0.1:0.5:9, or a table with --cases"));
  }
  if (spec_.latin > kMaxCases)
    throw InputError(phrase("--latin: {} is too many; give at most {}", spec_.latin, kMaxCases));
  spec_.base = spec_.study->with_defaults(std::move(spec_.base));
  const std::vector<Variable> known = variables_of(spec_.study, spec_.base);
  add_listed_cases(known);
  listed_ = variables_.size();
  std::vector<bool> in_hypercube(listed_);
  for (const std::string& text : spec_.vary) in_hypercube.push_back(add_axis(known, text));
  if (spec_.latin > 0 && std::ranges::count(in_hypercube, true) == 0) {
    throw InputError(
        phrase("--latin needs ranges without a count, as in --vary sigma=0.1:0.5 --vary mu=0:0.2"));
  }

  for (std::size_t i = variables_.size(); i-- > listed_;) {
    if (!in_hypercube[i]) variables_[i].stride = multiply(variables_[i].values.size());
  }
  const std::size_t hypercube_stride = multiply(std::max<std::size_t>(spec_.latin, 1));
  labels_.stride = multiply(std::max<std::size_t>(spec_.cases.size(), 1));
  for (std::size_t i = 0; i < variables_.size(); ++i) {
    if (in_hypercube[i]) variables_[i].stride = hypercube_stride;
    if (i < listed_) variables_[i].stride = labels_.stride;
  }
}

Variable& Sweep::add_variable(const Variable& variable, std::string_view source) {
  for (const Variable& other : variables_) {
    if (other.parameter != variable.parameter) continue;
    if (other.item && variable.item && other.item != variable.item) continue;
    throw InputError(fmt::format("{}: {} is varied already{}; vary it in one place", source,
                                 variable.name,
                                 other.name == variable.name ? "" : ", by " + other.name));
  }
  return variables_.emplace_back(variable);
}

void Sweep::add_listed_cases(const std::vector<Variable>& known) {
  for (std::size_t index = 0; index < spec_.cases.size(); ++index) {
    const std::string source = phrase("--case number {}", index + 1);
    for (auto& [name, text] : parse_case(spec_.cases[index], source)) {
      Variable* variable = &labels_;
      if (name != labels_.name) {
        const Variable& named = find_variable(known, name, source);
        const auto added = std::ranges::find(variables_, named.name, &Variable::name);
        variable = added == variables_.end() ? &add_variable(named, source) : &*added;
        check_spelling(named, text, source);
      }
      variable->values.resize(spec_.cases.size());
      if (!variable->values[index].empty())
        throw InputError(fmt::format("{}: {} is given twice; keep one", source, name));
      variable->values[index] = std::move(text);
    }
  }
}

bool Sweep::add_axis(const std::vector<Variable>& known, const std::string& text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos) {
    throw InputError(phrase(
        "--vary: {} has no values; write NAME=VALUES, as in sigma=0.1,0.3 or sigma=0.1:0.5:9",
        quote_cell(text)));
  }
  Variable& variable = add_variable(find_variable(known, text.substr(0, equals), phrase("--vary")),
                                    phrase("--vary"));
  const std::vector<std::string> items = split_trimmed(text.substr(equals + 1), ",");
  for (const std::string& item : items) {
    if (item.find(':') == std::string::npos) {
      check_spelling(variable, item, phrase("--vary"));
      variable.values.push_back(item);
      continue;
    }
    if (!spec_.rounds_to_grain && variable.kind == Variable::Kind::kReal) variable.grain = 0;
    const ValueRange range = parse_range(variable, item, phrase("--vary"));
    variable.log = range.log;
    if (!range.count) {
      if (spec_.latin == 0 || items.size() > 1) {
        throw InputError(
            phrase("--vary: {}={} has no count; write low:high:count, or give one such range "
                   "and --latin N",
                   variable.name, item));
      }
      std::seed_seq seeds{spec_.base.seed, spec_.base.seed >> 32, std::uint64_t{variables_.size()}};
      std::mt19937_64 random(seeds);
      variable.values = stratified_values(range, spec_.latin, random);
      return true;
    }
    for (std::string& value : spaced_values(range, *range.count))
      variable.values.push_back(std::move(value));
    if (variable.values.size() > kMaxCases) break;
  }
  return false;
}

std::size_t Sweep::multiply(std::size_t count) {
  if (count > kMaxCases / size_) {
    throw InputError(phrase(
        "the sweep has {} cases or more, and the limit is {}; take fewer values, or sample the "
        "ranges with --latin N",
        size_ * count, kMaxCases));
  }
  return std::exchange(size_, size_ * count);
}

Json base_json(StudyRef study, Parameters base) {
  Json json{{"study", name_of(study)}};
  json.update(parameters_json(study, base));
  // What is not given follows another parameter, and must go on doing so in each case.
  for (const Setting& setting : settings_of(base)) {
    const auto* optional = std::get_if<std::optional<double>*>(&setting.value);
    if (optional != nullptr && !**optional) json.erase(std::string(setting.name));
  }
  return json;
}

Json Sweep::json() const {
  Json json = base_json(spec_.study, spec_.base);
  if (!spec_.vary.empty()) json["vary"] = spec_.vary;
  if (spec_.latin > 0) json["latin"] = spec_.latin;
  if (!spec_.cases.empty()) json["case"] = spec_.cases;
  return json;
}

Sweep Sweep::from_json(const Json& json, std::size_t size) {
  SweepSpec spec;
  try {
    spec.study = sweep_study(json.at("study").get<std::string>());
    spec.vary = json.value("vary", spec.vary);
    spec.latin = json.value("latin", spec.latin);
    spec.cases = json.value("case", spec.cases);
  } catch (const Json::exception& error) {
    throw InputError(fmt::format("the sweep's description cannot be read: {}", error.what()));
  }
  for (const Setting& setting : settings_of(spec.base)) {
    const auto value = json.find(std::string(setting.name));
    if (value == json.end()) continue;
    std::vector<std::string> items;
    for (const Json& item : *value) items.push_back(typed_json(item));
    assign(setting, items, setting.name);
  }
  for (const bool rounds : {true, false}) {
    spec.rounds_to_grain = rounds;
    if (Sweep sweep(spec); sweep.size() == size) return sweep;
  }
  throw InputError(
      fmt::format("there are results for {} cases, and the sweep has another number", size));
}

Parameters Sweep::parameters(std::size_t index) const {
  Parameters parameters = spec_.base;
  const std::vector<Setting> settings = settings_of(parameters);
  for (const Variable& variable : variables_) {
    if (!variable.value(index).empty())
      assign(variable, variable.value(index), parameters, settings);
  }
  if (spec_.complete) spec_.complete(parameters, listed_case(index));
  return parameters;
}

Json Sweep::parameters_json(std::size_t index) const {
  Parameters parameters = spec_.base;
  const std::vector<Setting> settings = settings_of(parameters);
  std::vector<const Variable*> invalid;
  for (const Variable& variable : variables_) {
    try {
      if (!variable.value(index).empty())
        assign(variable, variable.value(index), parameters, settings);
    } catch (const InputError&) {
      invalid.push_back(&variable);
    }
  }
  try {
    // A replay has as many paths as its record has starts.
    parameters.paths = study()->settle(parameters).paths;
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch)
    // The case is refused, and its status says why.
  }
  // The sweep's own parameters hold a long list once for all cases, unless it varies.
  const auto varies = [&](std::string_view name) {
    return std::ranges::count(variables_, name, &Variable::parameter) > 0;
  };
  for (const Setting& setting : settings) {
    if (is_long_list(setting.name) && !varies(setting.name))
      std::get<std::vector<double>*>(setting.value)->clear();
  }
  Json json = firmwatt::parameters_json(spec_.study, parameters, varies);
  for (const Variable* variable : invalid) {
    Json& member = json[variable->parameter];
    (variable->item ? member[*variable->item] : member) =
        invalid_value_json(*variable, variable->value(index));
  }
  return json;
}

std::string Sweep::value_text(const Variable& variable, std::size_t index) const {
  if (!variable.value(index).empty()) return variable.value(index);
  const Json value = parameters_json(index).value(variable.parameter, Json::array());
  std::vector<std::string> items;
  for (const Json& item : variable.item ? value[*variable.item] : value)
    items.push_back(typed_json(item));
  return fmt::to_string(fmt::join(items, "/"));
}

}  // namespace firmwatt
