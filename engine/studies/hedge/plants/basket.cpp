// As in Choi, "Sum of all Black-Scholes-Merton models" (2018), one factor is integrated in closed
// form, which leaves a smooth function of the others. Scrambled Sobol points integrate that, in
// place of his grid: their number need not grow with the plants, and they give their own error.
#include "engine/studies/hedge/plants/basket.hpp"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/erf.hpp>
#include <boost/random/sobol.hpp>
#include <cmath>
#include <cstdint>
#include <deque>
#include <mutex>
#include <numbers>
#include <numeric>
#include <optional>
#include <utility>

#include "engine/processes/basis.hpp"
#include "engine/studies/hedge/closed_forms.hpp"
#include "kernels/plans.hpp"
#include "kernels/random/scramble.hpp"
#include "kernels/random/splitmix.hpp"

namespace firmwatt {
namespace {

using PlantValues = std::array<double, kernels::kMostPlants>;

/// The expected deficit when plant i gives exp(logs[i] + slopes[i] Z), for one standard normal Z.
class OneFactorDeficit {
 public:
  explicit OneFactorDeficit(const std::vector<double>& slopes) : count_(slopes.size()) {
    std::ranges::copy(slopes, slopes_.begin());
  }

  /// The sum is convex in Z, so it is short between two ends, or nowhere.
  double operator()(const PlantValues& logs) const {
    const std::optional<double> high = end_of_shortfall(logs, 1);
    const std::optional<double> low = high ? end_of_shortfall(logs, -1) : std::nullopt;
    if (!low || *low >= *high) return 0;
    const auto between = [&](double shift) {
      // Φ keeps its digits in the lower tail only.
      if (*low - shift > 0) return quick_cdf(shift - *low) - quick_cdf(shift - *high);
      return quick_cdf(*high - shift) - (*low > -kFarScore ? quick_cdf(*low - shift) : 0);
    };
    double deficit = between(0);
    for (std::size_t i = 0; i < count_; ++i)
      deficit -= std::exp(logs[i] + slopes_[i] * slopes_[i] / 2) * between(slopes_[i]);
    return std::max(deficit, 0.0);
  }

 private:
  /// No double can hold the chance of a score beyond this.
  static constexpr double kFarScore = 40;

  /// On the side of this sign. Newton's method on the sum's logarithm starts where one plant alone
  /// meets the demand, and by convexity never passes the end. Empty if there is no shortfall.
  [[nodiscard]] std::optional<double> end_of_shortfall(const PlantValues& logs, double side) const {
    double score = kFarScore;
    bool rises = false;
    for (std::size_t i = 0; i < count_; ++i) {
      if (side * slopes_[i] <= 0) continue;
      rises = true;
      score = std::min(score, -logs[i] / (side * slopes_[i]));
    }
    while (rises) {
      if (score < -kFarScore) return std::nullopt;
      double sum = 0;
      double rate = 0;
      for (std::size_t i = 0; i < count_; ++i) {
        const double power = std::exp(logs[i] + side * slopes_[i] * score);
        sum += power;
        rate += side * slopes_[i] * power;
      }
      if (sum <= 1) break;
      if (!(rate > 0)) return std::nullopt;
      const double step = std::log(sum) * sum / rate;
      score -= step;
      // What is left is about the step's square, and the deficit is flat at its ends.
      if (step < 1e-3) break;
    }
    return side * score;
  }

