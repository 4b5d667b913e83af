// The hedge's figures for --shortfall-above and --importance.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <memory>

#include "engine/parameters/precision.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/studies/hedge/hedge.hpp"
#include "engine/studies/hedge/hedge_tables.hpp"
#include "engine/studies/hedge/importance/guided_paths.hpp"
#include "engine/studies/hedge/importance/hedge_tail.hpp"
#include "engine/studies/hedge/importance/tilt.hpp"
#include "kernels/kernels.hpp"

namespace firmwatt {
namespace {

/// The tilt takes 6 kB and about half a millisecond for each step.
constexpr std::uint64_t kMostTiltedSteps = 10'000;
constexpr double kFewestEffectiveEvents = 50;

/// Whether the paper's assumptions hold, for which two samplers are specialised. Their results are
/// fixed by earlier releases, and steered twins serve all other cases.
bool has_tilt(const Parameters& p) {
  const double step_width = p.sigma * std::sqrt(step_hours(p));
  return p.importance && p.shortfall_above && is_plain_gbm(p) && !has_real_exchange(p) &&
         follows_formula(p) && !p.battery_power && step_width >= 1e-9 && step_width <= 2 &&
         std::abs(p.mu) * p.horizon <= 20 && p.steps <= kMostTiltedSteps;
}

/// Sets the weights of the twins that do not end short to 0.
void keep_short(const double* errors, double threshold, std::span<double> weights) {
  for (double& weight : weights) weight = *errors++ < threshold ? weight : 0;
}

/// Gives each path a tilted twin, so that the study's other figures stay as they are.
template <typename T>
class TiltedHedge {
 public:
  TiltedHedge(const Parameters& p, kernels::Target target, double threshold)
      : tables_(p), kernel_(kernels::kernel_set<T>(target).hedge), threshold_(threshold) {
    const Tilt tilt = tilt_towards(p, -threshold);
    slope_.assign(tilt.slope.begin(), tilt.slope.end());
    offset_.assign(tilt.offset.begin(), tilt.offset.end());
    shift_.assign(tilt.shift.begin(), tilt.shift.end());
    width_.assign(tilt.width.begin(), tilt.width.end());
    for (const T width : width_)
      log2_width_.push_back(static_cast<T>(std::log2(static_cast<long double>(width))));
  }

  /// Each twin's weight if it ends short, and 0 if not. `errors` is room to work in.
  void operator()(kernels::Batch batch, double* errors, double* weights) const {
    const kernels::TiltPlan<T> tilt{slope_.data(), offset_.data(),     shift_.data(),
                                    width_.data(), log2_width_.data(), weights,
                                    batch.first};
    kernels::HedgePlan<T> plan = tables_.plan();
    plan.generation.motion = kernels::Motion::kReverting;
    plan.generation.tilt = &tilt;
    plan.battery = nullptr;
    kernel_(plan, batch, {errors, kernels::padded(batch.count)}, nullptr);
    keep_short(errors, threshold_, {weights, batch.count});
  }

