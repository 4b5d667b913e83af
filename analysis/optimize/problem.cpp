#include "analysis/optimize/problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "engine/parameters/equipment.hpp"
#include "engine/parameters/suggestion.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"
#include "io/table/cells.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMostSearchAxes = 5;
constexpr std::string_view kFigurePrefix = "results_";

SearchAxis parse_axis(const std::vector<Variable>& known, const std::string& text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos ||
      std::ranges::count(text, ':') != (text.ends_with(":log") ? 2 : 1)) {
    throw InputError(phrase(
        "--vary: {} cannot be searched; write NAME=LOW:HIGH or NAME=LOW:HIGH:log, with no count",
        quote_cell(text)));
  }
  const Variable& variable = find_variable(known, text.substr(0, equals), phrase("--vary"));
  if (variable.name == "seed" || variable.name == "paths")
    throw InputError(phrase("--vary: the best {} would only be luck; vary a parameter of the study",
                            variable.name));
  const ValueRange range = parse_range(variable, text.substr(equals + 1), phrase("--vary"));
  if (range.low >= range.high)
    throw InputError(phrase("--vary: {} is no range; give the lower end first", quote_cell(text)));
  return {variable, range};
}

Goal parse_limit(const std::string& text) {
  const std::size_t sign = text.find_first_of("<>");
  const std::size_t number =
      text.find_first_not_of("= ", sign == std::string::npos ? sign : sign + 1);
  const auto limit =
      number == std::string::npos ? std::nullopt : spelled_number(trim_cell(text.substr(number)));
  if (!limit || sign == 0) {
    throw InputError(phrase(
        "--subject-to: {} cannot be read; write 'FIGURE<=NUMBER' or 'FIGURE>=NUMBER', in quotes",
        quote_cell(text)));
  }
  const double direction = text[sign] == '<' ? 1 : -1;
  return {std::string(trim_cell(text.substr(0, sign))),
          {},
          direction,
          direction * static_cast<double>(*limit)};
}

}  // namespace

double SearchAxis::value(double share) const {
  const auto low = static_cast<double>(range.low);
  const auto high = static_cast<double>(range.high);
  share = std::clamp(share, 0.0, 1.0);
  const auto exact = static_cast<double>(spelled_number(value_at(range, share)).value_or(0));
  if (range.grain > 0) return exact;
  if (share == 0 || share == 1) return share == 0 ? low : high;
  // A narrow range needs more digits, to tell its own values apart.
  const double digits =
      6 + std::clamp(std::floor(std::log10(std::abs(exact) / (high - low))), 0.0, 9.0);
  const auto rounded = spelled_number(fmt::format("{:.{}g}", exact, static_cast<int>(digits)));
  return std::clamp(static_cast<double>(rounded.value_or(0)), low, high);
}

double SearchAxis::share_of(double value) const {
  const auto low = static_cast<double>(range.low);
  const auto high = static_cast<double>(range.high);
  return range.log ? std::log(value / low) / std::log(high / low) : (value - low) / (high - low);
}

std::string figure_name(const std::string& name) {
  return name.substr(name.starts_with(kFigurePrefix) ? kFigurePrefix.size() : 0);
}

bool Goal::is_sum() const { return terms.size() > 1 || terms[0].names != std::vector{name}; }

std::string Goal::figure() const { return is_sum() ? name : figure_name(name); }

