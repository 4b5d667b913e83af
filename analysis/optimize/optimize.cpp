#include "analysis/optimize/optimize.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "analysis/optimize/evolution.hpp"
#include "analysis/optimize/quadratic.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/scheduling/stopwatch.hpp"

namespace firmwatt {
namespace {

/// By the number of ranges: the points along each in the first grid, and in the model's lattice.
constexpr std::array<std::size_t, 5> kGridPoints{17, 7, 5, 4, 3};
constexpr std::array<std::size_t, 5> kLatticePoints{257, 41, 13, 7, 5};
constexpr std::uint64_t kFewestStagePaths = 4096;
/// The fresh paths have the search's seed plus this.
constexpr std::uint64_t kFreshSeedOffset = 1'000'000'007;
/// In standard errors: settings that differ by less are alike, and a smaller gain is no progress.
constexpr double kAlikeErrors = 0.25;
constexpr double kProgressErrors = 0.05;
/// The optimum is flat in a parameter that can move this share of its range to no effect.
constexpr double kFlatShare = 0.1;

/// Every combination of so many even values from `low` to `high`.
std::vector<SearchPlace> lattice_of(std::size_t axes, std::size_t points, double low, double high) {
  std::vector<SearchPlace> places{{}};
  for (std::size_t axis = 0; axis < axes; ++axis) {
    for (const SearchPlace& start : std::exchange(places, {})) {
      for (std::size_t i = 0; i < points; ++i)
        places.emplace_back(start).push_back(
            std::lerp(low, high, static_cast<double>(i) / static_cast<double>(points - 1)));
    }
  }
  return places;
}

class PatternSearch {
 public:
  PatternSearch(const Problem& problem, SearchTrials& trials)
      : problem_(&problem),
        trials_(&trials),
        steps_(problem.axes.size(),
               0.5 / static_cast<double>(kGridPoints[problem.axes.size() - 1] - 1)) {}

  /// Moves from `best` to better settings on the same paths, for at most so many rounds.
  const SearchTrial* refine(const SearchTrial* best, std::size_t rounds) {
    for (std::size_t round = 0; round < rounds; ++round) {
      const std::vector<const SearchTrial*> around = trials_->run(neighbours(*best), best->paths);
      const SearchTrial* next = best;
      for (const auto& tried : {around, trials_->run(model_choices(*best), best->paths)}) {
        for (const SearchTrial* trial : tried)
          next = trials_->is_better(trial, next) ? trial : next;
      }
      const bool gained = is_progress(*next, *best);
      bool is_settled = !gained;
      for (std::size_t axis = 0; axis < steps_.size(); ++axis) {
        const SearchTrial& down = *around[2 * axis];
        const SearchTrial& up = *around[2 * axis + 1];
        const double moved = std::abs(next->place[axis] - best->place[axis]) / steps_[axis];
        const bool is_finest =
            steps_[axis] < 1e-7 ||
            std::max(up.values[axis] - best->values[axis], best->values[axis] - down.values[axis]) <
                1.5 * problem_->axes[axis].variable.grain;
        if (gained && moved > 0.9) {
          if (moved > 1.5) steps_[axis] = std::min(2 * steps_[axis], 0.25);
        } else if (!is_finest && !(is_alike(down, *best) && is_alike(up, *best))) {
          steps_[axis] /= 2;
          is_settled = false;
        }
      }
      best = next;
      if (is_settled) break;
    }
    return best;
  }

 private:
  /// A parameter with a grain moves by at least that.
  [[nodiscard]] SearchPlace moved(const SearchTrial& from, SearchPlace place, std::size_t axis,
                                  double direction) const {
    const SearchAxis& along = problem_->axes[axis];
    place[axis] += direction * steps_[axis];
    if (along.variable.grain > 0 && along.value(place[axis]) == from.values[axis])
      place[axis] = along.share_of(std::max(from.values[axis] + direction * along.variable.grain,
                                            static_cast<double>(along.range.low)));
    return place;
  }

  /// A step down and a step up each axis, and then along a diagonal of each pair of axes.
  [[nodiscard]] std::vector<SearchPlace> neighbours(const SearchTrial& centre) const {
    std::vector<SearchPlace> places;
    for (std::size_t axis = 0; axis < steps_.size(); ++axis) {
      for (const double direction : {-1, 1})
        places.push_back(moved(centre, centre.place, axis, direction));
    }
    for (std::size_t axis = 0; axis < steps_.size(); ++axis) {
      for (std::size_t other = 0; other < 2 * axis; ++other)
        places.push_back(moved(centre, places[other], axis, other % 2 == 0 ? -1 : 1));
    }
    return places;
  }

