// What a search is asked: the ranges, the figure to make least, and the limits on others.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "analysis/optimize/weighted_sum.hpp"
#include "analysis/sweep/cases/spacing.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/decisions.hpp"

namespace firmwatt {

/// A *setting's place* is its share of the way along each range, from 0 to 1.
using SearchPlace = std::vector<double>;

struct SearchAxis {
  Variable variable;
  ValueRange range;

  /// Real values keep six digits, so that the best can be typed again.
  [[nodiscard]] double value(double share) const;
  [[nodiscard]] double share_of(double value) const;
};

/// A goal's name without the prefix that makes it stand for a figure, where a parameter has it too.
std::string figure_name(const std::string& name);

/// The objective or a limit. It counts as `sign` times its sum, less `limit`, and low is good.
struct Goal {
  std::string name;                   ///< As it was given.
  std::optional<std::size_t> axis{};  ///< If it is just one parameter that varies.
  double sign = 1;
  double limit = 0;
  std::vector<WeightedTerm> terms{};

  /// Whether it is more than one name.
  [[nodiscard]] bool is_sum() const;
  /// Its key in the CSV, without the prefix that tells a figure from a parameter.
  [[nodiscard]] std::string figure() const;
};

struct Problem {
  /// Throws InputError if the search is misstated.
  Problem(StudyRef searched, const Parameters& given, Search stated, CaseCompleter completer = {});

  /// Throws InputError if a value is out of its parameter's range.
  [[nodiscard]] Parameters parameters(const std::vector<double>& values) const;
  /// Such as "band=0.02, steps=40".
  [[nodiscard]] std::string setting_text(const std::vector<double>& values) const;
  /// A replay has no other starts than its record's, so neither more nor fresh ones.
  [[nodiscard]] bool is_replay() const { return base.process == Process::kReplay; }
  /// The value of a parameter that varies, or with `fixed_too` of any that is a number.
  [[nodiscard]] std::optional<double> parameter(const std::string& name,
                                                const std::vector<double>& values,
                                                bool fixed_too) const;
  /// The names in the goals, as figures would have them.
  [[nodiscard]] std::vector<std::string> figure_names() const;
  /// The advice that would narrow an interval.
  [[nodiscard]] std::string more_evidence() const;

  StudyRef study;
  Parameters base;
  Search search;
  CaseCompleter complete;
  std::vector<SearchAxis> axes;
  std::vector<Goal> goals;  ///< The objective, and then the limits.
  bool has_draws = true;    ///< A replay has some only for failures and random durations.

 private:
  [[nodiscard]] std::optional<std::size_t> axis_named(const std::string& name) const;
  /// Whether it is a parameter with a value, or a figure that is known before a run.
  [[nodiscard]] bool is_known(const std::string& name) const;
  void check_name(const std::string& name) const;

  std::map<std::string, double> fixed_;  ///< The parameters that are numbers, by folded name.
};

}  // namespace firmwatt