 private:
  HedgeTables<T> tables_;
  decltype(kernels::KernelSet<T>::hedge) kernel_;
  double threshold_;
  std::vector<T> slope_;
  std::vector<T> offset_;
  std::vector<T> shift_;
  std::vector<T> width_;
  std::vector<T> log2_width_;
};

/// Each guided twin's weight. Its uniforms are the words of its path's own stream.
void guide_twins(const GuidedPaths& guide, kernels::Target target, std::size_t steps,
                 kernels::Batch batch, double* weights) {
  constexpr std::size_t kLanes = kernels::kMaxLanes;
  std::array<std::uint64_t, GuidedPaths::kMostSteps * kLanes> words{};
  std::array<double, GuidedPaths::kMostSteps> uniforms{};
  const auto draw_words = kernels::kernel_set<double>(target).words;
  for (std::size_t path = 0; path < batch.count; ++path) {
    if (path % kLanes == 0)
      draw_words({batch.seed, batch.first + path, kLanes}, steps, words.data());
    for (std::size_t step = 0; step < steps; ++step)
      uniforms[step] = static_cast<double>(words[step * kLanes + path % kLanes] >> 11) * 0x1p-53;
    weights[path] = guide.weight(uniforms);
  }
}

}  // namespace

bool has_guided_twins(const Parameters& p) {
  return has_tilt(p) && p.steps <= GuidedPaths::kMostSteps;
}

void add_rare_shortfall(const Parameters& p, kernels::Target target, Simulation& simulation) {
  if (!p.shortfall_above) return;
  const double threshold = std::fmin(-*p.shortfall_above / p.demand,
                                     simulation.columns[kernels::kHedgeError].event_below);
  std::vector<TallySpec> columns{{.event_below = threshold}};
  std::function<void(kernels::Batch, double*, double*)> twins;
  if (p.importance) columns.emplace_back();
  if (has_guided_twins(p)) {
    twins = [guide = std::make_shared<const GuidedPaths>(p, -threshold), target, steps = p.steps](
                kernels::Batch batch, double* /*errors*/, double* weights) {
      guide_twins(*guide, target, steps, batch, weights);
    };
  } else if (has_tilt(p)) {
    in_precision(p.precision, [&]<typename T>(T) {
      twins = std::bind_front(&TiltedHedge<T>::operator(),
                              std::make_shared<const TiltedHedge<T>>(p, target, threshold));
    });
  } else if (p.importance) {
    twins = [threshold, steered = std::make_shared<const Twins>(p, target, hedge_tail(p, target),
                                                                TailAim{.loss = -threshold})](
                kernels::Batch batch, double* errors, double* weights) {
      (*steered)(batch, errors, weights);
      keep_short(errors, threshold, {weights, batch.count});
    };
  }
  simulation.append(columns, [twins](kernels::Batch batch, kernels::Columns out, double* errors) {
    if (twins) twins(batch, errors, errors + out.stride);
    std::copy_n(out.data, batch.count, errors);
  });
}

void summarise_rare_shortfall(const Parameters& p, std::span<const Tally> tallies,
                              IntervalChecks& checks, HedgeResult& result) {
  if (!p.shortfall_above) return;
  Estimate& chance = result.shortfall_above.emplace(estimate_probability(tallies[0]));
  auto effective = static_cast<double>(tallies[0].events());
  // If no twin ended short, the plain paths still bound the chance.
  const bool weighted =
      p.importance && (has_guided_twins(p) ? tallies[1].moments().mean > GuidedPaths::kLeastChance
                                           : tallies[1].max().value > 1e-140);
  if (weighted) {
    const Moments weights = tallies[1].moments();
    const long double square = weights.mean * weights.mean;
    effective = static_cast<double>(tallies[1].count() * square / (square + weights.central[2]));
    chance = estimate_positive_mean(tallies[1]);
    if (effective < kFewestEffectiveEvents) {
      checks.marks.mark(
          chance, "shortfall_above",
          Doubt{fmt::format("its effective sample size is {:.3g}, and below {} that is too small",
                            effective, kFewestEffectiveEvents),
                2 * static_cast<double>(tallies[1].count()) * kFewestEffectiveEvents / effective});
    }
    checks.marks.mark(chance, "shortfall_above", doubt_of_steering(p));
    checks.moment(chance, "shortfall_above", tallies[1], Order::kMean);
  } else if (effective < kFewestEffectiveEvents && has_random_paths(p)) {
    // The interval of a count holds however few the events, so it needs no mark.
    result.warnings.push_back(fmt::format(
        "shortfall_above has an effective sample size of {:.3g}, and below {} that gives only a "
        "rough figure; run more paths{}",
        effective, kFewestEffectiveEvents,
        p.importance || why_no_twins(p) ? "" : phrase(", or give --importance")));
  }
  checks.probability(chance, "shortfall_above");
  result.effective_sample_size = effective;
}

}  // namespace firmwatt
