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
      weigh(tile, first_row, rows, part);
      for (std::size_t row = 0; row < rows; row += kRowsMixed) find_loadings(row);
      find_scores(plan_.width + step, rows);
      take_holdings(rows, is_split ? weights_ : own);
      move_shifts(rows - 1);
      if (is_split) add_part(part, step, rows, own);
    }
    if (plan_.proxies != nullptr) sell_proxies(tile, first_row, rows, sold);
  }

 private:
  /// So many rows are mixed together, each in registers of its own.
  static constexpr std::size_t kRowsMixed = kFuseStages ? 4 : 2;
  /// Powers are kept within this factor of the demand, so that their cubes fit in T.
  static constexpr T kReach = kIsDouble<T> ? T(0x1p120) : T(0x1p30);

  [[nodiscard]] HWY_INLINE T mean(std::size_t part, std::size_t step, std::size_t supplier) const {
    return plan_.means[plan_.mean_starts[step] + part * suppliers_.size() + supplier];
  }

  HWY_INLINE void weigh(const Tile<T>& tile, std::size_t first_row, std::size_t rows,
                        std::size_t part) {
    const bool is_split = plan_.chances.size() > 1;
    for (std::size_t i = 0; i < suppliers_.size(); ++i) {
      const T* powers = tile.plants[suppliers_[i]].powers + first_row * kLanes<T>;
      const Vec<T> factor = exp2<T>(shifts_[i] * splat(static_cast<T>(long_numbers::kLog2E)));
      for (std::size_t row = 0; row < rows; ++row) {
        Vec<T> power = load(powers + row * kLanes<T>);
        if (is_split) power = power * splat(mean(part, tile.first_step + first_row + row, i));
        weights_[i][row] = min(mul_add(power, factor, splat(1 / kReach)), splat(kReach));
      }
      // Rows are mixed several at a time, so those past the last need some value.
      for (std::size_t row = rows; row % kRowsMixed != 0; ++row) weights_[i][row] = factor;
    }
  }

  /// C w, and the sums over the plants that the score needs.
  HWY_INLINE void find_loadings(std::size_t first) {
    const std::size_t count = suppliers_.size();
    Sums sums[kRowsMixed];
#pragma GCC unroll 4
    for (Sums& sum : sums) sum.variance = sum.squares = splat<T>(0);
    for (std::size_t i = 0; i < count; ++i) {
      const T* covariance = plan_.covariance + i * count;
      Vec<T> loading[kRowsMixed];
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kRowsMixed; ++k)
        loading[k] = weights_[0][first + k] * splat(covariance[0]);
      for (std::size_t j = 1; j < count; ++j) {
        const Vec<T> entry = splat(covariance[j]);
#pragma GCC unroll 4
        for (std::size_t k = 0; k < kRowsMixed; ++k)
          loading[k] = mul_add(weights_[j][first + k], entry, loading[k]);
      }
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kRowsMixed; ++k) {
        loadings_[i][first + k] = loading[k];
        const Vec<T> part = weights_[i][first + k] * loading[k];
        sums[k].variance = sums[k].variance + part;
        sums[k].squares = mul_add(part, loading[k], sums[k].squares);
      }
    }
#pragma GCC unroll 4
    for (std::size_t k = 0; k < kRowsMixed; ++k) sums_[first + k] = sums[k];
  }

  HWY_INLINE void find_scores(const T* widths, std::size_t rows) {
    const std::size_t count = suppliers_.size();
    Vec<T> totals[kRows];
    for (std::size_t row = 0; row < rows; ++row) {
      Vec<T> total = weights_[0][row];
      Vec<T> shifted = total * shifts_[0];
      for (std::size_t i = 1; i < count; ++i) {
        total = total + weights_[i][row];
        shifted = mul_add(weights_[i][row], shifts_[i], shifted);
      }
      totals[row] = total;
      scores_[row] = shifted;
      const Vec<T> least = total * total * splat(kLeastVariance<T>);
      scales_[row] = splat<T>(1) / sqrt(max(sums_[row].variance, least));
    }
    for (std::size_t row = 0; row < rows; ++row) {
      const Vec<T> gap = neg_mul_add(totals[row], natural_log<T>(totals[row]), scores_[row]);
      const Vec<T> inverse = scales_[row];
      const Vec<T> scale = inverse * splat(widths[row]);
      const Vec<T> squares = sums_[row].squares * inverse * scale;
      scores_[row] = mul_add(squares, splat<T>(0.5), gap * splat(1 / widths[row])) * inverse;
      scales_[row] = scale;
    }
  }

  HWY_INLINE void take_holdings(std::size_t rows, Rows& sold) const {
    const Vec<T> cdf_scale = splat(static_cast<T>(kCdfScale<T>));
    for (std::size_t i = 0, count = suppliers_.size(); i < count; ++i) {
      NormalCdf<T> cdf[kRows];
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

  /// The part's own holdings have taken the weights' place.
  HWY_NOINLINE void add_part(std::size_t part, std::size_t first_step, std::size_t rows,
                             Rows& sold) const {
    for (std::size_t i = 0; i < suppliers_.size(); ++i) {
      for (std::size_t row = 0; row < rows; ++row) {
        const Vec<T> share = splat(plan_.chances[part] * mean(part, first_step + row, i));
        sold[i][row] = mul_add(weights_[i][row], share, part == 0 ? splat<T>(0) : sold[i][row]);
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
    Vec<T> variance;  ///< wᵀ C w.
    Vec<T> squares;   ///< Σ w (C w)².
  };

  PoolPlan<T> plan_;
  std::span<const std::size_t> suppliers_;
  Vec<T> all_shifts_[kMostParts * kMostPlants];
  Vec<T>* shifts_ = nullptr;  ///< Those of the part at hand.
  Rows supplied_;             ///< The suppliers' units, where proxies are sold in their place.
  Rows weights_;
  Rows loadings_;  ///< b is these times the row's scale.
  Sums sums_[kRows];
  Vec<T> scales_[kRows];
  Vec<T> scores_[kRows];
};

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
