// Draws the outputs of correlated units and weighs them into each portfolio.

#if defined(FIRMWATT_ALLOCATE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_ALLOCATE_INL
#undef FIRMWATT_ALLOCATE_INL
#else
#define FIRMWATT_ALLOCATE_INL
#endif

#include <algorithm>

#include "kernels/random/normals-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// Four partial sums keep the multipliers busy; their order is the same on every target.
template <typename T>
HWY_INLINE Vec<T> correlate(const T* factor, const T* normals, std::size_t length) {
  if (length == 1) return splat(factor[0]) * load(normals);
  Vec<T> sums[4] = {splat<T>(0), splat<T>(0), splat<T>(0), splat<T>(0)};
  std::size_t j = 0;
  for (; j + 4 <= length; j += 4) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < 4; ++i) {
      sums[i] = mul_add(splat(factor[j + i]), load(normals + (j + i) * kLanes<T>), sums[i]);
    }
  }
  Vec<T> sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  for (; j < length; ++j) sum = mul_add(splat(factor[j]), load(normals + j * kLanes<T>), sum);
  return sum;
}

template <typename T>
HWY_INLINE void weigh_units(const AllocatePlan<T>& plan, const T* normals, Columns out) {
  const Vec<T> zero = splat<T>(0);
  Vec<T> totals[kMaxPortfolios] = {zero, zero, zero, zero};
  for (std::size_t unit = 0; unit < plan.units; ++unit) {
    const FactorRow& row = plan.rows[unit];
    Vec<T> deviation =
        correlate(plan.factor + row.start, normals + row.first_draw * kLanes<T>, row.length);
    if (plan.log2_bias != nullptr) deviation = exp2m1<T>(deviation + splat(plan.log2_bias[unit]));
#pragma GCC unroll 4
    for (std::size_t p = 0; p < kMaxPortfolios; ++p) {
      totals[p] = mul_add(splat(plan.weights[unit * kMaxPortfolios + p]), deviation, totals[p]);
    }
  }
#pragma GCC unroll 4
  for (std::size_t p = 0; p < kMaxPortfolios; ++p) {
    if (p < plan.portfolios) store_widened<T>(totals[p], out.data + p * out.stride);
  }
}

/// The first few words of one vector of paths after another.
template <typename T>
class SuccessiveStreams {
 public:
  HWY_INLINE SuccessiveStreams(std::uint64_t seed, std::uint64_t first_path, std::size_t words)
      : current_(seed, first_path), seed_(seed), path_(first_path), words_(words), left_(words) {}

  HWY_INLINE UniformPair<T> next() {
    const UniformPair<T> uniforms = current_.next();
    if (--left_ == 0) {
      path_ += kLanes<T>;
      current_ = UniformLanes<T>(seed_, path_);
      left_ = words_;
    }
    return uniforms;
  }

 private:
  UniformLanes<T> current_;
  std::uint64_t seed_;
  std::uint64_t path_;
  std::size_t words_;
  std::size_t left_;
};

template <typename T>
void allocate(const AllocatePlan<T>& plan, Batch batch, Columns out, T* normals) {
  const std::size_t pairs = std::max<std::size_t>((plan.draws + 1) / 2, 1);
  const std::size_t most_vectors = std::max<std::size_t>(kDrawsAtOnce / (2 * pairs), 1);
  SuccessiveStreams<T> streams(batch.seed, batch.first, pairs);
  for (std::size_t lane = 0; lane < batch.count;) {
    const std::size_t vectors = std::min(most_vectors, (batch.count - lane - 1) / kLanes<T> + 1);
    draw_normals(streams, vectors * pairs, normals);
    for (std::size_t i = 0; i < vectors; ++i, lane += kLanes<T>)
      weigh_units(plan, normals + i * 2 * pairs * kLanes<T>, {out.data + lane, out.stride});
  }
}

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
