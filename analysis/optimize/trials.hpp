// The settings that a search has run, and how they rank.
#pragma once

#include <deque>
#include <map>
#include <span>
#include <tuple>

#include "analysis/optimize/problem.hpp"
#include "engine/runs/campaign.hpp"

namespace firmwatt {

/// One setting on the first so many of the common paths.
struct SearchTrial {
  std::vector<double> values;
  SearchPlace place;
  std::uint64_t paths = 0;
  std::string refusal{};            ///< Why it has no figures.
  std::vector<Estimate> figures{};  ///< One for each goal.
  /// What each goal counts as. A limit's includes the room that its 95% interval will need on all
  /// the paths, so that a setting is not chosen for passing it by luck.
  std::vector<double> scores{};

  [[nodiscard]] bool is_feasible() const;
};

/// The lower ranks first: by how far the limits are passed, then by the objective, and then by how
/// little room the limits have.
std::tuple<double, double, double> rank_of(const Problem& problem, std::span<const double> scores);

class SearchTrials {
 public:
  /// All three must outlive the trials.
  SearchTrials(const Problem& problem, const Execution& execution, const RunOptions& options);

  /// The trial of each place. Those that are new run together, and so share their work. Throws
  /// InputError if no setting so far has all the goals' figures.
  std::vector<const SearchTrial*> run(const std::vector<SearchPlace>& places, std::uint64_t paths);

  [[nodiscard]] bool is_better(const SearchTrial* a, const SearchTrial* b) const;
  [[nodiscard]] const std::deque<SearchTrial>& all() const { return all_; }

 private:
  void score(SearchTrial& trial, const CaseResult& found) const;

  const Problem* problem_;
  const Execution* execution_;
  const RunOptions* options_;
  StudyDescription study_;  ///< The problem's, but it may make only the goals' figures.
  std::deque<SearchTrial> all_;
  std::map<std::pair<std::uint64_t, std::vector<double>>, const SearchTrial*> known_;
};

/// Each goal's figure in the result of a setting. Throws InputError if one is missing.
std::vector<Estimate> goal_figures(const Problem& problem, const std::vector<double>& values,
                                   const AnyResult& result);

}  // namespace firmwatt
