#include "engine/studies/interval_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/parameters/precision.hpp"
#include "engine/parameters/settings.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/sampling/steering/twins.hpp"
#include "engine/statistics/tail_mean.hpp"
#include "engine/statistics/weighted_tail.hpp"

namespace firmwatt {
namespace {

/// The spread between fewer groups of paths is too rough for an error bar.
constexpr double kFewestGroups = 32;
/// From this many rare moves on, the sample shows by itself how much they matter.
constexpr double kFewestRareMoves = 30;
/// In standard deviations of a step. A smaller move is lost among the usual ones.
constexpr double kSmallestRareMove = 2;
/// In standard errors.
constexpr double kHarmlessEffect = 0.3;

bool is_hedged(Growth growth) { return growth == Growth::kHedged || growth == Growth::kBanded; }

}  // namespace

double paths_to_see_tail(const LogLaw& law, Order order, Growth growth) {
  if (growth == Growth::kNone) return 0;
  // The standard error of a moment needs the moment of twice its order.
  const double power = 2 * static_cast<int>(order) * (growth == Growth::kSquared ? 2 : 1);
  const double for_generation = growth == Growth::kHedged ? 0 : law.paths_to_see_generation(power);
  if (!is_hedged(growth)) return for_generation;
  // Only the steps that start near the demand add much to a hedge's error.
  constexpr double kStepsPerStepNearDemand = 10;
  // The error of a path that gets there is as random as ever, so it takes several such paths.
  constexpr double kPathsNearDemand = 15;
  return std::max({for_generation, kStepsPerStepNearDemand * law.paths_to_see_step(power),
                   kPathsNearDemand * law.paths_to_see_gamma(power)});
}

std::optional<Doubt> doubt_of_unseen_tail(double paths, double needed, const std::string& remedy) {
  // One path in the tail is not enough to size it.
  constexpr double kPathsInTail = 2;
  if (paths >= kPathsInTail * needed) return std::nullopt;
  return Doubt{"the error bar depends on rare paths, which so few are unlikely to include",
               kPathsInTail * needed, remedy};
}

std::optional<Doubt> IntervalChecks::doubt_of_groups() const {
  if (group_ == 1 || paths_ >= kFewestGroups * group_) return std::nullopt;
  const std::string source =
      p_->sampler == Sampler::kPlain
          ? "the study"
          : phrase("--sampler ") + text_of(Parameters{.sampler = p_->sampler}, "sampler");
  return Doubt{fmt::format("{} takes its error bars from groups of {} paths, and has too few",
                           source, group_),
               kFewestGroups * group_};
}

std::optional<Doubt> IntervalChecks::doubt_of_rounding(const Tally& tally, Growth growth) const {
  const bool single = p_->precision == Precision::kF32;
  const Moments moments = tally.moments();
  // A hedge's error is what is left of terms as large as the demand, which is 1 here.
  const long double size = std::fmax(std::abs(moments.mean), is_hedged(growth) ? 1 : 0);
  const long double noise = size * (single ? kRoundingNoise<float> : kRoundingNoise<double>);
  // Paths that are nearly alike round the same way, so more of them do not average it out. A
  // hedge's errors are small differences, whose rounding is independent from path to path.
  const long double least =
      is_hedged(growth) ? noise : 3 * noise * std::sqrt(static_cast<long double>(tally.count()));
  if (moments.central[2] == 0 || moments.central[2] >= least * least) return std::nullopt;
  return Doubt{"the error bar is no wider than rounding noise", 0,
               single ? phrase("give --precision f64") : "trust the value only to that noise"};
}

std::optional<Doubt> IntervalChecks::doubt_of_rare_moves(Order order) const {
  const RareMove rare = law_->rare_move();
  const double expected = paths_ * rare.per_path;
  if (expected == 0 || expected >= kFewestRareMoves) return std::nullopt;
  // A hedge's error and a mismatch are sums of squared moves. So this is about what the rare moves
  // add to the moment, in standard errors of the usual ones' sum.
  const double effect = expected * std::pow(rare.size, 2 * static_cast<int>(order)) /
                        std::sqrt(paths_ * static_cast<double>(p_->steps));
  if (rare.size < kSmallestRareMove || effect < kHarmlessEffect) return std::nullopt;
  return Doubt{
      fmt::format("the process has rare large moves, and these paths can expect only {:.2g}",
                  expected),
      kFewestRareMoves / rare.per_path, "leave such rare moves out of the process"};
}

std::optional<Doubt> IntervalChecks::doubt_of_tail(Order order, Growth growth) const {
  return doubt_of_unseen_tail(paths_, paths_to_see_tail(*law_, order, growth),
                              growth == Growth::kHedged
                                  ? phrase("take more --steps, or start nearer the demand")
                                  : phrase("shorten the --horizon, or set a --capacity"));
}

void IntervalChecks::moment(Estimate& estimate, const std::string& name, const Tally& tally,
                            Order order, Growth growth) {
  if (!has_random_paths(*p_)) return;
  probability(estimate, name);
  // Where no two paths differ, an interval that is not a point is an upper limit of its own.
  if (tally.min().value == tally.max().value && estimate.ci95[0] != estimate.ci95[1]) return;
  marks.mark(estimate, name, doubt_of_rounding(tally, growth));
  marks.mark(estimate, name, doubt_of_tail(order, growth));
  marks.mark(estimate, name, doubt_of_rare_moves(order));
  marks.mark(estimate, name, doubt_of_moment(tally, order, "path"));
}

void IntervalChecks::probability(Estimate& estimate, const std::string& name) {
  if (has_random_paths(*p_)) marks.mark(estimate, name, doubt_of_groups());
}

void IntervalChecks::quantile(Estimate& estimate, const std::string& name, double probability) {
  bounded(estimate, name,
          doubt_of_quantile(estimate, std::min(probability, 1 - probability), "path"));
}

void IntervalChecks::cover(Estimate& estimate, const std::string& name, bool has_twins) {
  bounded(estimate, name, doubt_of_cover(estimate, p_->reliability, "path"), has_twins);
}

void IntervalChecks::tail_mean(Estimate& estimate, const std::string& name) {
  bounded(estimate, name, doubt_of_tail_mean(paths_, 1 - p_->reliability), /*has_twins=*/true);
  if (has_random_paths(*p_)) marks.mark(estimate, name, doubt_of_rare_moves(Order::kMean));
}

void IntervalChecks::weighted(Estimate& estimate, const std::string& name,
                              const WeightedTail& tail) {
  if (has_random_paths(*p_)) marks.mark(estimate, name, tail.doubt());
}

void IntervalChecks::bounded(Estimate& estimate, const std::string& name,
                             std::optional<Doubt> doubt, bool has_twins) {
  if (!has_random_paths(*p_)) return;
  // Paths in groups may be worth fewer than their number.
  if (doubt && doubt->sample_needed <= paths_) doubt->sample_needed = 2 * paths_;
  if (doubt && has_twins && !why_no_twins(*p_)) {
    doubt->shortcut = p_->shortfall_above ? phrase("give --importance without --shortfall-above")
                                          : phrase("give --importance");
  }
  marks.mark(estimate, name, doubt);
  probability(estimate, name);
}

}  // namespace firmwatt