Problem::Problem(StudyRef searched, const Parameters& given, Search stated, CaseCompleter completer)
    : study(searched),
      base(study->settle(study->with_defaults(given))),
      search(std::move(stated)),
      complete(std::move(completer)) {
  if (search.vary.empty() || search.vary.size() > kMostSearchAxes)
    throw InputError(phrase("optimize takes one to five ranges, as in --vary band=0.001:0.1:log"));
  if (search.minimize.empty() == search.maximize.empty())
    throw InputError(
        phrase("optimize needs one goal; give --minimize FIGURE or --maximize FIGURE"));
  const std::vector<Variable> known = variables_of(study, base);
  for (const std::string& text : search.vary) {
    SearchAxis axis = parse_axis(known, text);
    if (axis_named(axis.variable.name))
      throw InputError(
          phrase("--vary: {} is varied already; give it one range", axis.variable.name));
    axes.push_back(std::move(axis));
  }
  goals.push_back(search.maximize.empty() ? Goal{search.minimize} : Goal{search.maximize, {}, -1});
  for (const std::string& text : search.subject_to) goals.push_back(parse_limit(text));
  for (const auto& [name, own] : base.own) {
    if (own.value) fixed_[fold_name(name)] = *own.value;
  }
  for (const Setting& setting : settings_of(base)) {
    const std::optional<long double> number = spelled_number(text_of(setting));
    if (number && (setting.studies & study) != 0)
      fixed_[fold_name(setting.name)] = static_cast<double>(*number);
  }
  for (Goal& goal : goals) {
    goal.name = trim_cell(goal.name);
    goal.axis = axis_named(goal.name);
    goal.terms = parse_weighted_sum(goal.name, [&](const std::string& name) {
      // A caller's own figure may have any name, such as a parameter's with a hyphen and more.
      return study->id != kPaths && is_known(name);
    });
    for (const WeightedTerm& term : goal.terms)
      std::ranges::for_each(term.names, std::bind_front(&Problem::check_name, this));
  }
  // Both ends must be values that the parameters take.
  for (const double share : {0.0, 1.0}) {
    std::vector<double> ends(axes.size());
    std::ranges::transform(axes, ends.begin(),
                           [&](const SearchAxis& axis) { return axis.value(share); });
    const Parameters end = parameters(ends);
    has_draws = !is_replay() || has_random_events(end);
  }
  // Settling took the paths for a base that may have had no draws.
  if (has_draws) base.paths = is_replay() && has_random_events(base) ? base.paths : given.paths;
}

std::optional<std::size_t> Problem::axis_named(const std::string& name) const {
  const std::string folded = fold_name(name);
  for (std::size_t i = 0; i < axes.size(); ++i) {
    if (fold_name(axes[i].variable.name) == folded) return i;
  }
  return std::nullopt;
}

bool Problem::is_known(const std::string& name) const {
  std::string figure = figure_name(name);
  if (parameter(name, std::vector<double>(axes.size()), true) ||
      figure_of_column(study->outline, figure) != nullptr)
    return true;
  std::ranges::replace(figure, '.', '_');
  return figure_of_column(study->outline, figure) != nullptr;
}

/// Which figures a case has is known only once it has run, but most slips show before that.
void Problem::check_name(const std::string& name) const {
  if (study->id == kPaths || is_known(name)) return;
  std::vector<std::string> names = estimate_names(study->outline);
  for (const SearchAxis& axis : axes) names.push_back(axis.variable.name);
  throw InputError(fmt::format("{} is neither a parameter with a value nor a figure of {}{}",
                               quote_cell(name), name_of(study), suggestion(name, names)));
}

std::optional<double> Problem::parameter(const std::string& name, const std::vector<double>& values,
                                         bool fixed_too) const {
  if (const auto axis = axis_named(name)) return values[*axis];
  const std::string folded = fold_name(name);
  return fixed_too && fixed_.contains(folded) ? std::optional(fixed_.at(folded)) : std::nullopt;
}

std::vector<std::string> Problem::figure_names() const {
  std::vector<std::string> names;
  for (const Goal& goal : goals) {
    for (const WeightedTerm& term : goal.terms)
      std::ranges::transform(term.names, std::back_inserter(names), figure_name);
  }
  return names;
}

Parameters Problem::parameters(const std::vector<double>& values) const {
  Parameters p = base;
  const std::vector<Setting> settings = settings_of(p);
  for (std::size_t i = 0; i < axes.size(); ++i)
    assign(axes[i].variable, fmt::to_string(values[i]), p, settings);
  if (complete) complete(p, 0);
  return p;
}

std::string Problem::more_evidence() const {
  return is_replay() ? phrase("give a longer record or --process site")
                     : phrase("give more --paths");
}

std::string Problem::setting_text(const std::vector<double>& values) const {
  std::string text;
  for (std::size_t i = 0; i < axes.size(); ++i)
    text += fmt::format("{}{}={}", i == 0 ? "" : ", ", axes[i].variable.name, values[i]);
  return text;
}

}  // namespace firmwatt
