#include "engine/studies/hedge/importance/hedge_tail.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/parameters/wording.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/statistics/weighted_tail.hpp"
#include "engine/studies/hedge/hedge.hpp"
#include "engine/studies/hedge/hedge_tables.hpp"
#include "engine/studies/hedge/importance/hedge_steps.hpp"
#include "kernels/kernels.hpp"

namespace firmwatt {
namespace {

/// The error is minus the sum, over the steps, of what the formula's V gains beyond the portfolio.
/// That holds for any policy, as the terms in V cancel, and it keeps each term small. A policy that
/// remembers its holding is taken to hold its target, within limits.
class HedgeLosses {
 public:
  explicit HedgeLosses(const Parameters& p) : p_(p), hedge_(p) {
    // Far from the demand, a band leaves the holding short of its target for good. The worst paths
    // are those on which it is nearly the whole band short.
    const auto first = static_cast<double>(initial_holding(p).generation_units);
    if (p.band > 0 && follows_formula(p)) {
      most_units_ = std::max(-0.85 * p.band, first);
      if (p.contract == Contract::kDeficit) least_units_ = std::min(0.85 * p.band - 1, first);
    }
    // That loss has no bound as the power rises, and would draw all the steering to powers that
    // are too rare to matter. So it is left out beyond those.
    const auto steps = static_cast<double>(p.steps);
    const double score = std::sqrt(-2 * std::log(uncovered_share(p.reliability))) - 0.3;
    farthest_ =
        p.shortfall_above
            ? std::log1p(*p.shortfall_above / (p.demand * std::max(0.85 * p.band, 1e-9)))
            : hedge_.start + hedge_.drift * steps + score * hedge_.volatility * std::sqrt(steps);
    // A battery at its limit holds the units back too, from where a fall early on takes it there.
    const std::size_t step = p.steps / 4;
    const double width = hedge_.width(step, hedge_.policy_sigma) * std::numbers::log2e;
    for (double level = 5 * width; p.battery_power && level > -5 * width; level -= width / 20) {
      const Position at = position(step, level);
      if (at.portfolio - at.units * at.power < limit_) continue;
      const bool starts_there = level > hedge_.start * std::numbers::log2e;
      units_at_limit_ = starts_there ? first : at.units;
      break;
    }
  }

  void operator()(std::size_t step, double level, std::span<const double> next,
                  float* losses) const {
    const Position from = position(step, level);
    const double band = 2 * half_band(step, level) + p_.band;
    for (const double to_level : next) {
      const Position to = position(step + 1, to_level);
      // Within a band, only what passes its edge is exchanged. Over many small changes, that is
      // their squares over the band's whole width.
      const double change = std::abs(to.units - from.units);
      const double exchanged =
          change > 0 && step + 1 < p_.steps ? change * change / (change + band) : 0;
      const double lost = p_.exchange_loss * exchanged * to.power;
      *losses++ = static_cast<float>(to.portfolio - from.portfolio -
                                     from.units * (to.power - from.power) + lost);
    }
  }

  [[nodiscard]] Lag lag(std::size_t step, double level) const {
    const double width = half_band(step, level);
    if (!(width > 1e-12)) return {0, 0};
    const double rate = gamma_power(step, level) * std::numbers::ln2 / width;
    // The holding is up to a half band off its target, and pays at the edge that it is pushed to.
    const double pushed = std::min(rate, std::numbers::ln2 / hedge_.volatility);
    return {rate, width * std::exp2(level) * (std::numbers::ln2 + p_.exchange_loss * pushed)};
  }

 private:
  struct Position {
    double power;
    double portfolio;
    double units;
  };

  [[nodiscard]] Position position(std::size_t step, double level) const {
    const double log_power = std::max(level * std::numbers::ln2, -200.0);
    const double power = std::exp(log_power);
    const double formula = hedge_.generation_units(step, log_power);
    // The deficit's V has those units in it, which saves one Φ.
    const double width = hedge_.width(step, hedge_.policy_sigma);
    const double portfolio = quick_cdf(width / 2 - log_power / width) +
                             (p_.contract == Contract::kDeficit ? formula * power : 0);
    const double units =
        follows_formula(p_) ? formula : tabulated_units(p_, step, power * p_.demand);
    const double limited = std::min((portfolio - limit_) / power, units_at_limit_);
    return {power, portfolio,
            std::max({log_power < farthest_ ? std::min(units, most_units_) : units, least_units_,
                      limited})};
  }

