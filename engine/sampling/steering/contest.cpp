#include "engine/sampling/steering/contest.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>

#include "engine/sampling/steering/drift_tilt.hpp"
#include "engine/sampling/steering/pilot.hpp"
#include "kernels/random/splitmix.hpp"

namespace firmwatt {
namespace {

/// Runs' twins have other seeds, so the steering is independent of them.
constexpr std::uint64_t kPilotSeed = kernels::twin_seed(kernels::twin_seed(0));
constexpr std::size_t kPilotPaths = 2048;

constexpr std::size_t kMostCandidates = 16;
/// Below this efficiency a run of a few thousand paths is unsure of its error, so more is tried.
constexpr double kFairEfficiency = 0.02;

/// How many of a pilot's paths come near the tail, whose edge it knows only roughly.
std::size_t near_tail(const Pilot& pilot) {
  return std::min(2 * pilot.tail.paths + 8, pilot.order.size() - 1);
}

/// How many paths it takes for half of such groups to have one of those.
std::size_t paths_to_come_near(const Pilot& pilot) {
  if (pilot.order.size() < kPilotPaths) return 1;
  return std::clamp<std::size_t>(pilot.order.size() / (2 * near_tail(pilot)), 1, kMostCandidates);
}

class Contest {
 public:
  Contest(const StepLaw& law, kernels::Target target, const TailFigure& figure, const TailAim& aim)
      : law_(&law), target_(target), figure_(&figure), aim_(aim) {
    enter(Method::kPlain, Steering::none(law), kPlainPaths);
  }

