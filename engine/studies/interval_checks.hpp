// Judges the intervals of a study on generated paths. An interval misses when the paths that matter
// have not come, which the sample cannot show, so this also asks what the process is known to do.
#pragma once

#include "engine/processes/log_law.hpp"
#include "engine/statistics/reliability.hpp"
#include "engine/studies/growth.hpp"

namespace firmwatt {

class WeightedTail;

class IntervalChecks {
 public:
  /// `paths` have been run, in groups of this size. The parameters and the law must outlive the
  /// checks.
  IntervalChecks(const Parameters& p, const LogLaw& law, std::uint64_t paths, std::size_t group)
      : p_(&p),
        law_(&law),
        paths_(static_cast<double>(paths)),
        group_(static_cast<double>(group)) {}

  // Each of these marks the estimate if its interval should not be trusted.

  void moment(Estimate& estimate, const std::string& name, const Tally& tally, Order order,
              Growth growth = Growth::kNone);
  void probability(Estimate& estimate, const std::string& name);
  void quantile(Estimate& estimate, const std::string& name, double probability);
  /// For the amount that is enough on a share --reliability of paths. `has_twins` says that
  /// --importance can serve it.
  void cover(Estimate& estimate, const std::string& name, bool has_twins = false);
  /// For the mean over the other paths, which it can.
  void tail_mean(Estimate& estimate, const std::string& name);
  /// For either of those, where it does.
  void weighted(Estimate& estimate, const std::string& name, const WeightedTail& tail);

  [[nodiscard]] const LogLaw& law() const { return *law_; }

  /// For the doubts that only one study knows of, and for the warnings.
  Marks marks;

 private:
  void bounded(Estimate& estimate, const std::string& name, std::optional<Doubt> doubt,
               bool has_twins = false);
  [[nodiscard]] std::optional<Doubt> doubt_of_groups() const;
  [[nodiscard]] std::optional<Doubt> doubt_of_rounding(const Tally& tally, Growth growth) const;
  [[nodiscard]] std::optional<Doubt> doubt_of_rare_moves(Order order) const;
  [[nodiscard]] std::optional<Doubt> doubt_of_tail(Order order, Growth growth) const;

  const Parameters* p_;
  const LogLaw* law_;
  double paths_;
  double group_;
};

/// How many paths it takes to see the tail that the standard error of such a figure rests on.
double paths_to_see_tail(const LogLaw& law, Order order, Growth growth);

/// The doubt of a figure whose error bar needs a tail that it takes `needed` paths to see.
std::optional<Doubt> doubt_of_unseen_tail(double paths, double needed, const std::string& remedy);

}  // namespace firmwatt
