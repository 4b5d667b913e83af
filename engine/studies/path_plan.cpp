#include "engine/studies/path_plan.hpp"

#include <algorithm>
#include <iterator>

#include "engine/parameters/equipment.hpp"
#include "engine/processes/process.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/statistics/weighted_tail.hpp"
#include "engine/studies/batch_figures.hpp"

namespace firmwatt {
namespace {

/// For each count of steps from 1, the share of paths that survive so many.
std::vector<BatchedEstimate> tallied_curve(const Estimator& estimator, const Tally& tally) {
  const std::vector<Sketch::Bin> bins = tally.bins();
  const std::uint64_t paths = tally.count();
  const auto share = [&](std::uint64_t failed, double design_effect) -> Estimate {
    if (estimator.is_certain()) return certain(1);
    if (tally.is_half_sample())
      return {static_cast<double>(paths - failed) / static_cast<double>(paths)};
    return estimate_probability(paths - failed, paths, design_effect);
  };
  // While no path has failed, the evidence is as weak as if all had.
  Estimate lasting = share(0, bins.back().design_effect);
  std::vector<BatchedEstimate> curve(static_cast<std::size_t>(estimator.limits.value()[1]));
  auto bin = bins.begin();
  for (std::size_t step = 0; step < curve.size(); ++step) {
    if (bin != bins.end() && bin->low <= static_cast<double>(step)) {
      lasting = share(bin->cumulative, bin->design_effect);
      ++bin;
    }
    curve[step] = {lasting};
  }
  return curve;
}

Estimate estimate_of(const Estimator& estimator, const Parameters& p, const Tally& tally) {
  const bool random = has_random_paths(p);
  switch (estimator.statistic) {
    case Statistic::kSurvival:
      return tallied_curve(estimator, tally).back().estimate;
    case Statistic::kSurvivalTime:
    case Statistic::kMean: {
      if (!estimator.limits || !random) return scaled(estimate_mean(tally), estimator.scale);
      auto [low, high] = *estimator.limits;
      // A column that can be negative has no certain floor, so a path may have passed this one.
      if (low < 0) low = std::min(low, tally.min().value);
      return scaled(estimate_bounded_mean(tally, low, high), estimator.scale);
    }
    case Statistic::kStd:
      return scaled(estimate_std(tally), estimator.scale);
    case Statistic::kSkewness:
      return estimate_skewness(tally);
    case Statistic::kKurtosis:
      return estimate_excess_kurtosis(tally);
    case Statistic::kProbability:
      return estimate_probability(tally);
    case Statistic::kCover:
      return closed_at(estimate_cover(tally.bins(), estimator.scale, p.reliability, random),
                       estimator.most, kSketchRounding);
    case Statistic::kOwn:
      break;
  }
  return {};
}

bool is_weighted(const Estimator& estimator, const Parameters& p) {
  return estimator.twins && aims_at_reliability(p);
}

void check_figure(const Estimator& estimator, const Tally& tally, IntervalChecks& checks,
                  const std::string& name, Estimate& estimate) {
  static_assert(static_cast<int>(Statistic::kKurtosis) == static_cast<int>(Order::kKurtosis));
  using enum Statistic;
  const Statistic statistic = estimator.statistic == kSurvivalTime ? kMean : estimator.statistic;
  if (statistic == kOwn || estimator.is_certain()) return;
  if (statistic == kCover) return checks.cover(estimate, name, estimator.twins.has_value());
  if (statistic == kProbability || statistic == kSurvival)
    return checks.probability(estimate, name);
  checks.moment(estimate, name, tally, static_cast<Order>(statistic), estimator.growth);
}

/// Makes a table's estimates by the rule that the design calls for.
class FigureMaker {
 public:
  FigureMaker(const Evidence& evidence, IntervalChecks& checks, Deviations* deviations)
      : evidence_(&evidence), checks_(&checks), deviations_(deviations) {
    if (evidence.design.sequence) sequence_.emplace(evidence.tallies, *evidence.design.sequence);
  }

  void estimate(const Estimator& estimator, const std::string& name, Estimate& estimate) {
    if (estimator.column >= evidence_->tallies.size())
      throw std::logic_error(name + " has no column in the simulation");
    if (sequence_)
      return keep(sequence_->estimate(estimator, evidence_->p.reliability), name, name, estimate);
    const Parameters& p = evidence_->p;
    if (!is_weighted(estimator, p)) {
      estimate = estimate_of(estimator, p, evidence_->tallies[estimator.column]);
      return;
    }
    const WeightedTail tail(evidence_->tallies[*estimator.twins], uncovered_share(p.reliability));
    estimate = cover_of(tail.quantile(), estimator.scale, has_random_paths(p));
    // So much weight may lie at the limit that a path or two fill the tail, and yet leave no doubt.
    if (estimate.ci95[0] >= estimator.most * (1 - kSketchRounding)) {
      estimate.value = estimator.most;
      estimate.ci95 = {std::min(estimate.ci95[0].value(), estimator.most), std::nullopt};
      estimate = closed_at(estimate, estimator.most, 0);
    } else {
      checks_->weighted(estimate, name, tail);
    }
  }

