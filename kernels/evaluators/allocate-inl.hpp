// Draws the outputs of correlated units and weighs them into each portfolio.

#if defined(FIRMWATT_ALLOCATE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIRMWATT_ALLOCATE_INL
#undef FIRMWATT_ALLOCATE_INL
#else
#define FIRMWATT_ALLOCATE_INL
#endif

#include "kernels/random/normals-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

/// Four partial sums keep the multipliers busy; their order is the same on every target.
template <typename T>
HWY_INLINE Vec<T> correlate(const T* factor, const T* normals, std::size_t length) {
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
void allocate(const AllocatePlan<T>& plan, Batch batch, Columns out, T* normals) {
  const Vec<T> zero = splat<T>(0);
  for (std::size_t lane = 0; lane < batch.count; lane += kLanes<T>) {
    UniformLanes<T> streams(batch.seed, batch.first + lane);
    draw_normals(streams, (plan.draws + 1) / 2, normals);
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
    for (std::size_t p = 0; p < plan.portfolios; ++p) {
      store_widened<T>(totals[p], out.data + p * out.stride + lane);
    }
  }
}

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
