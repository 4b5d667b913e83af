#include "analysis/sweep/cases/variable.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "engine/parameters/suggestion.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/errors.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

Variable::Kind variable_kind(const Setting& setting) {
  using enum Variable::Kind;
  if (std::holds_alternative<std::uint64_t*>(setting.value)) return kCount;
  if (std::holds_alternative<Choice>(setting.value)) return kChoice;
  if (std::holds_alternative<std::vector<double>*>(setting.value)) return kNumbers;
  return is_list(setting) ? kNames : kReal;
}

/// For a flag that reads a file into some of the `known` parameters, what to vary in its place.
std::optional<std::string_view> parameters_of_file(std::string_view flag,
                                                   const std::vector<Variable>& known) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kFiles{
      {{"plants", "plant_p0, plant_mu and plant_sigma"},
       {"correlations", "plant_correlations"},
       {"weights_from", "weights"},
       {"units", "means and variances"},
       {"durations", "duration_hours and duration_probabilities"}}};
  for (const auto& [file, parameters] : kFiles) {
    const std::string_view first = parameters.substr(0, parameters.find_first_of(", "));
    if (fold_name(file) == fold_name(flag) && std::ranges::count(known, first, &Variable::name) > 0)
      return parameters;
  }
  return std::nullopt;
}

}  // namespace

std::vector<Variable> variables_of(Study study, Parameters base) {
  // Items of longer lists, such as a large covariance, vary only with their whole list.
  constexpr std::size_t kMostItems = 10'000;
  std::vector<Variable> variables;
  const std::vector<Setting> settings = settings_of(base);
  for (std::size_t i = 0; i < settings.size(); ++i) {
    const Setting& setting = settings[i];
    if ((setting.studies & study) == 0) continue;
    const Variable::Kind kind = variable_kind(setting);
    const std::string name(setting.name);
    variables.push_back(
        {name,
         name,
         i,
         {},
         kind,
         setting.unit,
         kind == Variable::Kind::kCount ? 1 : StudyRef(study)->grain(setting.name, base)});
    const auto* list = std::get_if<std::vector<double>*>(&setting.value);
    if (list == nullptr || (*list)->size() > kMostItems) continue;
    for (std::size_t item = 0; item < (*list)->size(); ++item) {
      variables.push_back(
          {fmt::format("{}_{}", name, item), name, i, item, Variable::Kind::kReal, setting.unit});
    }
  }
  for (const auto& [name, own] : base.own) {
    if (std::ranges::count(variables, name, &Variable::name) == 0)
      variables.push_back({.name = name, .parameter = name, .grain = own.is_whole ? 1.0 : 0.0});
  }
  return variables;
}

const Variable& find_variable(const std::vector<Variable>& known, std::string_view name,
                              std::string_view source) {
  const std::string folded = fold_name(name);
  // A caller's own parameter may differ from another in its capitals alone.
  if (const auto same = std::ranges::find(known, name, &Variable::name); same != known.end())
    return *same;
  std::vector<std::string> names;
  for (const Variable& variable : known) {
    if (fold_name(variable.name) == folded) return variable;
    if (variable.item.value_or(0) < 10) names.push_back(variable.name);
  }
  if (const auto parameters = parameters_of_file(name, known)) {
    throw InputError(fmt::format(
        "{}: {} names a file, which all cases share; set {} instead, with lists such as 1/2/3",
        source, quote_cell(name), *parameters));
  }
  throw InputError(fmt::format("{}: {} is not a parameter of this study{}", source,
                               quote_cell(name), suggestion(name, names)));
}

void check_spelling(const Variable& variable, const std::string& text, std::string_view source) {
  if (variable.kind == Variable::Kind::kChoice) {
    Parameters scratch;
    assign(settings_of(scratch)[variable.setting.value()], {&text, 1},
           fmt::format("{}: {}", source, variable.name));
  } else if (variable.kind != Variable::Kind::kNames) {
    for (const std::string& item :
         split_trimmed(text, variable.is_number() ? "" : kItemSeparators)) {
      if (spelled_number(item)) continue;
      throw InputError(fmt::format("{}: {} cannot be {}; give {}", source, variable.name,
                                   quote_cell(text),
                                   variable.is_number() ? "a number" : "a list such as 20/25/30"));
    }
  }
}

void assign(const Variable& variable, const std::string& text, Parameters& parameters,
            const std::vector<Setting>& settings) {
  if (!variable.setting) {
    parameters.own.at(variable.name).value = static_cast<double>(spelled_number(text).value_or(0));
    return;
  }
  Setting setting = settings[*variable.setting];
  if (variable.item)
    setting.value = &(*std::get<std::vector<double>*>(setting.value))[*variable.item];
  assign(setting, split_trimmed(text, is_list(setting) ? kItemSeparators : ""), variable.name);
}

std::optional<long double> spelled_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  // libc++ has no from_chars for long double, and strtold alone would also take spaces and hex.
  if (text.empty() || text.starts_with('+') ||
      text.find_first_not_of("0123456789.eE+-") != std::string_view::npos)
    return std::nullopt;
  static const auto kDecimalPoint = newlocale(LC_ALL_MASK, "C", nullptr);
  const std::string digits(text);
  char* end = nullptr;
  errno = 0;
  const long double value = strtold_l(digits.c_str(), &end, kDecimalPoint);
  if (errno != 0 || *end != '\0' || !std::isfinite(static_cast<double>(value))) return std::nullopt;
  return value;
}

}  // namespace firmwatt
