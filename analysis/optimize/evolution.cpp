#include "analysis/optimize/evolution.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "kernels/random/splitmix.hpp"

namespace firmwatt {
namespace {

class Evolution {
 public:
  Evolution(const Problem& problem, SearchTrials& trials)
      : problem_(&problem), trials_(&trials), axes_(problem.axes.size()), size_(5 * axes_) {}

  /// Both ends of the ranges, and places all over them.
  std::vector<SearchPlace> first_places() {
    std::vector places{SearchPlace(axes_, 0), SearchPlace(axes_, 1)};
    while (places.size() < 3 * size_)
      std::ranges::generate(places.emplace_back(axes_), [&] { return uniform(); });
    return places;
  }

  /// Starts from these places, and returns those of the best settings. It goes on past `rounds`
  /// only while none is feasible.
  std::vector<SearchPlace> evolve(std::vector<SearchPlace> places, std::uint64_t paths,
                                  std::size_t rounds) {
    constexpr std::size_t kRoundsToFeasible = 20;
    kept_.clear();
    keep_best(trials_->run(places, paths));
    for (std::size_t round = 0;
         best()->is_feasible() ? round < rounds && !is_settled() : round < kRoundsToFeasible;
         ++round) {
      places.resize(2 * axes_);
      std::ranges::generate(places, [&] { return promising_place(); });
      keep_best(trials_->run(places, paths));
    }
    places.clear();
    for (const SearchTrial* trial : kept_) places.push_back(trial->place);
    return places;
  }

  [[nodiscard]] const SearchTrial* best() const { return kept_[0]; }

 private:
  /// The same numbers for every search, so that it repeats.
  double uniform() {
    return static_cast<double>(kernels::split_mix(++draws_ * kernels::kGoldenGamma) >> 11) *
           0x1p-53;
  }

  const SearchPlace& one_of_best(std::size_t count) {
    const auto among = static_cast<double>(std::min(count, kept_.size()));
    return kept_[static_cast<std::size_t>(uniform() * among)]->place;
  }

  void keep_best(const std::vector<const SearchTrial*>& more) {
    for (const SearchTrial* trial : more) {
      if (trial->refusal.empty() && std::ranges::count(kept_, trial) == 0) kept_.push_back(trial);
    }
    std::ranges::stable_sort(kept_, [&](const SearchTrial* a, const SearchTrial* b) {
      return trials_->is_better(a, b);
    });
    kept_.resize(std::min(kept_.size(), size_));
  }

  [[nodiscard]] bool is_settled() const {
    constexpr double kCloseShare = 0.003;
    return kept_.size() == size_ && kept_.back()->is_feasible() &&
           kept_.back()->scores[0] - best()->scores[0] <= kCloseShare * std::abs(best()->scores[0]);
  }

  /// The terms of the objective that hold only parameters, and so are known without a run.
  [[nodiscard]] double known_score(const std::vector<double>& values) const {
    const Goal& goal = problem_->goals[0];
    double sum = 0;
    for (const WeightedTerm& term : goal.terms) {
      double product = term.weight;
      for (const std::string& name : term.names)
        product *= problem_->parameter(name, values, true).value_or(0);
      sum += product;
    }
    return goal.sign * sum;
  }

  SearchPlace mutant() {
    const SearchPlace& from = one_of_best(size_);
    const SearchPlace& good = one_of_best(size_ / 3);
    const SearchPlace& plus = one_of_best(size_);
    const SearchPlace& minus = one_of_best(size_);
    const double pull = uniform();
    const double stride = 0.4 + uniform();
    SearchPlace place(axes_);
    for (std::size_t i = 0; i < axes_; ++i) {
      place[i] = std::lerp(from[i], good[i], pull) + stride * (plus[i] - minus[i]);
      // A rare leap, of any size, frees a parameter in which all the best settings agree.
      if (uniform() < 0.15) {
        const double reach = std::pow(0.02, uniform());
        place[i] += reach * (uniform() - 0.5);
      }
      place[i] = std::clamp(place[i], 0.0, 1.0);
    }
    return place;
  }

  /// A run is spent only on a setting whose price could be among the best.
  SearchPlace promising_place() {
    const SearchTrial& rival = *kept_[kept_.size() / 3];
    if (!rival.is_feasible()) return mutant();
    double least_rest = HUGE_VAL;
    for (const SearchTrial* trial : kept_)
      least_rest = std::min(least_rest, trial->scores[0] - known_score(trial->values));
    for (int attempt = 0;; ++attempt) {
      SearchPlace place = mutant();
      std::vector<double> values(axes_);
      for (std::size_t i = 0; i < axes_; ++i) values[i] = problem_->axes[i].value(place[i]);
      const double score = known_score(values) + least_rest;
      // One that is far cheaper than any feasible setting so far is seldom feasible.
      const double far = kept_.back()->scores[0] - best()->scores[0];
      if ((score <= rival.scores[0] && score >= best()->scores[0] - far) || attempt == 30)
        return place;
    }
  }

  const Problem* problem_;
  SearchTrials* trials_;
  std::size_t axes_;
  std::size_t size_;                      ///< How many settings are kept.
  std::vector<const SearchTrial*> kept_;  ///< The best first.
  std::uint64_t draws_ = 0;
};

}  // namespace

const SearchTrial* best_by_evolution(const Problem& problem, SearchTrials& trials,
                                     std::span<const std::uint64_t> stages) {
  Evolution evolution(problem, trials);
  std::vector<SearchPlace> places = evolution.first_places();
  for (std::size_t stage = 0; stage < stages.size(); ++stage) {
    // Rounds on many paths are dear, and only follow the edge as it moves with the paths.
    const std::size_t rounds = stage == 0 ? 20 * problem.axes.size() : 3 * (stages.size() - stage);
    places = evolution.evolve(std::move(places), stages[stage], rounds);
  }
  return evolution.best();
}

}  // namespace firmwatt
