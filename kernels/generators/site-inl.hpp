// The walks of a real site. Its power can be 0, which has no logarithm, so they give a tile its
// powers directly.

#if defined(FIRMWATT_SITE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_SITE_INL
#undef FIRMWATT_SITE_INL
#else
#define FIRMWATT_SITE_INL
#endif

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>

#include "kernels/generators/tile-inl.hpp"
#include "kernels/random/normals-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// Measured values. Neighbouring lanes start at neighbouring rows, so the record itself serves as
/// the tile's powers, whose rows then lie one value apart and not one vector.
template <typename T>
class RecordedWalk {
 public:
  static constexpr bool kTakesNormals = false;

  HWY_INLINE void start(std::uint64_t /*seed*/, std::uint64_t first_path) { first_ = first_path; }

  HWY_INLINE void advance(const GenerationPlan<T>& plan, Tile<T>& tile) {
    tile.powers = plan.record + first_ + tile.first_step;
  }

 private:
  std::uint64_t first_ = 0;
};

/// For each lane, the knot of a site's table at its index, and the next knot.
template <typename T>
HWY_INLINE std::array<Vec<T>, 2> knots_at(const T* table, const hwy::MakeUnsigned<T>* indices) {
#if HWY_TARGET == HWY_AVX3
  // In f32 a table fills four registers, and permuting those is far quicker than a load for each
  // lane.
  if constexpr (!kIsDouble<T>) {
    static_assert(kSiteKnots == 65);
    std::array<Vec<T>, 2> out;
    const Bits<T> index = load(indices);
    for (std::size_t i = 0; i < kParts; ++i) {
      const __m512i at = index.part[i].raw;
      const __mmask16 is_high = _mm512_test_epi32_mask(at, _mm512_set1_epi32(32));
      for (std::size_t next = 0; next < 2; ++next) {
        const T* knots = table + next;
        out[next].part[i].raw = _mm512_mask_blend_ps(
            is_high,
            _mm512_permutex2var_ps(_mm512_loadu_ps(knots), at, _mm512_loadu_ps(knots + 16)),
            _mm512_permutex2var_ps(_mm512_loadu_ps(knots + 32), at, _mm512_loadu_ps(knots + 48)));
      }
    }
    return out;
  }
#endif
  return pairs_at(table, indices);
}

/// The site model. Each series has a normal score that persists, which a table of that month turns
/// into a share of that time's envelope.
template <typename T>
class WeatherWalk {
 public:
  static constexpr bool kTakesNormals = false;

  // The arrays are written before they are read, and other processes must not pay to clear them.
  HWY_INLINE WeatherWalk() : streams_(0, 0), events_(0, 0) {}

  HWY_INLINE void share(SharedWeather& shared) { shared_ = &shared; }

  HWY_INLINE void start(std::uint64_t seed, std::uint64_t first_path) {
    seed_ = seed;
    first_path_ = first_path;
  }

  HWY_NOINLINE void advance(const GenerationPlan<T>& plan, Tile<T>& tile) {
    const SitePlan<T>& site = *plan.site;
    if (tile.first_step == 0) {
      find_draws(plan);
      draw_weather(site);
    }
    store(tile.first_step == 0 ? splat(site.first_power) : load(at(powers_, kTileSteps)), powers_);
    draw_spells(site.spell_steps, tile);
    // A step takes a pair of draws for each series.
    const std::size_t most = kTileSteps / 2 / site.count;
    for (std::size_t done = 0; done < tile.steps; done += most) {
      const std::size_t steps = std::min(most, tile.steps - done);
      draw(streams_, steps * site.count);
      if (site.count > 1) correlate(site, steps);
      for (std::size_t index = 0; index < site.count; ++index) {
        const SiteRow<T>* rows =
            site.series[index].rows + plan.first_row + tile.first_step + done + 1;
        move(site, index, rows, tile.first_step % site.spell_steps + done, steps);
        add_power(site, index, rows, at(powers_, done + 1), steps);
      }
    }
    if (site.ceiling < std::numeric_limits<T>::infinity()) {
      for (std::size_t row = 1; row <= tile.steps; ++row)
        store(min(load(at(powers_, row)), splat(site.ceiling)), at(powers_, row));
    }
    tile.powers = powers_;
    if (plan.wants_levels) take_levels(site.highest_level, tile);
  }

 private:
  using Index = hwy::MakeUnsigned<T>;
  /// Just short of the last knot, so that every place has a knot after it.
  static constexpr T kLastPlace = (kSiteKnots - 1) * (1 - std::numeric_limits<T>::epsilon());

