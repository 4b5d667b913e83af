// Merton's jump diffusion: GBM, with normal jumps in log power at the times of a Poisson process.
#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "engine/parameters/wording.hpp"
#include "engine/processes/process.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

using kernels::kMostJumpsPerStep;

template <typename T>
void tabulate_jumps(const Parameters& p, long double start, ProcessTables<T>& tables) {
  const double dt = step_hours(p);
  const double expected = p.jump_rate * dt;
  if (expected > kMostJumpsPerStep) {
    throw InputError(phrase(
        "--jump-rate: {} gives {:g} jumps in a step, and the limit is {}; give a lower rate, or "
        "--steps {:.0f} or more",
        p.jump_rate, expected, kMostJumpsPerStep,
        std::ceil(p.jump_rate * p.horizon / kMostJumpsPerStep)));
  }
  const double jump_growth = std::expm1(p.jump_mean + p.jump_std * p.jump_std / 2);
  // The drift offsets the jumps, so that the mean still grows at the rate mu.
  const double drift =
      ((p.mu - p.sigma * p.sigma / 2) * dt - expected * jump_growth) * std::numbers::log2e;
  const double mean = p.jump_mean * std::numbers::log2e;
  const double spread = p.jump_std * std::numbers::log2e;
  const double diffusion = p.sigma * std::sqrt(dt) * std::numbers::log2e;
  // One step's law, by its number of jumps.
  std::vector<double> at_least;
  std::vector<double> shift;
  std::vector<double> width;
  for (double count = 0, chance = std::exp(-expected); count <= expected || chance > 1e-18;
       chance *= expected / ++count) {
    at_least.push_back(chance);
    shift.push_back(count * mean);
    width.push_back(std::hypot(diffusion, std::sqrt(count) * spread));
  }
  at_least.push_back(0);
  for (std::size_t count = at_least.size() - 1; count-- > 0;)
    at_least[count] += at_least[count + 1];
  // Fewer than one vector of paths in 20 has more jumps than `usual` in a pair of steps.
  std::size_t usual = 0;
  while (at_least[usual + 1] * 2 * kernels::kMaxLanes > 0.05) ++usual;
  const Excursion excursion = excursion_of([&](double theta) {
    const double jump = std::fmin(theta * (mean + theta * spread * spread / 2), 600);
    return static_cast<double>(p.steps) *
           (theta * (drift + theta * diffusion * diffusion / 2) + expected * std::expm1(jump));
  });
  tables.plan.motion = kernels::Motion::kJumping;
  tables.plan.jumps = {tables.keep(at_least), tables.keep(shift), tables.keep(width), usual};
  for (std::size_t step = 0; step <= p.steps; ++step)
    tables.trend[step] = static_cast<T>(start + drift * static_cast<long double>(step));
  tables.lowest = static_cast<double>(start) - excursion.down;
  tables.highest = start + excursion.up;
}

ProcessLaw jump_law(const Parameters& p) {
  const auto cumulant = [diffusion = describe(Process::kGbm).law(p).cumulant, rate = p.jump_rate,
                         mean = p.jump_mean, variance = p.jump_std * p.jump_std](
                            double theta, double hours) -> Cumulant {
    const Cumulant smooth = diffusion(theta, hours);
    const double jumps = rate * hours;
    const double offset = jumps * std::expm1(mean + variance / 2);
    // Weighting makes jumps `growth` times as frequent, and moves their mean to `size`.
    const double growth = std::exp(std::fmin(theta * (mean + theta * variance / 2), 300));
    const double size = mean + theta * variance;
    return {smooth.value - theta * offset + jumps * (growth - 1),
            smooth.mean - offset + jumps * growth * size,
            smooth.variance + jumps * growth * (size * size + variance)};
  };
  const double usual_step = std::fmax(p.sigma * std::sqrt(step_hours(p)), 1e-12);
  return {cumulant, {p.jump_rate * p.horizon, std::hypot(p.jump_mean, p.jump_std) / usual_step}};
}

bool jumps_are_random(const Parameters& p) {
  return p.sigma > 0 || (p.jump_rate > 0 && (p.jump_mean != 0 || p.jump_std > 0));
}

std::string jump_details(const Parameters& p) {
  return fmt::format("Jumps at {:g}/h, of mean {:g} and deviation {:g} in log power\n", p.jump_rate,
                     p.jump_mean, p.jump_std);
}

}  // namespace

ProcessDescription describe_jump() {
  return {tabulate_jumps,   tabulate_jumps, jump_law, describe(Process::kGbm).summary,
          jumps_are_random, jump_details};
}

}  // namespace firmwatt
