// The circular block bootstrap: a path joins blocks of measured log-returns, each from a random
// start.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/parameters/wording.hpp"
#include "engine/processes/process.hpp"
#include "firmwatt/errors.hpp"
#include "kernels/math/numbers.hpp"

namespace firmwatt {
namespace {

constexpr std::size_t kMostReturns = 1 << 24;

std::uint32_t returns_per_step(const Parameters& p) {
  if (!p.returns_step) return 1;
  const double in_horizon = p.horizon / *p.returns_step;
  const double in_step = in_horizon / static_cast<double>(p.steps);
  const double whole = std::round(in_step);
  if (whole < 1 || std::abs(in_step - whole) > 1e-4 * whole) {
    const double steps = std::clamp(std::round(in_horizon), 1.0, 1e6);
    throw InputError(phrase(
        "--steps: a step of {:g} h is not a whole number of the measured steps of {:g} h; give "
        "--steps {:.0f} --horizon {:.10g}, or a divisor of those steps",
        step_hours(p), *p.returns_step, steps, steps * *p.returns_step));
  }
  if (whole >= static_cast<double>(p.returns.size())) {
    throw InputError(
        phrase("--steps: one step spans {:g} returns, and the series has only {}; give more "
               "steps or a longer series",
               whole, p.returns.size()));
  }
  return static_cast<std::uint32_t>(whole);
}

/// The sum of `length` consecutive returns from each one on, round the end.
std::vector<double> circular_sums(const std::vector<double>& returns, std::size_t length) {
  const std::size_t n = returns.size();
  long double sum = 0;
  for (std::size_t i = 0; i < length; ++i) sum += returns[i % n];
  std::vector<double> sums(n);
  for (std::size_t i = 0; i < n; ++i) {
    sums[i] = static_cast<double>(sum * long_numbers::kLog2E);
    sum += static_cast<long double>(returns[(i + length) % n]) - returns[i];
  }
  return sums;
}

/// The measured series, as the move in level over one step and over one block from each reading.
struct ResampledMoves {
  /// Throws InputError if the returns are too few, or a step is not a whole number of them.
  explicit ResampledMoves(const Parameters& p);
  [[nodiscard]] Excursion excursion(std::uint64_t steps) const;

  std::vector<double> moves;
  std::vector<double> blocks;
  std::uint32_t stride = 1;
  std::size_t block_steps = 1;
};

ResampledMoves::ResampledMoves(const Parameters& p) {
  const std::size_t n = p.returns.size();
  if (n < 2 || n > kMostReturns) {
    throw InputError(
        phrase("--process bootstrap needs from 2 to {} measured returns, and has {}; give "
               "--series FILE --column NAME",
               kMostReturns, n));
  }
  if (p.block_steps >= n) {
    throw InputError(phrase("--block-steps: {} is too long for {} returns; give at most {}",
                            p.block_steps, n, n - 1));
  }
  stride = returns_per_step(p);
  moves = circular_sums(p.returns, stride);
  const double block =
      p.block_steps > 0 ? static_cast<double>(p.block_steps) : std::cbrt(static_cast<double>(n));
  block_steps = std::clamp<std::size_t>(std::llround(block / stride), 1, p.steps);
  blocks = circular_sums(p.returns, block_steps * stride);
}

Excursion ResampledMoves::excursion(std::uint64_t steps) const {
  const double count = std::ceil(static_cast<double>(steps) / static_cast<double>(block_steps));
  const Excursion ends = excursion_of([&](double theta) {
    double sum = 0;
    for (const double move : blocks) sum += std::exp(theta * move);
    return count * std::log(sum / static_cast<double>(blocks.size()));
  });
  // That bounds the ends of blocks. A block can hide a move that it later undoes.
  const auto [least, greatest] = std::ranges::minmax(moves);
  return {ends.down + std::max(-least, 0.0), ends.up + std::max(greatest, 0.0)};
}

template <typename T>
void tabulate_bootstrap(const Parameters& p, long double start, ProcessTables<T>& tables) {
  const ResampledMoves series(p);
  tables.plan.motion = kernels::Motion::kResampled;
  tables.plan.bootstrap = {tables.keep(series.moves),
                           static_cast<std::uint32_t>(series.moves.size()), series.stride,
                           series.block_steps};
  std::ranges::fill(tables.trend, static_cast<T>(start));
  const Excursion excursion = series.excursion(p.steps);
  tables.lowest = static_cast<double>(start) - excursion.down;
  tables.highest = start + excursion.up;
}

/// Of the sum of `count` independent draws from `moves`, which are in level.
Cumulant resampled_cumulant(const std::vector<double>& moves, double count, double theta) {
  const double highest = std::ranges::max(moves) * std::numbers::ln2;
  double total = 0;
  double first = 0;
  double second = 0;
  for (const double level : moves) {
    const double move = level * std::numbers::ln2;
    const double weight = theta == 0 ? 1 : std::exp(theta * (move - highest));
    total += weight;
    first += weight * move;
    second += weight * move * move;
  }
  const double mean = first / total;
  return {count * (theta * highest + std::log(total / static_cast<double>(moves.size()))),
          count * mean, count * std::fmax(second / total - mean * mean, 0)};
}

ProcessLaw bootstrap_law(const Parameters& p) {
  ResampledMoves series(p);
  // The rare move is the largest, against the spread of all the others.
  const Cumulant step = resampled_cumulant(series.moves, 1, 0);
  const auto count = static_cast<double>(series.moves.size());
  const auto [least, greatest] = std::ranges::minmax(series.moves);
  const double largest =
      std::max(greatest * std::numbers::ln2 - step.mean, step.mean - least * std::numbers::ln2);
  const double usual_step = std::sqrt(std::fmax(step.variance - largest * largest / count, 1e-24));
  return {[held = std::move(series), dt = step_hours(p)](double theta, double hours) {
            if (hours <= dt) return resampled_cumulant(held.moves, hours / dt, theta);
            return resampled_cumulant(held.blocks,
                                      hours / (dt * static_cast<double>(held.block_steps)), theta);
          },
          {static_cast<double>(p.steps) / count, largest / usual_step}};
}

std::string bootstrap_summary(const Parameters& p) {
  return fmt::format("resampled from {} measured returns", p.returns.size());
}

bool returns_differ(const Parameters& p) {
  return std::ranges::adjacent_find(p.returns, std::not_equal_to()) != p.returns.end();
}

}  // namespace

ProcessDescription describe_bootstrap() {
  return {tabulate_bootstrap, tabulate_bootstrap, bootstrap_law, bootstrap_summary, returns_differ};
}

}  // namespace firmwatt