  template <typename Value>
  static HWY_INLINE Value* at(Value* vectors, std::size_t index) {
    return vectors + index * kLanes<T>;
  }

  /// Settles whether these paths make their draws, make and keep them, or find them kept.
  HWY_INLINE void find_draws(const GenerationPlan<T>& plan) {
    kept_ = nullptr;
    is_drawn_ = false;
    if (shared_ != nullptr) take_place(plan, *shared_);
    if (is_drawn_) return;
    streams_ = UniformLanes<T>(seed_, first_path_);
    events_ = UniformLanes<T>(event_seed(seed_), first_path_);
  }

  HWY_INLINE void take_place(const GenerationPlan<T>& plan, SharedWeather& shared) {
    const SitePlan<T>& site = *plan.site;
    const std::array<std::uint64_t, 4> shape{seed_, plan.steps, site.count, site.spell_steps};
    if (shared.shape != shape)
      shared = {shared.draws, shared.bytes, shape, first_path_, first_path_};
    // A path's draws for its steps, its start and its spells, with what fills up their pairs.
    const std::size_t draws = (2 * plan.steps + kWeatherParts) * site.count + 1 +
                              plan.steps / site.spell_steps + plan.steps / kTileSteps + 2;
    const std::uint64_t before = first_path_ - shared.first_path;
    if (first_path_ < shared.first_path || first_path_ > shared.end_path ||
        before % kLanes<T> != 0 || (before + kLanes<T>)*draws * sizeof(T) > shared.bytes)
      return;
    kept_ = static_cast<T*>(shared.draws) + before * draws;
    is_drawn_ = first_path_ < shared.end_path;
    if (!is_drawn_) shared.end_path += kLanes<T>;
  }

  HWY_NOINLINE void draw(UniformLanes<T>& streams, std::size_t pairs) {
    if (!is_drawn_) draw_normals(streams, pairs, draws_);
    if (kept_ == nullptr) return;
    const T* from = is_drawn_ ? kept_ : draws_;
    T* to = is_drawn_ ? draws_ : kept_;
    for (std::size_t i = 0; i < 2 * pairs; ++i) store(load(at(from, i)), at(to, i));
    kept_ = at(kept_, 2 * pairs);
  }

  /// The weather at grid point 0, from its normal law.
  HWY_INLINE void draw_weather(const SitePlan<T>& site) {
    const std::size_t size = kWeatherParts * site.count;
    draw(events_, (size + 1) / 2);
    for (std::size_t i = 0; i < size; ++i) {
      Vec<T> sum = splat(site.start_mean[i]);
      for (std::size_t j = 0; j <= i; ++j)
        sum = mul_add(load(at(draws_, j)), splat(site.start_factor[i * size + j]), sum);
      store(sum, at(weather_, i));
    }
    spells_held_ = 0;
  }

  /// The roughness exp(Z / 2 - 1 / 4) of each spell that the tile reaches into. Its mean square is
  /// 1, so calm and rough spells leave the variance of the scores as it is.
  HWY_INLINE void draw_spells(std::size_t spell_steps, const Tile<T>& tile) {
    const std::size_t into_spell = tile.first_step % spell_steps;
    const std::size_t carried = into_spell > 0 ? 1 : 0;
    if (carried > 0) store(load(at(roughness_, spells_held_ - 1)), roughness_);
    spells_held_ = (into_spell + tile.steps + spell_steps - 1) / spell_steps;
    draw(events_, (spells_held_ - carried + 1) / 2);
    constexpr auto kQuarter = static_cast<T>(long_numbers::kLog2E / 4);
    for (std::size_t i = carried; i < spells_held_; ++i) {
      const Vec<T> draw = load(at(draws_, i - carried));
      store(exp2<T>(mul_sub(draw, splat(2 * kQuarter), splat(kQuarter))), at(roughness_, i));
    }
  }

  /// Mixes each step's draws in place. Later series go first, as they read those before them.
  HWY_NOINLINE void correlate(const SitePlan<T>& site, std::size_t steps) {
    const std::size_t count = site.count;
    for (std::size_t step = 0; step < steps; ++step) {
      T* pairs = at(draws_, 2 * step * count);
      for (std::size_t i = count - 1; i > 0; --i) {
        Vec<T> slow = splat<T>(0);
        Vec<T> fast = slow;
        for (std::size_t j = 0; j <= i; ++j) {
          const Vec<T> share = splat(site.mixing[i * count + j]);
          slow = mul_add(load(at(pairs, 2 * j)), share, slow);
          fast = mul_add(load(at(pairs, 2 * j + 1)), share, fast);
        }
        store(slow, at(pairs, 2 * i));
        store(fast, at(pairs, 2 * i + 1));
      }
    }
  }

