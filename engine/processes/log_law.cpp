#include "engine/processes/log_law.hpp"

#include <cmath>
#include <utility>

#include "engine/parameters/stress.hpp"
#include "engine/processes/uncertain.hpp"
#include "engine/studies/hedge/closed_forms.hpp"

namespace firmwatt {
namespace {

/// No sample comes near this many standard deviations, and the odds of it still fit a double.
constexpr double kHighestScore = 30;

}  // namespace

double draws_to_reach(double score) { return 1 / quick_cdf(-std::fmin(score, kHighestScore)); }

LogLaw::LogLaw(const Parameters& p) : p_(p), dt_(step_hours(p)), law_(law_with_uncertainty(p)) {
  p_.returns = std::vector<double>();
}

/// E[P^θ] comes from the paths that are typical once each is weighted by P^θ. Their chance is about
/// that of a normal draw of √(2 (θK' − K)), which for GBM is exact: θσ√t.
double LogLaw::score_of_weighted(double power, double hours) const {
  const Cumulant weighted = law_.cumulant(power, hours);
  return std::sqrt(2 * std::fmax(power * weighted.mean - weighted.value, 0));
}

double LogLaw::paths_to_see_generation(double power) const {
  if (is_bounded()) return 0;
  // E[P^θ] grows or decays exponentially, and this is the mean time under those weights.
  const double growth = law_.cumulant(power, p_.horizon).value;
  const double hours =
      p_.horizon * (std::abs(growth) < 1e-3 ? 0.5 : -1 / std::expm1(-growth) - 1 / growth);
  double score = score_of_weighted(power, hours);
  if (p_.capacity) {
    // Paths above the capacity add nothing new.
    const Cumulant plain = law_.cumulant(0, hours);
    score =
        std::fmin(score, (std::log(*p_.capacity / p_.p0) - plain.mean) / std::sqrt(plain.variance));
  }
  return draws_to_reach(score);
}

double LogLaw::paths_to_see_step(double power) const {
  // A capacity bounds what one step can add.
  return p_.capacity || is_bounded()
             ? 0
             : draws_to_reach(score_of_weighted(power, dt_)) / static_cast<double>(p_.steps);
}

/// P² times the gamma is proportional to φ(d+) / w, a bell in X about ln(D / P(0)) + w² / 2. Taking
/// X as normal, its power has a closed-form mean. The time with the largest mean decides.
double LogLaw::paths_to_see_gamma(double power) const {
  if (is_bounded()) return 0;
  constexpr int kTimes = 8;
  double largest = -HUGE_VAL;
  double score = 0;
  double last_gap = 0;
  for (int i = 0; i <= kTimes; ++i) {
    const double hours = p_.horizon * i / kTimes;
    const Cumulant plain = law_.cumulant(0, hours);
    // The last holding is set a step before the end.
    const double w2 =
        std::fmax(std::pow(believed_sigma(p_), 2) * std::fmax(p_.horizon - hours, dt_ / 2), 1e-50);
    const double gap = std::log(p_.demand / p_.p0) + w2 / 2 - plain.mean;
    // Typical paths pass through the bell.
    if (gap * std::exchange(last_gap, gap) < 0) return 0;
    const double spread = w2 + power * plain.variance;
    const double log_mean =
        -(power * gap * gap / spread + std::log(spread) + (power - 1) * std::log(w2)) / 2;
    if (log_mean <= largest) continue;
    largest = log_mean;
    score = power * std::abs(gap) * std::sqrt(plain.variance) / spread;
  }
  return draws_to_reach(score);
}

double LogLaw::hours_below(double threshold) const {
  if (is_bounded()) return law_.hours_below(threshold);
  if (p_.capacity && *p_.capacity < threshold) return p_.horizon;
  constexpr int kTimes = 8;
  double share = 0;
  for (int i = 0; i < kTimes; ++i) {
    const Cumulant plain = law_.cumulant(0, p_.horizon * (i + 0.5) / kTimes);
    share += quick_cdf((std::log(threshold / p_.p0) - plain.mean) /
                       std::sqrt(std::fmax(plain.variance, 1e-300)));
  }
  return p_.horizon * share / kTimes;
}

}  // namespace firmwatt