  /// The best places within one step and within three, if each goal is a quadratic. These follow a
  /// valley or a limit's edge that no neighbour lies on.
  [[nodiscard]] std::vector<SearchPlace> model_choices(const SearchTrial& centre) const {
    const std::size_t axes = steps_.size();
    std::vector<std::vector<double>> points;
    std::vector<std::vector<double>> scores(centre.scores.size());
    for (const SearchTrial& trial : trials_->all()) {
      if (trial.paths != centre.paths || !trial.refusal.empty()) continue;
      std::vector<double> point(axes);
      for (std::size_t i = 0; i < axes; ++i)
        point[i] = (trial.place[i] - centre.place[i]) / steps_[i];
      if (std::ranges::any_of(point, [](double steps) { return std::abs(steps) > 1.5; })) continue;
      points.push_back(std::move(point));
      for (std::size_t goal = 0; goal < scores.size(); ++goal)
        scores[goal].push_back(trial.scores[goal]);
    }
    std::vector<Quadratic> models;
    models.reserve(scores.size());
    for (const std::vector<double>& values : scores) models.emplace_back(points, values);
    std::vector<SearchPlace> choices;
    for (const double reach : {1.0, 3.0}) {
      std::tuple<double, double, double> least{HUGE_VAL, 0, 0};
      SearchPlace choice = centre.place;
      for (SearchPlace& point : lattice_of(axes, kLatticePoints[axes - 1], -reach, reach)) {
        SearchPlace place(axes);
        for (std::size_t i = 0; i < axes; ++i) {
          place[i] = std::clamp(centre.place[i] + point[i] * steps_[i], 0.0, 1.0);
          point[i] = (place[i] - centre.place[i]) / steps_[i];
        }
        std::vector<double> predicted(models.size());
        std::ranges::transform(models, predicted.begin(),
                               [&](const Quadratic& model) { return model(point); });
        if (const auto rank = rank_of(*problem_, predicted); rank < least) {
          least = rank;
          choice = std::move(place);
        }
      }
      choices.push_back(std::move(choice));
    }
    return choices;
  }

  /// Figures without error count only if all are such.
  static bool is_alike(const SearchTrial& trial, const SearchTrial& centre) {
    if (!trial.refusal.empty()) return false;
    const bool is_exact = std::ranges::all_of(
        centre.figures, [](const Estimate& figure) { return figure.std_error == 0.0; });
    for (std::size_t goal = 0; goal < centre.scores.size(); ++goal) {
      const double error = centre.figures[goal].std_error.value_or(HUGE_VAL);
      const double gap = std::abs(trial.scores[goal] - centre.scores[goal]);
      if ((error > 0 || is_exact) && gap > kAlikeErrors * error) return false;
    }
    return true;
  }

  static bool is_progress(const SearchTrial& next, const SearchTrial& best) {
    if (&next == &best) return false;
    if (!best.is_feasible()) return true;
    return best.scores[0] - next.scores[0] >
           kProgressErrors * best.figures[0].std_error.value_or(0);
  }

