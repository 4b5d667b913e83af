#include "engine/sampling/steering/pilot.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

namespace firmwatt {

Pilot::Pilot(const TailFigure& figure, const Steering& steering, const TailAim& aim,
             std::size_t count, std::uint64_t seed)
    : order(count), seed_(seed), losses_(count), weights_(count) {
  figure.run_steered(steering, {seed, 0, count}, losses_.data(), weights_.data());
  for (double& loss : losses_) loss = std::isfinite(loss) ? -loss : 0;
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t at) { return losses_[at]; });
  tail = beyond(aim.loss.value_or(-HUGE_VAL), aim.chance.value_or(HUGE_VAL));
  edge = aim.loss.value_or(ranked(std::max<std::size_t>(tail.paths, 1) - 1));
  // A tail that the weights never fill has been missed.
  if (tail.chance >= 0.999 * aim.chance.value_or(0))
    efficiency = tail.effective_size / static_cast<double>(count);
}

Pilot::Tail Pilot::beyond(double loss, double most) const {
  Tail found;
  double square = 0;
  for (const std::size_t path : order) {
    if (losses_[path] <= loss || found.chance >= most) break;
    const double weight = weights_[path] / static_cast<double>(order.size());
    const double taken = std::min(weight, most - found.chance);
    square += taken * weight;
    found = {found.chance + taken, 0, found.paths + 1};
  }
  if (square > 0) found.effective_size = found.chance * found.chance / square;
  return found;
}

bool Pilot::is_refuted_by(const Pilot& other) const {
  const Tail found = other.beyond(edge);
  return found.chance > 300 * tail.chance ||
         (found.paths > 0 &&
          found.chance * (1 - 1.5 / std::sqrt(found.effective_size)) > 1.3 * tail.chance);
}

void Pilot::add_examples(const Steering& steering, kernels::Target target, std::size_t leaders,
                         std::size_t most, std::vector<Example>& examples) const {
  // A few heavy paths must not decide a fit, so the heaviest weights are lowered until the paths
  // count as so many equal ones (Koblents and Miguez, 2015).
  const double fewest = std::min(100.0, static_cast<double>(leaders) / 2);
  const std::span<const std::size_t> paths = std::span(order).first(leaders);
  double heaviest = 0;
  for (const std::size_t path : paths) heaviest = std::max(heaviest, 2 * weights_[path]);
  const auto share = [&](std::size_t path) { return std::min(weights_[path] / heaviest, 1.0); };
  double sum = 0;
  double square = 1;
  while (sum * sum < fewest * square) {
    heaviest /= 2;
    sum = square = 0;
    for (const std::size_t path : paths) {
      sum += share(path);
      square += share(path) * share(path);
    }
  }
  // Systematic resampling: a path is taken each time that the running sum passes a multiple of
  // this.
  const double unit = sum / static_cast<double>(most);
  double carried = unit / 2;
  for (const std::size_t& path : paths) {
    carried += share(path);
    const double taken = unit * std::floor(carried / unit);
    if (taken <= 0) continue;
    carried -= taken;
    examples.push_back(
        {taken * sum / square, steering.replay(target, seed_, {&path, 1}).front().levels});
  }
}

}  // namespace firmwatt