  void fill_curve(const FigureSpec& list, Part result) {
    const FigureSpec& row = list.parts.back();
    std::vector<BatchedEstimate> curve =
        sequence_ ? sequence_->curve(row.estimator)
                  : tallied_curve(row.estimator, evidence_->tallies[row.estimator.column]);
    // What survives longer has survived so far, so a later lower bound holds earlier too.
    for (std::size_t step = curve.size() - 1; step > 0; --step) {
      std::optional<double>& low = curve[step - 1].estimate.ci95[0];
      if (low) low = std::max(low, curve[step].estimate.ci95[0]);
    }
    const std::string key(list.key);
    for (std::size_t step = 0; step < curve.size(); ++step) {
      const Part item = list.add_item(result, step + 1, 0);
      Estimate& point = *std::get<Estimate*>(row.member.find(item, true));
      keep(std::move(curve[step]), key,
           deviations_ != nullptr ? item_name(key, list.parts, item, step) : "", point);
      if (!row.estimator.is_certain()) checks_->probability(point, key);
    }
  }

  void fill_bins(const FigureSpec& list, Part result) {
    const SampleDesign& design = evidence_->design;
    const std::span<const Tally> tallies = evidence_->tallies;
    if (design.binnings.empty() || tallies[0].is_half_sample()) return;
    const std::string key(list.key);
    const auto bins = BatchedPaths::of_bins(tallies, design, list.binning.value());
    for (std::size_t bin = 0, index = 0; bin < bins.size(); ++bin) {
      const std::optional<BatchedPaths>& paths = bins[bin];
      if (!paths) continue;
      const Part item = list.add_item(result, bin, paths->count());
      for_each_estimate(
          list.parts, item,
          [&](const FigureSpec& row, const std::string& name, Estimate& estimate) {
            keep(paths->estimate(row.estimator, evidence_->p.reliability), key, name, estimate);
          },
          /*add=*/true, item_name(key, list.parts, item, index++));
    }
  }

 private:
  /// A warning names the figure's `row`, which for an item is its list.
  void keep(BatchedEstimate made, const std::string& row, const std::string& name,
            Estimate& estimate) {
    estimate = made.estimate;
    checks_->marks.mark(estimate, row, made.doubt);
    if (deviations_ != nullptr && !made.deviations.empty())
      (*deviations_)[name] = std::move(made.deviations);
  }

  const Evidence* evidence_;
  IntervalChecks* checks_;
  Deviations* deviations_;
  std::optional<BatchedPaths> sequence_;
};

}  // namespace

void make_figures(const FigureTable& figures, const Evidence& evidence, IntervalChecks& checks,
                  Part result, const std::function<void()>& complete, Deviations* deviations) {
  // A sequence has only the starts of its record, and more paths merely repeat them.
  if (evidence.design.sequence) {
    checks.marks =
        Marks(has_random_events(evidence.p)
                  ? "give a longer record, or more --paths if random events cause the losses"
                  : "give a longer record");
  }
  FigureMaker maker(evidence, checks, deviations);
  for_each_estimate(
      figures, result,
      [&](const FigureSpec& figure, const std::string& name, Estimate& estimate) {
        maker.estimate(figure.estimator, name, estimate);
      },
      /*add=*/true);
  complete();
  for_each_estimate(figures, result,
                    [&](const FigureSpec& figure, const std::string& name, Estimate& estimate) {
                      if (is_weighted(figure.estimator, evidence.p)) return;
                      check_figure(figure.estimator, evidence.tallies[figure.estimator.column],
                                   checks, name, estimate);
                    });
  for (const FigureSpec& list : figures) {
    if (!list.add_item || !list.applies) continue;
    list.binning ? maker.fill_bins(list, result) : maker.fill_curve(list, result);
  }
}

std::vector<PathColumn> path_columns_of(const FigureTable& figures, const std::string& prefix) {
  std::vector<PathColumn> columns;
  for (const FigureSpec& figure : figures) {
    if (!figure.applies) continue;
    // The mean of a part, such as the error's, leaves the part's own name.
    const std::string name = figure.key == "mean" ? prefix : joined_name(prefix, figure.key);
    std::ranges::move(path_columns_of(figure.parts, name), std::back_inserter(columns));
    const Estimator& made = figure.estimator;
    const bool is_cover = made.statistic == Statistic::kCover;
    if ((is_cover || made.statistic == Statistic::kMean) &&
        std::ranges::count(columns, made.column, &PathColumn::column) == 0)
      columns.push_back({name, made.column, is_cover ? -made.scale : made.scale});
  }
  return columns;
}

}  // namespace firmwatt