  const Problem* problem_;
  SearchTrials* trials_;
  std::vector<double> steps_;  ///< As shares of the ranges.
};

/// The paths of each stage, the last having all.
std::vector<std::uint64_t> stage_paths(const Problem& problem) {
  const std::uint64_t paths = problem.base.paths;
  // A replay runs each of its starts at least once, and more repeats narrow its errors but little.
  if (problem.is_replay()) {
    const std::uint64_t few =
        std::max<std::uint64_t>(paths / 32, problem.base.record_generation.size());
    return problem.has_draws && 2 * few <= paths ? std::vector{few, paths} : std::vector{paths};
  }
  std::vector<std::uint64_t> stages;
  for (const std::uint64_t divisor : {64, 16, 4}) {
    const std::uint64_t share =
        std::max(paths / divisor / kBlockPaths * kBlockPaths, kFewestStagePaths);
    if (2 * share <= paths && (stages.empty() || 2 * stages.back() <= share))
      stages.push_back(share);
  }
  stages.push_back(paths);
  return stages;
}

const SearchTrial* best_of_stages(const Problem& problem, SearchTrials& trials) {
  const std::size_t axes = problem.axes.size();
  if (axes > 1 && problem.goals[0].is_sum() && problem.goals.size() > 1)
    return best_by_evolution(problem, trials, stage_paths(problem));
  std::vector<SearchPlace> pool = lattice_of(axes, kGridPoints[axes - 1], 0, 1);
  PatternSearch search(problem, trials);
  const std::vector<std::uint64_t> stages = stage_paths(problem);
  const SearchTrial* best = nullptr;
  for (std::size_t stage = 0; stage < stages.size(); ++stage) {
    std::vector<const SearchTrial*> ranked = trials.run(pool, stages[stage]);
    std::ranges::stable_sort(
        ranked, [&](const SearchTrial* a, const SearchTrial* b) { return trials.is_better(a, b); });
    // Rounds on many paths are dear. A limit's edge moves with the paths, and so needs more of
    // them.
    const std::size_t stages_left = stages.size() - 1 - stage;
    const std::size_t rounds =
        stage == 0 ? 30 : (problem.goals.size() > 1 ? 5 : 1) + 4 * stages_left;
    best = search.refine(ranked[0], rounds);
    // The runners-up get another chance, in case few paths have favoured the wrong region.
    pool = {best->place};
    for (std::size_t i = 0;
         i < std::min(ranked.size(), std::max<std::size_t>(ranked.size() / 6, 2)); ++i)
      pool.push_back(ranked[i]->place);
  }
  return best;
}

/// The parameters that can move by kFlatShare, within the limits, and change the objective by less
/// than its 95% interval reaches.
std::vector<std::string> flat_parameters(const Problem& problem, SearchTrials& trials,
                                         const SearchTrial& best) {
  const std::vector<std::uint64_t> stages = stage_paths(problem);
  std::vector<SearchPlace> places;
  for (std::size_t axis = 0; axis < best.place.size(); ++axis) {
    for (const double move : {-kFlatShare, kFlatShare}) {
      const double share = best.place[axis] + move;
      places.emplace_back(best.place)[axis] = share < 0 || share > 1 ? best.place[axis] : share;
    }
  }
  places.push_back(best.place);
  const std::vector<const SearchTrial*> around =
      trials.run(places, stages[stages.size() > 1 ? stages.size() - 2 : 0]);
  const SearchTrial* centre = around.back();
  std::vector<std::string> flat;
  const auto is_as_good = [&](const SearchTrial* trial) {
    if (trial == centre || !trial->refusal.empty() || !centre->refusal.empty()) return false;
    return std::get<0>(rank_of(problem, trial->scores)) <=
               std::get<0>(rank_of(problem, centre->scores)) &&
           trial->scores[0] - centre->scores[0] <= 1.96 * best.figures[0].std_error.value_or(0);
  };
  for (std::size_t axis = 0; axis < best.place.size(); ++axis) {
    if (is_as_good(around[2 * axis]) || is_as_good(around[2 * axis + 1]))
      flat.push_back(problem.axes[axis].variable.name);
  }
  return flat;
}

void add_search_warnings(const Problem& problem, SearchOutcome& outcome) {
  std::vector<std::string>& warnings = outcome.warnings;
  if (!outcome.best.is_feasible()) {
    warnings.push_back(
        fmt::format("nothing is feasible: no setting that was tried meets {} with 97.5% "
                    "confidence; widen the ranges, loosen the limits, or {}",
                    fmt::join(problem.search.subject_to, " and "), problem.more_evidence()));
    return;
  }
  for (const std::string& name : outcome.on_bound)
    warnings.push_back(fmt::format(
        "the best {} lies on a bound of its range, so a better one may lie beyond it", name));
  for (std::size_t i = 0; i < problem.goals.size(); ++i) {
    const Goal& goal = problem.goals[i];
    const Estimate& figure = outcome.figures[i];
    if (!figure.reliable)
      warnings.push_back(
          fmt::format("{} is unreliable at the best setting, so the search may have been misled; "
                      "{}",
                      goal.name, problem.more_evidence()));
    if (i > 0 && goal.sign * figure.value.value_or(0) > goal.limit) {
      warnings.push_back(phrase(
          "on the fresh paths {} is {:.4g}, which misses {}; leave more room, or give more --paths",
          goal.name, figure.value.value_or(0), problem.search.subject_to[i - 1]));
    }
  }
}

}  // namespace

SearchOutcome search_best(const Problem& problem, const Execution& execution,
                          const RunOptions& options) {
  const Stopwatch stopwatch;
  SearchTrials trials(problem, execution, options);
  const SearchTrial& best = *best_of_stages(problem, trials);
  Parameters fresh = problem.parameters(best.values);
  if (problem.has_draws) fresh.seed += kFreshSeedOffset;
  if (problem.is_replay()) fresh = settled(problem.study, std::move(fresh));
  const CampaignResult measured =
      run_campaign(single_run(problem.study, fresh), execution, options);
  const AnyResult& result = measured.cases[0].result.value();
  SearchOutcome outcome{
      {}, best, std::move(fresh), result, goal_figures(problem, best.values, result)};
  if (best.is_feasible()) outcome.flat = flat_parameters(problem, trials, best);
  for (std::size_t axis = 0; axis < best.place.size() && best.is_feasible(); ++axis) {
    const SearchAxis& along = problem.axes[axis];
    if (best.values[axis] == along.value(0) || best.values[axis] == along.value(1))
      outcome.on_bound.push_back(along.variable.name);
  }
  add_search_warnings(problem, outcome);
  outcome.tried.assign(trials.all().begin(), trials.all().end());
  outcome.run = measured.run;
  outcome.run.seconds = stopwatch.seconds();
  return outcome;
}

}  // namespace firmwatt