  /// Moves one series' weather on, and finds each score's place in its table. `into_spells` counts
  /// the steps from the start of the first spell that is held.
  HWY_NOINLINE void move(const SitePlan<T>& site, std::size_t index, const SiteRow<T>* rows,
                         std::size_t into_spells, std::size_t steps) {
    const SiteSeriesPlan<T> series = site.series[index];
    const std::size_t spell_steps = site.spell_steps;
    const std::size_t stride = 2 * site.count;
    const T* draws = at(draws_, 2 * index);
    T* weather = at(weather_, kWeatherParts * index);
    Vec<T> slow = load(weather);
    Vec<T> fast = load(at(weather, 1));
    Vec<T> score = load(at(weather, 2));
    std::size_t spell = into_spells / spell_steps;
    for (std::size_t step = 0; step < steps; ++spell) {
      const Vec<T> slow_width = load(at(roughness_, spell)) * splat(series.slow_width);
      const Vec<T> fast_width = load(at(roughness_, spell)) * splat(series.fast_width);
      const std::size_t end = std::min(steps, (spell + 1) * spell_steps - into_spells);
      for (; step < end; ++step) {
        slow = mul_add(slow, splat(series.slow), load(at(draws, step * stride)) * slow_width);
        fast = mul_add(fast, splat(series.fast), load(at(draws, step * stride + 1)) * fast_width);
        score = mul_add(score, splat(series.smoothing), slow + fast);
        if (rows[step].envelope == 0) continue;
        const Vec<T> place = mul_add(score, splat(rows[step].slope), splat(rows[step].offset));
        store(locate<T>(place, kLastPlace, 1, at(knots_, step)), at(fractions_, step));
      }
    }
    store(slow, weather);
    store(fast, at(weather, 1));
    store(score, at(weather, 2));
  }

  /// Looks up the power of one series. The first series starts the sums.
  HWY_NOINLINE void add_power(const SitePlan<T>& site, std::size_t index, const SiteRow<T>* rows,
                              T* sums, std::size_t steps) {
    const SiteSeriesPlan<T> series = site.series[index];
    const Vec<T> constant = splat(site.constant);
    for (std::size_t step = 0; step < steps; ++step) {
      Vec<T> sum = index == 0 ? constant : load(at(sums, step));
      if (rows[step].envelope != 0) {
        const auto ends = knots_at(series.tables + rows[step].table, at(knots_, step));
        const Vec<T> share = mul_add(ends[1] - ends[0], load(at(fractions_, step)), ends[0]);
        const Vec<T> power = min(share * splat(rows[step].envelope), splat<T>(1));
        sum = mul_add(power, splat(series.weight), sum);
      }
      store(sum, at(sums, step));
    }
  }

  /// log2 of each power, by the logarithm of the normal draws, which takes a share of 1.
  HWY_NOINLINE void take_levels(int highest_level, Tile<T>& tile) const {
    const Vec<T> scale = splat(std::ldexp(kUniformScale<T>, -highest_level));
    const Vec<T> least = splat(kUniformScale<T> * static_cast<T>(0x1p-46));
    for (std::size_t row = 0; row <= tile.steps; ++row)
      tile.set_level(row, max(load(at(powers_, row)) * scale, least));
    for (std::size_t row = 0; row <= tile.steps; ++row) {
      const Vec<T> level =
          mul_add(minus_two_log(at(tile.levels, row)),
                  splat(static_cast<T>(-long_numbers::kLog2E / 2)), splat<T>(highest_level));
      tile.set_level(row, if_else(least < tile.level(row), level, splat<T>(kLevelOfZero)));
    }
  }

  alignas(64) T powers_[(kTileSteps + 1) * kLanes<T>];
  alignas(64) T draws_[kTileSteps * kLanes<T>];
  alignas(64) T fractions_[kTileSteps / 2 * kLanes<T>];
  alignas(64) Index knots_[kTileSteps / 2 * kLanes<T>];
  alignas(64) T roughness_[(kTileSteps / 2 + 1) * kLanes<T>];
  alignas(64) T weather_[kWeatherParts * kMostSiteSeries * kLanes<T>];
  UniformLanes<T> streams_;
  UniformLanes<T> events_;
  std::size_t spells_held_ = 0;
  std::uint64_t seed_ = 0;
  std::uint64_t first_path_ = 0;
  SharedWeather* shared_ = nullptr;
  T* kept_ = nullptr;      ///< The place of the next draws, if they are shared.
  bool is_drawn_ = false;  ///< Whether an earlier case has left them there.
};

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