  void try_chain() {
    // The quartiles of a normal law are 1.35 standard deviations apart.
    const double spread = std::max((plain(1) - plain(3)) / 1.35, (plain(0) - plain(2)) / 4);
    ChainTilt& chain = chain_.emplace(*law_, figure_->losses, target_, spread);
    double loss = aimed_loss();
    // The weights vary least when a little under half of the paths reach the tail.
    for (int round = 0; round < 4; ++round) {
      const Pilot& pilot = enter(Method::kChain, chain.towards(loss));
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
    enter(Method::kDrift, std::move(steering));
  }

  void try_tamed_chains() {
    if (!chain_) return;
    for (const double score : {4.5, 3.5}) {
      chain_->tame_beyond(score);
      enter(Method::kTamedChain, chain_->towards(aimed_loss()));
    }
  }

  /// Learns first from the paths of all the steerings so far, as each may know another way to the
  /// tail, and then from its own.
  void try_fitting() {
    constexpr std::size_t kPaths = 4 * kPilotPaths;
    std::vector<Example> examples;
    // Until enough paths reach the tail, the worst lead the way.
    const auto fewest = [](const Pilot& pilot) { return pilot.order.size() / 16; };
    const auto learn = [&](const Steering& steering, const Pilot& pilot) {
      pilot.add_examples(steering, target_, std::max(pilot.tail.paths, fewest(pilot)),
                         2 * fewest(pilot), examples);
    };
    for (const Entry& entry : entries_) learn(entry.steering, entry.pilot);
    for (int round = 0, rounds_in_tail = 0;; ++round) {
      Steering steering = fit_moves(*law_, examples);
      Pilot pilot(*figure_, steering, aim_, kPaths, kPilotSeed + 100 + round);
      if (pilot.tail.paths >= fewest(pilot)) ++rounds_in_tail;
      if (rounds_in_tail == 6 || round == 12) {
        entries_.push_back({Method::kFit, std::move(steering), std::move(pilot)});
        return;
      }
      // Earlier examples fade, and steady the fit while they do.
      for (Example& example : examples) example.weight /= 2;
      learn(steering, pilot);
    }
  }

  /// Whether no steering has passed a loss that plain paths often reach, such as a limit.
  [[nodiscard]] bool is_at_limit() const {
    const double often = entries_[0].pilot.ranked(2);
    return std::ranges::all_of(
        entries_, [&](const Entry& entry) { return entry.pilot.ranked(0) <= often + 1e-12; });
  }

  /// Whether the best steering will do. A small pilot can miss rare heavy weights, so where paths
  /// are short and cost little, a larger one has to agree.
  bool is_best_fair() {
    constexpr std::size_t kPathSteps = 400'000;
    Entry& entry = best();
    if (entry.pilot.efficiency < kFairEfficiency) return false;
    const std::size_t pilots =
        std::min<std::size_t>(kPathSteps / (kPilotPaths * law_->steps()), 16);
    if (pilots < 2) return true;
    Pilot larger(*figure_, entry.steering, aim_, pilots * kPilotPaths, kPilotSeed + 99);
    if (larger.efficiency >= kFairEfficiency / 2) return true;
    entry.pilot = std::move(larger);
    return false;
  }

  [[nodiscard]] double efficiency() { return best().pilot.efficiency; }

  /// If `with_allies`, the best of each other method joins the best of all. Each may know a way to
  /// the tail that the rest miss.
  BestSteering take_best(bool with_allies = false) {
    std::vector<Entry*> chosen{&best()};
    const Pilot& pilot = chosen[0]->pilot;
    for (const Method method : {Method::kChain, Method::kTamedChain, Method::kFit}) {
      if (!with_allies || method == chosen[0]->method) continue;
      if (Entry& ally = best(method); ally.method == method) chosen.push_back(&ally);
    }
    // The tail's edge lies within a few times its estimated chance.
    const std::size_t promising =
        std::min(near_tail(pilot), pilot.beyond(-HUGE_VAL, 5 * pilot.tail.chance).paths);
    const double to_even_weights = pilot.order.size() < kPilotPaths
                                       ? 1
                                       : 2 * kFairEfficiency / std::max(pilot.efficiency, 1e-6);
    const std::size_t wanted =
        std::max(static_cast<std::size_t>(to_even_weights), paths_to_come_near(pilot));
    BestSteering taken{{},
                       std::min(wanted, kMostCandidates / chosen.size()),
                       pilot.ranked(promising),
                       pilot.tail.chance};
    for (Entry* entry : chosen) taken.steerings.push_back(std::move(entry->steering));
    return taken;
  }

 private:
  static constexpr std::size_t kPlainPaths = 256;

  enum class Method : std::uint8_t { kPlain, kChain, kDrift, kTamedChain, kFit };

  struct Entry {
    Method method;
    Steering steering;
    Pilot pilot;
  };

  /// The loss that so many quarters of the plain paths exceed.
  [[nodiscard]] double plain(std::size_t quarters) const {
    return entries_[0].pilot.ranked(quarters * kPlainPaths / 4);
  }

  double aimed_loss() { return aim_.loss ? *aim_.loss : chain_->loss_with(*aim_.chance); }

  const Pilot& enter(Method method, Steering steering, std::size_t paths = kPilotPaths) {
    Pilot pilot(*figure_, steering, aim_, paths, kPilotSeed);
    return entries_.emplace_back(Entry{method, std::move(steering), std::move(pilot)}).pilot;
  }

  /// The most efficient of those that no other refutes, by this method if there is any.
  Entry& best(std::optional<Method> method = {}) {
    return *std::ranges::max_element(entries_, {}, [&](const Entry& entry) {
      const auto refutes = [&](const Entry& other) {
        return &other != &entry && entry.pilot.is_refuted_by(other.pilot);
      };
      // A choice among candidates gains most where the few paths in the tail weigh alike.
      const auto [chance, size, paths] = entry.pilot.tail;
      const std::size_t gain =
          5 * size > static_cast<double>(paths) && paths > 3 ? paths_to_come_near(entry.pilot) : 1;
      return std::tuple(entry.method == method, std::ranges::none_of(entries_, refutes),
                        entry.pilot.efficiency * static_cast<double>(1 + gain));
    });
  }

  const StepLaw* law_;
  kernels::Target target_;
  const TailFigure* figure_;
  TailAim aim_;
  std::optional<ChainTilt> chain_;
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
    if (contest.efficiency() < kFairEfficiency || figure.modelled == Modelled::kRoughly)
      contest.try_drift();
  }
  // What follows keeps thousands of whole paths, and needs the density of their moves.
  constexpr std::size_t kMostKeptSteps = 2000;
  if (law.steps() > kMostKeptSteps || std::ranges::min(law.widths) < 1e-6 ||
      contest.is_at_limit() || contest.is_best_fair())
    return contest.take_best();
  contest.try_tamed_chains();
  contest.try_fitting();
  return contest.take_best(/*with_allies=*/true);
}

}  // namespace firmwatt
