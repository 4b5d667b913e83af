// The difference between two cases in one figure, with its error, by the rule of their design.
#pragma once

#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/studies/figures.hpp"
#include "firmwatt/decisions.hpp"

namespace firmwatt {

struct Difference {
  Estimate estimate;
  double freedom = 0;            ///< The degrees of freedom of its standard error.
  std::vector<double> shifts{};  ///< Under each refit, if a case has a fitted model.
};

/// One figure of one case: on all paths, and on each half-sample, where NaN means undefined.
struct SplitFigure {
  Estimate whole;
  std::vector<double> halves;
  /// In place of those, if its error comes from batches: see BatchMeans::deviations.
  std::vector<double> deviations;
  Preference preference = Preference::kNeither;
  std::vector<double> shifts{};  ///< See total_interval.hpp.
  double most = HUGE_VAL;        ///< If it is finite, the figure lies between 0 and this.
};

/// How the paths were split. The lists are in the order of HalfSamples.
struct Splits {
  std::size_t sections = 0;
  std::span<const std::uint64_t> paths;
};

/// `same_tallies` says that both cases are one simulation, so that a difference which no split
/// changes is exact.
Difference difference_of(const SplitFigure& figure, const SplitFigure& baseline, Splits splits,
                         bool same_tallies);

/// Gives a difference its total interval, if either figure has one. Cases of one fit have the same
/// refits, so most of the record's luck cancels.
void add_total_interval(Difference& difference, const SplitFigure& figure,
                        const SplitFigure& baseline);

/// Cuts the intervals of a difference where the limits of the two figures end its range.
void keep_within_limits(Difference& difference, const SplitFigure& figure,
                        const SplitFigure& baseline);

/// The verdict on one of so many comparisons, which hold together with 95% confidence by
/// Bonferroni's rule.
Verdict verdict_on(const Difference& difference, Preference preference, std::size_t comparisons,
                   std::uint64_t paths);

inline constexpr const char* kNotToldApart = "not yet told apart";

}  // namespace firmwatt
