#include "engine/sampling/steering/contest.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/sampling/steering/drift_tilt.hpp"
#include "kernels/random/splitmix.hpp"

namespace firmwatt {
namespace {

/// Runs' twins have other seeds, so the steering is independent of them.
constexpr std::uint64_t kPilotSeed = kernels::twin_seed(kernels::twin_seed(0));
constexpr std::size_t kPilotPaths = 2048;

/// A trial of one steering on a few paths.
class Pilot {
 public:
  struct Tail {
    double chance = 0;
    double effective_size = 0;
    std::size_t paths = 0;
  };

  Pilot(const TailFigure& figure, const Steering& steering, const TailAim& aim, std::size_t count,
        std::uint64_t seed = kPilotSeed)
      : order(count), losses_(count), weights_(count) {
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

  /// The paths that lose more than `loss`, as far as it takes to reach the chance `most`.
  [[nodiscard]] Tail beyond(double loss, double most = HUGE_VAL) const {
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

  /// A steering that misses one way to the tail cannot tell. But another then finds more of the
  /// tail than luck explains, either by its own error or by Markov's inequality.
  [[nodiscard]] bool is_refuted_by(const Pilot& other) const {
    const Tail found = other.beyond(edge);
    return found.chance > 300 * tail.chance ||
           (found.paths > 0 &&
            found.chance * (1 - 1.5 / std::sqrt(found.effective_size)) > 1.3 * tail.chance);
  }

  /// How many paths come near the tail, whose edge the pilot knows only roughly.
  [[nodiscard]] std::size_t near() const { return std::min(2 * tail.paths + 8, order.size() - 1); }
  /// How many paths it takes for half of such groups to have one of those.
  [[nodiscard]] std::size_t candidates() const {
    constexpr std::size_t kMostCandidates = 16;
    if (order.size() < kPilotPaths) return 1;
    return std::clamp<std::size_t>(kPilotPaths / (2 * near()), 1, kMostCandidates);
  }

  /// The loss that so many paths exceed.
  [[nodiscard]] double ranked(std::size_t rank) const { return losses_[order[rank]]; }

  std::vector<std::size_t> order;  ///< The paths, from the greatest loss down.
  Tail tail;                       ///< The one that is aimed at.
  double edge = 0;                 ///< Where it begins.
  double efficiency = 0;           ///< Its effective sample size, for each path.

 private:
  std::vector<double> losses_;
  std::vector<double> weights_;
};

class Contest {
 public:
  Contest(const StepLaw& law, kernels::Target target, const TailFigure& figure, const TailAim& aim)
      : law_(&law), target_(target), figure_(&figure), aim_(aim) {
    enter(Steering::none(law), kPlainPaths);
  }

  void try_chain() {
    const auto plain = [&](std::size_t quarters) {
      return entries_[0].pilot.ranked(quarters * kPlainPaths / 4);
    };
    // The quartiles of a normal law are 1.35 standard deviations apart.
    const double spread = std::max((plain(1) - plain(3)) / 1.35, (plain(0) - plain(2)) / 4);
    ChainTilt chain(*law_, figure_->losses, target_, spread);
    double loss = aim_.loss ? *aim_.loss : chain.loss_with(*aim_.chance);
    // The weights vary least when a little under half of the paths reach the tail.
    for (int round = 0; round < 4; ++round) {
      const Pilot& pilot = enter(chain.towards(loss), kPilotPaths);
      if (pilot.tail.paths > kPilotPaths / 4 && pilot.tail.paths < kPilotPaths * 3 / 5) break;
      loss += pilot.edge - pilot.ranked(kPilotPaths * 2 / 5);
      if (loss < plain(1)) break;
    }
  }

  void try_drift() {
    Steering steering = drift_to_demand(*law_);
    for (int round = 0, rounds_in_tail = 0; round < 10 && rounds_in_tail < 4; ++round) {
      // Each round has paths of its own, so that their luck does not add up.
      const std::uint64_t seed = kPilotSeed + 1 + round;
      const Pilot pilot(*figure_, steering, aim_, kPilotPaths / 2, seed);
      // Until enough paths reach the tail, the worst tenth lead the way.
      constexpr std::size_t kFewest = kPilotPaths / 20;
      const std::size_t leaders = std::clamp(pilot.tail.paths, kFewest, 5 * kFewest);
      steering = fit_drift(*law_, target_, steering, seed, std::span(pilot.order).first(leaders));
      if (pilot.tail.paths >= kFewest) ++rounds_in_tail;
    }
    enter(std::move(steering), kPilotPaths);
  }

  [[nodiscard]] double efficiency() { return best().pilot.efficiency; }

  BestSteering take_best() {
    auto& [steering, pilot] = best();
    return {std::move(steering), pilot.candidates(), pilot.ranked(pilot.near())};
  }

 private:
  static constexpr std::size_t kPlainPaths = 256;

  struct Entry {
    Steering steering;
    Pilot pilot;
  };

  const Pilot& enter(Steering steering, std::size_t paths) {
    Pilot pilot(*figure_, steering, aim_, paths);
    return entries_.emplace_back(Entry{std::move(steering), std::move(pilot)}).pilot;
  }

  /// The most efficient of those that no other refutes.
  Entry& best() {
    return *std::ranges::max_element(entries_, {}, [&](const Entry& entry) {
      const auto refutes = [&](const Entry& other) {
        return &other != &entry && entry.pilot.is_refuted_by(other.pilot);
      };
      // A choice among candidates gains most where the few paths in the tail weigh alike.
      const auto [chance, size, paths] = entry.pilot.tail;
      const std::size_t gain =
          5 * size > static_cast<double>(paths) && paths > 3 ? entry.pilot.candidates() : 1;
      return std::pair(std::ranges::none_of(entries_, refutes),
                       entry.pilot.efficiency * static_cast<double>(1 + gain));
    });
  }

  const StepLaw* law_;
  kernels::Target target_;
  const TailFigure* figure_;
  TailAim aim_;
  std::vector<Entry> entries_;  ///< The first is not steered.
};

}  // namespace

BestSteering best_steering(const StepLaw& law, kernels::Target target, const TailFigure& figure,
                           const TailAim& aim) {
  Contest contest(law, target, figure, aim);
  if (!(law.spread(1) > 0)) return contest.take_best();
  if (figure.modelled == Modelled::kPoorly) {
    contest.try_drift();
    if (contest.efficiency() < 0.005) contest.try_chain();
  } else {
    contest.try_chain();
    // A rough model can look good, and yet have missed another way to the tail.
    if (contest.efficiency() < 0.02 || figure.modelled == Modelled::kRoughly) contest.try_drift();
  }
  return contest.take_best();
}

}  // namespace firmwatt