  /// Γ P, which is how fast the formula's units change with ln P.
  [[nodiscard]] double gamma_power(std::size_t step, double level) const {
    const double width = hedge_.width(step, hedge_.policy_sigma);
    const double score = width / 2 + level * std::numbers::ln2 / width;
    return std::exp(-score * score / 2) / (width * std::sqrt(2 * std::numbers::pi));
  }

  /// That of Whalley and Wilmott or of the table, or 0 for another policy.
  [[nodiscard]] double half_band(std::size_t step, double level) const {
    if (has_tabulated_band(p_))
      return tabulated_units(p_, step, std::exp2(level) * p_.demand, /*of_widths=*/true);
    if (p_.policy != Policy::kWhalleyWilmott) return 0;
    return std::cbrt(1.5 * p_.exchange_loss * std::pow(gamma_power(step, level), 2) /
                     (std::exp2(level) * p_.risk_aversion * p_.demand));
  }

  Parameters p_;
  HedgeSteps hedge_;
  double farthest_;
  double limit_ = battery_limit(p_);
  double units_at_limit_ = -HUGE_VAL;
  double least_units_ = -HUGE_VAL;
  double most_units_ = HUGE_VAL;
};

}  // namespace

TailFigure hedge_tail(const Parameters& p, kernels::Target target) {
  const auto run = [tables = std::make_shared<const HedgeTables<double>>(p),
                    kernel = kernels::kernel_set<double>(target).hedge,
                    is_limited = p.battery_power.has_value()](
                       const kernels::GenerationPlan<double>& generation, kernels::Batch batch,
                       double* errors) {
    kernels::HedgePlan<double> plan = tables->plan();
    plan.generation = generation;
    if (!is_limited) plan.battery = nullptr;
    const std::size_t stride = kernels::padded(batch.count);
    std::vector<double> columns((kernels::kHedgeColumns + 2) * stride);
    kernel(plan, batch, {columns.data(), stride}, nullptr);
    std::copy_n(columns.begin(), batch.count, errors);
  };
  const HedgeLosses hedge(p);
  const double believed_move = believed_sigma(p) * std::sqrt(step_hours(p)) * std::numbers::log2e;
  StepLosses losses{hedge, std::max(believed_move, 1e-300)};
  if ((p.policy == Policy::kWhalleyWilmott && p.exchange_loss > 0) || has_tabulated_band(p))
    losses.lag = [hedge](std::size_t step, double level) { return hedge.lag(step, level); };
  const bool remembers = p.whole_blocks || p.band > 0 || p.battery_power || has_tabulated_band(p);
  return {run, losses, remembers ? Modelled::kRoughly : Modelled::kWell};
}

std::optional<Doubt> doubt_of_steering(const Parameters& p) {
  // With few rebalances in a path, the holding that is left at the end depends on the order of its
  // rises and falls. A band of 1 or more never rebalances.
  constexpr double kWidestBand = 0.1;
  const bool has_wide_edges =
      has_tabulated_band(p) && std::ranges::max(p.holding_widths) > kWidestBand;
  if (!has_wide_edges && (p.band <= kWidestBand || p.band >= 1)) return std::nullopt;
  return Doubt{
      "so wide a band opens several ways to the tail, and weighted paths can miss one, so "
      "it may be too low",
      0, phrase("leave out --importance, and run more --paths")};
}

std::vector<Quantile> buffer_curve(const Parameters& p, const Tally& errors, const Tally& twins) {
  const std::vector<Sketch::Bin> bins = errors.bins();
  const bool random = has_random_paths(p);
  std::vector<Quantile> curve;
  for (double power = 10;; power *= 10) {
    const double reliability = std::min((power - 1) / power, p.reliability);
    const WeightedTail tail(twins, uncovered_share(reliability));
    const bool is_last = reliability == p.reliability;
    // Twins are steered to the last reliability, and seldom see how the paths that fall short of a
    // much lower one make it up.
    constexpr double kFewestOffAim = 100;
    const double plain_size = static_cast<double>(errors.count()) / power;
    if (is_last || tail.effective_size() > std::max(plain_size, kFewestOffAim)) {
      curve.push_back({reliability, cover_of(tail.quantile(), p.demand, random)});
      curve.back().estimate.reliable = !random || !tail.doubt();
    } else if (plain_size > kFewestBeyond) {
      curve.push_back({reliability, estimate_cover(bins, p.demand, reliability, random)});
    }
    if (is_last) return curve;
  }
}

}  // namespace firmwatt
