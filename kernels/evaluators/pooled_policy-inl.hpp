// The holdings that hedge the sum of several plants.
//
// The policy conditions on the one normal factor that best explains whether the sum ends short, as
// Curran does (Management Science 40, 1994). With C the covariance of the plants' logarithms over
// the time left, and weights w = P exp(y) that add up to W:
//
//   b = C w / √(wᵀ C w)                               each plant's loading on that factor
//   z = (Σ w (y + b²/2) - W ln W) / √(wᵀ C w)         the score at which the sum meets the demand
//   a = -Φ(z - b)                                     the units held
//
// Curran's weights are the powers now. These are the powers expected at that score: the shifts y
// follow b z - b²/2, by the iteration of Hasofer, Lind, Rackwitz and Fiessler for a design point.
// At its fixed point the holdings are the exact gradient of the best lower bound on the value that
// one factor can give. One plant gives Theorem 1, whatever its shift.
//
// One factor is not enough where plants move against each other, since the sum is then high at both
// ends of the contrast between them. The engine then splits their law along that contrast into a
// mixture of narrower ones, its *parts*, and the holdings are the mean of the parts' own.

#if defined(FIRMWATT_POOLED_POLICY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_POOLED_POLICY_INL
#undef FIRMWATT_POOLED_POLICY_INL
#else
#define FIRMWATT_POOLED_POLICY_INL
#endif

#include <algorithm>
#include <span>

#include "kernels/generators/tile-inl.hpp"
#include "kernels/math/cdf-inl.hpp"
#include "kernels/math/log-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

template <typename T>
class PooledPolicy {
 public:
  static constexpr std::size_t kRows = kMostStepsOnWeights;
  /// For each plant, a value in each row.
  using Rows = Vec<T>[kMostPlants][kRows];

  HWY_INLINE PooledPolicy(const PoolPlan<T>& plan, std::span<const std::size_t> suppliers)
      : plan_(plan), suppliers_(suppliers) {}

  HWY_INLINE void start() {
    for (std::size_t i = 0; i < plan_.chances.size() * suppliers_.size(); ++i)
      all_shifts_[i] = splat(plan_.first_shifts[i]);
  }

  /// The units sold of each exchanged plant, in a run of rows that keep the same shifts. The rows
  /// are then independent, and each stage takes them all in a loop of its own.
  HWY_NOINLINE void choose(const Tile<T>& tile, std::size_t first_row, std::size_t rows,
                           Rows& sold) {
    const std::size_t step = tile.first_step + first_row;
    const bool is_split = plan_.chances.size() > 1;
    Rows& own = plan_.proxies == nullptr ? sold : supplied_;
    for (std::size_t part = 0; part < plan_.chances.size(); ++part) {
      shifts_ = all_shifts_ + part * suppliers_.size();
      // The weights of a few plants stay in registers, if their number is known when compiling.
      if (suppliers_.size() == 2) {
        find_loadings<2>(tile, first_row, rows, part);
      } else if (suppliers_.size() == 3) {
        find_loadings<3>(tile, first_row, rows, part);
      } else if (suppliers_.size() == 4) {
        find_loadings<4>(tile, first_row, rows, part);
      } else {
        find_loadings<kAnyCount>(tile, first_row, rows, part);
      }
      find_scores(step, rows);
      take_holdings(rows, is_split ? in_part_ : own);
      move_shifts(rows - 1);
      if (is_split) add_part(part, step, rows, own);
    }
    if (plan_.proxies != nullptr) sell_proxies(tile, first_row, rows, sold);
  }

 private:
  static constexpr std::size_t kAnyCount = 0;
  /// Powers are kept within this factor of the demand, so that their cubes fit in T.
  static constexpr T kReach = kIsDouble<T> ? T(0x1p120) : T(0x1p30);

  [[nodiscard]] HWY_INLINE T mean(std::size_t part, std::size_t step, std::size_t supplier) const {
    return plan_.means[plan_.mean_starts[step] + part * suppliers_.size() + supplier];
  }

  /// C w, and the sums over the plants that the score needs.
  template <std::size_t kCount>
  HWY_NOINLINE void find_loadings(const Tile<T>& tile, std::size_t first_row, std::size_t rows,
                                  std::size_t part) {
    const std::size_t count = kCount == kAnyCount ? suppliers_.size() : kCount;
    constexpr std::size_t kRoom = kCount == kAnyCount ? kMostPlants : kCount;
    const bool is_split = plan_.chances.size() > 1;
    const T* const covariance = plan_.covariance;
    const Vec<T>* const shifts = shifts_;
    const T* powers[kRoom];
    Vec<T> factors[kRoom];
#pragma GCC unroll 4
    for (std::size_t i = 0; i < count; ++i) {
      powers[i] = tile.plants[suppliers_[i]].powers + first_row * kLanes<T>;
      factors[i] = exp2<T>(shifts[i] * splat(static_cast<T>(long_numbers::kLog2E)));
    }
    for (std::size_t row = 0; row < rows; ++row) {
      Vec<T> weights[kRoom];
#pragma GCC unroll 4
      for (std::size_t i = 0; i < count; ++i) {
        Vec<T> power = load(powers[i] + row * kLanes<T>);
        if (HWY_UNLIKELY(is_split))
          power = power * splat(mean(part, tile.first_step + first_row + row, i));
        weights[i] = min(mul_add(power, factors[i], splat(1 / kReach)), splat(kReach));
      }
      const auto loading_of = [&](std::size_t i) FIRMWATT_INLINE_LAMBDA {
        Vec<T> loading = weights[0] * splat(covariance[i * count]);
#pragma GCC unroll 4
        for (std::size_t j = 1; j < count; ++j)
          loading = mul_add(weights[j], splat(covariance[i * count + j]), loading);
        return loadings_[i][row] = loading;
      };
      const Vec<T> first = loading_of(0);
      Vec<T> variance = weights[0] * first;
      Vec<T> squares = variance * first;
      Vec<T> total = weights[0];
      Vec<T> shifted = total * shifts[0];
#pragma GCC unroll 4
      for (std::size_t i = 1; i < count; ++i) {
        const Vec<T> loading = loading_of(i);
        const Vec<T> term = weights[i] * loading;
        variance = variance + term;
        squares = mul_add(term, loading, squares);
        total = total + weights[i];
        shifted = mul_add(weights[i], shifts[i], shifted);
      }
      const Vec<T> least = total * total * splat(kLeastVariance<T>);
      sums_[row] = {sqrt(max(variance, least)), squares, total, shifted};
    }
  }

