// Gathers each target's kernels into a KernelSet, and defines the stages that tests and benchmarks
// run on their own.
#include "kernels/kernels.hpp"

#include <algorithm>
#include <cassert>

#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/evaluators/recorder-inl.hpp"
#include "kernels/generators/generator-inl.hpp"
#include "kernels/math/cdf-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace firmwatt::kernels::HWY_NAMESPACE {

// Each study's kernel is a file in evaluators/, which instantiates it for float and double.
template <typename T>
void hedge(const HedgePlan<T>& plan, Batch batch, Columns out, HedgeStep* trace);
void gathering_hedge(const HedgePlan<double>& plan, Batch batch, Columns out, HedgeStep* trace);
template <typename T>
void reserve(const ReservePlan<T>& plan, Batch batch, Columns out, ReserveStep* trace);
template <typename T>
void outage(const OutagePlan<T>& plan, Batch batch, Columns out, OutageStep* trace);
template <typename T>
void allocate(const AllocatePlan<T>& plan, Batch batch, Columns out, T* scratch);

template <typename T>
void paths(const GenerationPlan<T>& plan, Batch batch, Columns out) {
  run_paths(plan, PathRecorder<T>(plan), batch, out);
}

void words(Batch batch, std::size_t words_per_path, std::uint64_t* out) {
  for (std::size_t lane = 0; lane < batch.count; lane += kLanes<std::uint64_t>) {
    PcgLanes pcg(batch.seed, batch.first + lane);
    for (std::size_t k = 0; k < words_per_path; ++k) {
      store(PcgLanes::finish(pcg.next_unfinished()), out + k * padded(batch.count) + lane);
    }
  }
}

template <typename T>
void normals(Batch batch, std::size_t pairs, Columns out) {
  assert(out.stride >= padded(batch.count));
  Tile<T> tile;
  for (std::size_t lane = 0; lane < batch.count; lane += kLanes<T>) {
    UniformLanes<T> streams(batch.seed, batch.first + lane);
    for (std::size_t k = 0; k < 2 * pairs; ++k) {
      const std::size_t row = k % kTileSteps;
      if (row == 0) draw_normals(streams, std::min(pairs - k / 2, kTileSteps / 2), tile.levels);
      store_widened<T>(tile.level(row), out.data + k * out.stride + lane);
    }
  }
}

template <typename T>
struct StoredWords {
  const std::uint64_t* words;

  HWY_INLINE UniformPair<T> next() const {
    return split_words<T>(PcgLanes::finish(load(words)),
                          PcgLanes::finish(load(words + kLanes<T> - kLanes<std::uint64_t>)));
  }
};

template <typename T>
void box_muller(const std::uint64_t* input, std::size_t count, Columns out) {
  assert(out.stride >= padded(count));
  alignas(64) T pair[2 * kLanes<T>] = {};
  for (std::size_t lane = 0; lane < count; lane += kLanes<T>) {
    StoredWords<T> stored{input + lane};
    draw_normals(stored, 1, pair);
    store_widened<T>(load(pair), out.data + lane);
    store_widened<T>(load(pair + kLanes<T>), out.data + out.stride + lane);
  }
}

template <typename T, Vec<T> (*kFunction)(const Vec<T>&)>
void map_in_place(T* values, std::size_t count) {
  for (std::size_t i = 0; i < count; i += kLanes<T>) {
    store(kFunction(load(values + i)), values + i);
  }
}

/// Goes through a tile, as the evaluators do.
template <typename T>
void exp2_in_place(T* values, std::size_t count) {
  Tile<T> tile;
  for (const T* end = values + count; values < end; values += (tile.steps + 1) * kLanes<T>) {
    tile.steps = std::min(kTileSteps, static_cast<std::size_t>(end - values - 1) / kLanes<T>);
    std::copy_n(values, (tile.steps + 1) * kLanes<T>, tile.levels);
    const Powers<T> powers(tile);
    for (std::size_t row = 0; row <= tile.steps; ++row)
      store(powers[row], values + row * kLanes<T>);
  }
}

template <typename T>
std::uint64_t fma_peak(std::uint64_t rounds) {
  // More chains than two pipes with a latency of four can keep up with.
  constexpr std::size_t kChains = 6;
  const Vec<T> half = splat<T>(0.5);
  Vec<T> chains[kChains];
  for (std::size_t i = 0; i < kChains; ++i) chains[i] = splat(static_cast<T>(rounds + i));
  for (std::uint64_t round = 0; round < rounds; ++round) {
#pragma GCC unroll 6
    for (Vec<T>& chain : chains) chain = mul_add(chain, half, half);
  }
  Vec<T> sum = half;
  for (const Vec<T>& chain : chains) sum = sum + chain;
  T lanes[kLanes<T>];
  store(sum, lanes);
  // Reading every lane keeps the work from being optimised away.
  return std::ranges::min(lanes) > 0 ? rounds * kChains * kParts : 0;
}

template <typename T>
KernelSet<T> target_kernels([[maybe_unused]] bool gathers) {
  auto* chosen_hedge = hedge<T>;
#if HWY_TARGET == HWY_AVX3
  if constexpr (kIsDouble<T>) {
    if (gathers) chosen_hedge = gathering_hedge;
  }
#endif
  return {chosen_hedge,
          reserve<T>,
          outage<T>,
          allocate<T>,
          paths<T>,
          words,
          normals<T>,
          box_muller<T>,
          exp2_in_place<T>,
          map_in_place<T, exp2m1<T>>,
          map_in_place<T, normal_cdf<T>>,
          fma_peak<T>,
          kPartLanes<T>};
}

}  // namespace firmwatt::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace firmwatt::kernels {

template <typename T>
KernelSet<T> kernel_set([[maybe_unused]] Target target, bool gathers) {
  return FIRMWATT_FOR_TARGET(target, target_kernels<T>)(gathers);
}

template KernelSet<float> kernel_set(Target, bool);
template KernelSet<double> kernel_set(Target, bool);

}  // namespace firmwatt::kernels
#endif