  std::size_t count_;
  PlantValues slopes_{};
};

/// For each factor, every plant's loading. The leading factor is first, and the others follow by
/// how much of the sum they move.
std::vector<std::vector<double>> ranked_loadings(const Basket& basket) {
  const LeadingFactor leading = leading_factor(basket);
  Basis basis;
  basis.extend(leading.direction);
  std::vector<std::size_t> left(basket.powers.size());
  std::iota(left.begin(), left.end(), 0);
  while (!left.empty()) {
    const auto next = std::ranges::max_element(left, {}, [&](std::size_t i) {
      const Basis::Vector rest = basis.rest_of(basket.spreads[i]);
      return basket.powers[i] * std::exp(leading.shifts[i]) * Basis::dot(rest, rest);
    });
    basis.extend(basket.spreads[*next]);
    left.erase(next);
  }
  std::vector<std::vector<double>> loadings;
  for (const Basis::Vector& axis : basis.axes()) {
    std::vector<double>& factor = loadings.emplace_back();
    for (const Basis::Vector& spread : basket.spreads) factor.push_back(Basis::dot(spread, axis));
  }
  return loadings;
}

/// The normal quantile at the middle of a cell, one of 2^32.
double cell_score(std::uint32_t cell) {
  using boost::math::policies::policy;
  using boost::math::policies::promote_double;
  return std::numbers::sqrt2 *
         boost::math::erfc_inv((cell + 0.5) * 0x1p-31, policy<promote_double<false>>());
}

/// Integrates over the factors after the first, on several scramblings of the same Sobol points.
class BasketQuadrature {
 public:
  static constexpr std::size_t kScramblings = 8;

  BasketQuadrature(const PlantValues& medians, std::vector<std::vector<double>> loadings)
      : medians_(medians),
        loadings_(std::move(loadings)),
        deficit_(loadings_[0]),
        point_(loadings_.size() - 1),
        sequence_(point_.size()) {}

  void add_point() {
    for (std::size_t copy = 0; copy < kScramblings; ++copy) {
      PlantValues logs = medians_;
      for (std::size_t axis = 0; axis < point_.size(); ++axis) {
        const std::uint64_t key =
            kernels::split_mix((1 + copy + kScramblings * axis) * kernels::kGoldenGamma);
        const double score = cell_score(kernels::scrambled(point_[axis], key));
        const std::vector<double>& loading = loadings_[axis + 1];
        for (std::size_t i = 0; i < loading.size(); ++i) logs[i] += loading[i] * score;
      }
      sums_[copy] += deficit_(logs);
    }
    ++points_;
    // Boost leaves out the first point, which is 0.
    for (std::uint32_t& coordinate : point_) coordinate = kernels::reversed_bits(sequence_());
  }

  [[nodiscard]] BasketValue value() const {
    const double mean = std::accumulate(sums_.begin(), sums_.end(), 0.0) / (points_ * kScramblings);
    double squares = 0;
    for (const double sum : sums_) squares += std::pow(sum / points_ - mean, 2);
    return {mean, std::sqrt(squares / (kScramblings * (kScramblings - 1)))};
  }