  HWY_NOINLINE void find_scores(std::size_t first_step, std::size_t rows) {
    for (std::size_t row = 0; row < rows; ++row) {
      const Sums& sums = sums_[row];
      scales_[row] = splat(plan_.width[first_step + row]) / sums.spread;
      scores_[row] = neg_mul_add(sums.total, natural_log<T>(sums.total), sums.shifted);
    }
    for (std::size_t row = 0; row < rows; ++row) {
      const Vec<T> scale = scales_[row];
      const Vec<T> gap = mul_add(sums_[row].squares * scale, scale * splat<T>(0.5), scores_[row]);
      const Vec<T> inverse_width = splat(plan_.inverse_width[first_step + row]);
      scores_[row] = (gap * inverse_width) * (scale * inverse_width);
    }
  }

  HWY_INLINE void take_holdings(std::size_t rows, Rows& sold) const {
    if constexpr (!kIsDouble<T>) {
      if (plan_.has_short_tail) return take_holdings_by<PolynomialCdf<6>>(rows, sold);
    }
    take_holdings_by<NormalCdf<T>>(rows, sold);
  }

  template <typename Cdf>
  HWY_NOINLINE void take_holdings_by(std::size_t rows, Rows& sold) const {
    const Vec<T> cdf_scale = splat(static_cast<T>(kCdfScale<T>));
    for (std::size_t i = 0, count = suppliers_.size(); i < count; ++i) {
      Cdf cdf[kRows];
      for (std::size_t row = 0; row < rows; ++row) {
        const Vec<T> d = neg_mul_add(loadings_[i][row], scales_[row], scores_[row]);
        cdf[row].prepare(kIsDouble<T> ? d * cdf_scale : d);
      }
      for (std::size_t row = 0; row < rows; ++row) sold[i][row] = cdf[row].value();
    }
  }

  /// Goes half the way, since whole steps oscillate where plants move against each other.
  HWY_INLINE void move_shifts(std::size_t row) {
    const Vec<T> half = splat<T>(0.5);
    const Vec<T> score =
        min(max(scores_[row], splat<T>(-kLargestShiftScore)), splat<T>(kLargestShiftScore));
    for (std::size_t i = 0; i < suppliers_.size(); ++i) {
      const Vec<T> loading = loadings_[i][row] * scales_[row];
      const Vec<T> aim = max(loading * neg_mul_add(loading, half, score), splat<T>(kLeastShift));
      shifts_[i] = (shifts_[i] + aim) * half;
    }
  }

  HWY_NOINLINE void add_part(std::size_t part, std::size_t first_step, std::size_t rows,
                             Rows& sold) const {
    for (std::size_t i = 0; i < suppliers_.size(); ++i) {
      for (std::size_t row = 0; row < rows; ++row) {
        const Vec<T> share = splat(plan_.chances[part] * mean(part, first_step + row, i));
        sold[i][row] = mul_add(in_part_[i][row], share, part == 0 ? splat<T>(0) : sold[i][row]);
      }
    }
  }

  /// Turns the suppliers' units into the exchanged plants'.
  HWY_NOINLINE void sell_proxies(const Tile<T>& tile, std::size_t first_row, std::size_t rows,
                                 Rows& sold) {
    const std::size_t count = suppliers_.size();
    for (std::size_t row = 0; row < rows; ++row) {
      const std::size_t at = (first_row + row) * kLanes<T>;
      for (std::size_t i = 0; i < count; ++i)
        supplied_[i][row] = supplied_[i][row] * load(tile.plants[suppliers_[i]].powers + at);
      for (std::size_t h = 0; h < plan_.exchanged.size(); ++h) {
        Vec<T> exposure = splat<T>(0);
        for (std::size_t i = 0; i < count; ++i)
          exposure = mul_add(supplied_[i][row], splat(plan_.proxies[h * count + i]), exposure);
        const Vec<T> power = load(tile.plants[plan_.exchanged[h]].powers + at);
        sold[h][row] = exposure / max(power, splat(1 / (kReach * kReach)));
      }
    }
  }

  struct Sums {
    Vec<T> spread;   ///< √(wᵀ C w).
    Vec<T> squares;  ///< Σ w (C w)².
    Vec<T> total;    ///< W.
    Vec<T> shifted;  ///< Σ w y.
  };

  PoolPlan<T> plan_;
  std::span<const std::size_t> suppliers_;
  Vec<T> all_shifts_[kMostParts * kMostPlants];
  Vec<T>* shifts_ = nullptr;  ///< Those of the part at hand.
  Rows supplied_;             ///< The suppliers' units, where proxies are sold in their place.
  Rows in_part_;              ///< Their units in the part at hand, where there are several parts.
  Rows loadings_;             ///< b is these times the row's scale.
  Sums sums_[kRows];
  Vec<T> scales_[kRows];
  Vec<T> scores_[kRows];
};

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
