#include "analysis/optimize/trials.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/parameters/suggestion.hpp"
#include "engine/statistics/estimates.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {

bool SearchTrial::is_feasible() const {
  return refusal.empty() &&
         std::all_of(scores.begin() + 1, scores.end(), [](double over) { return over <= 0; });
}

std::tuple<double, double, double> rank_of(const Problem& problem, std::span<const double> scores) {
  double passed = 0;
  double tightest = -HUGE_VAL;
  for (std::size_t i = 1; i < scores.size(); ++i) {
    const double limit = std::abs(problem.goals[i].limit);
    const double over = scores[i] / (limit > 0 ? limit : 1);
    passed += std::max(over, 0.0);
    tightest = std::max(tightest, over);
  }
  return {passed, scores[0], tightest};
}

std::vector<Estimate> goal_figures(const Problem& problem, const std::vector<double>& values,
                                   const AnyResult& result) {
  const std::map<std::string, Estimate> named =
      figures_by_name(result.study().outline, result.whole());
  const auto value_of = [&](const std::string& given) -> Estimate {
    std::string name = figure_name(given);
    // A JSON path may be written with dots.
    if (!named.contains(name)) std::ranges::replace(name, '.', '_');
    if (const auto value = problem.parameter(given, values, !named.contains(name)))
      return certain(value);
    if (!named.contains(name)) {
      std::vector<std::string> names;
      names.reserve(named.size());
      for (const auto& figure : named) names.push_back(figure.first);
      throw InputError(
          fmt::format("'{}' is neither a parameter that varies nor a figure of this case{}", given,
                      given.find('-') == std::string::npos
                          ? suggestion(name, names)
                          : "; for a difference, put spaces around the minus"));
    }
    Estimate figure = named.at(name);
    // With no paths, an allocation has its closed forms.
    if (!figure.value && figure.exact) figure = certain(figure.exact);
    if (!figure.value) throw InputError(name + " is undefined on these paths");
    return figure;
  };
  std::vector<Estimate> figures;
  figures.reserve(problem.goals.size());
  for (const Goal& goal : problem.goals)
    figures.push_back(goal.is_sum() ? weighted_sum(goal.terms, value_of) : value_of(goal.name));
  return figures;
}

SearchTrials::SearchTrials(const Problem& problem, const Execution& execution,
                           const RunOptions& options)
    : problem_(&problem), execution_(&execution), options_(&options), study_(*problem.study) {
  if (study_.plan_for == nullptr) return;
  study_.plan = [plan = study_.plan_for, names = problem.figure_names()](
                    const Parameters& p, kernels::Target target) { return plan(p, target, names); };
}

void SearchTrials::score(SearchTrial& trial, const CaseResult& found) const {
  try {
    if (!found.result) throw InputError(found.refusal);
    trial.figures = goal_figures(*problem_, trial.values, *found.result);
  } catch (const InputError& error) {
    trial.refusal = error.what();
    return;
  }
  const bool is_last = trial.paths == problem_->base.paths;
  const double narrowing =
      is_last || problem_->is_replay()
          ? 1
          : std::sqrt(static_cast<double>(trial.paths) / static_cast<double>(problem_->base.paths));
  for (std::size_t i = 0; i < trial.figures.size(); ++i) {
    const Goal& goal = problem_->goals[i];
    const double value = trial.figures[i].value.value_or(0);
    const std::optional<double>& end = trial.figures[i].ci95[goal.sign > 0 ? 1 : 0];
    if (i > 0 && !end && is_last) {
      trial.refusal = goal.name + " has no bound on so few paths; " + problem_->more_evidence();
      return;
    }
    const double room = i == 0 ? 0 : narrowing * std::abs(end.value_or(value) - value);
    trial.scores.push_back(goal.sign * value + room - goal.limit);
  }
}

std::vector<const SearchTrial*> SearchTrials::run(const std::vector<SearchPlace>& places,
                                                  std::uint64_t paths) {
  const std::size_t first = all_.size();
  std::vector<const SearchTrial*> trials;
  for (const SearchPlace& place : places) {
    SearchTrial trial{{}, {}, paths};
    for (std::size_t i = 0; i < place.size(); ++i) {
      trial.values.push_back(problem_->axes[i].value(place[i]));
      trial.place.push_back(problem_->axes[i].share_of(trial.values[i]));
    }
    const SearchTrial*& known = known_[{paths, trial.values}];
    if (known == nullptr) known = &all_.emplace_back(std::move(trial));
    trials.push_back(known);
  }
  if (all_.size() == first) return trials;
  Campaign campaign{study_, all_.size() - first, {}, "search"};
  campaign.parameters = [&](std::uint64_t i) {
    Parameters p = problem_->parameters(all_[first + i].values);
    p.paths = paths;
    // Only the best setting gets total intervals.
    p.refits = 0;
    return p;
  };
  campaign.receiver = [&](std::uint64_t i, const CaseResult& found) {
    score(all_[first + i], found);
  };
  run_campaign(campaign, *execution_, *options_);
  if (std::none_of(all_.begin(), all_.end(), [&](const SearchTrial& one) {
        return one.paths == paths && one.refusal.empty();
      })) {
    throw InputError(fmt::format("no setting could be judged; at {}: {}",
                                 problem_->setting_text(all_.back().values), all_.back().refusal));
  }
  return trials;
}

bool SearchTrials::is_better(const SearchTrial* a, const SearchTrial* b) const {
  if (!a->refusal.empty() || !b->refusal.empty()) return a->refusal.empty();
  return rank_of(*problem_, a->scores) < rank_of(*problem_, b->scores);
}

}  // namespace firmwatt