 private:
  PlantValues medians_;
  std::vector<std::vector<double>> loadings_;
  OneFactorDeficit deficit_;
  std::vector<std::uint32_t> point_;
  boost::random::sobol_engine<std::uint32_t, 32> sequence_;
  double points_ = 0;  ///< In each scrambling.
  std::array<double, kScramblings> sums_{};
};

}  // namespace

Basket basket_of(const Plants& plants, double demand, double hours) {
  const Plants suppliers = plants.only(plants.places(&Plant::supplies));
  Basket basket{{}, suppliers.directions()};
  for (std::size_t i = 0; i < suppliers.size(); ++i) {
    basket.powers.push_back(suppliers.list[i].p0 / demand);
    for (double& part : basket.spreads[i]) part *= suppliers.list[i].sigma * std::sqrt(hours);
  }
  return basket;
}

LeadingFactor leading_factor(const Basket& basket) {
  constexpr int kRounds = 60;
  const std::size_t count = basket.powers.size();
  auto widest = static_cast<double>(kernels::kNarrowestWidth);
  for (const Basis::Vector& spread : basket.spreads)
    widest = std::max(widest, std::sqrt(Basis::dot(spread, spread)));
  LeadingFactor factor{std::vector<double>(count), {}, std::vector<double>(count)};
  std::vector<double> weights(count);
  for (int round = 0;; ++round) {
    factor.direction.assign(basket.spreads[0].size(), 0);
    double total = 0;
    for (std::size_t i = 0; i < count; ++i) {
      weights[i] = std::max(basket.powers[i] * std::exp(factor.shifts[i]), 1e-100);
      total += weights[i];
      for (std::size_t k = 0; k < factor.direction.size(); ++k)
        factor.direction[k] += weights[i] * basket.spreads[i][k];
    }
    const double spread = std::max(std::sqrt(Basis::dot(factor.direction, factor.direction)),
                                   std::sqrt(kernels::kLeastVariance<double>) * widest * total);
    factor.score = -total * std::log(total) / spread;
    for (std::size_t i = 0; i < count; ++i) {
      const double loading = Basis::dot(basket.spreads[i], factor.direction) / spread;
      factor.loadings[i] = loading;
      factor.score += weights[i] * (factor.shifts[i] + loading * loading / 2) / spread;
    }
    if (round == kRounds) return factor;
    const double score =
        std::clamp(factor.score, -kernels::kLargestShiftScore, kernels::kLargestShiftScore);
    for (std::size_t i = 0; i < count; ++i) {
      const double loading = factor.loadings[i];
      const double aim = std::max(loading * (score - loading / 2), kernels::kLeastShift);
      // Ever shorter steps end an oscillation.
      factor.shifts[i] += (aim - factor.shifts[i]) / (2 + round / 4.0);
    }
  }
}

BasketValue basket_value(const Basket& basket, std::size_t most_points) {
  // While points are cheap, it goes on to a finer error.
  constexpr std::size_t kFewestPoints = 1 << 10;
  constexpr std::size_t kCheapPoints = 1 << 15;
  constexpr double kFineError = 1e-6;
  constexpr double kError = 1e-5;
  std::vector<std::vector<double>> loadings = ranked_loadings(basket);
  if (loadings.empty())
    return {std::max(1 - std::accumulate(basket.powers.begin(), basket.powers.end(), 0.0), 0.0), 0};
  PlantValues medians{};
  for (std::size_t i = 0; i < basket.powers.size(); ++i) {
    medians[i] = std::log(std::max(basket.powers[i], 1e-300)) -
                 Basis::dot(basket.spreads[i], basket.spreads[i]) / 2;
  }
  if (loadings.size() == 1) return {OneFactorDeficit(loadings[0])(medians), 0};
  BasketQuadrature quadrature(medians, std::move(loadings));
  for (std::size_t each = 1;; ++each) {
    quadrature.add_point();
    // Sobol points are evenly spread at each power of 2.
    if ((each & (each - 1)) != 0) continue;
    const std::size_t points = each * BasketQuadrature::kScramblings;
    const BasketValue found = quadrature.value();
    const double aim = points < kCheapPoints ? kFineError : kError;
    if (2 * points > most_points ||
        (points >= kFewestPoints && found.std_error <= aim * found.value))
      return found;
  }
}

BasketValue basket_value(const Basket& basket) {
  // A run asks for its value with each summary, and a sweep's cases often have the same one.
  constexpr std::size_t kRemembered = 256;
  // Either takes a second or two at worst.
  const std::size_t most_points = basket.powers.size() <= 8 ? 1 << 22 : 1 << 19;
  static std::mutex mutex;
  // Never destroyed, as a thread may run a study while the program exits.
  static auto* const kKnown = new std::deque<std::pair<Basket, BasketValue>>;
  {
    const std::lock_guard lock(mutex);
    for (const auto& [known, value] : *kKnown) {
      if (known == basket) return value;
    }
  }
  const BasketValue value = basket_value(basket, most_points);
  const std::lock_guard lock(mutex);
  if (kKnown->size() == kRemembered) kKnown->pop_back();
  kKnown->emplace_front(basket, value);
  return value;
}

}  // namespace firmwatt
