// The likelihoods by which steerings are mixed, against the weights that the kernel gives.
#include "engine/sampling/steering/steering.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <vector>

#include "engine/statistics/tally.hpp"

namespace firmwatt {
namespace {

/// It differs between nodes and between kinds, is not normal, and has a lag.
Steering uneven_steering(const StepLaw& law) {
  const Nodes nodes = Nodes::reaching(0.1, 0.5, 2);
  std::vector<double> masses;
  std::vector<double> lags;
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    for (std::size_t i = 0; i < law.moves.size(); ++i)
      masses.push_back(law.chances[i] * (1.5 + std::sin(4 * law.moves[i] + nodes.level(node))));
    lags.insert(lags.end(), {3, 0.2 * std::cos(nodes.level(node))});
  }
  Steering steering(law);
  steering.add_stage(0, law.steps(), nodes, masses, lags);
  return steering;
}

std::vector<Steering::Path> first_paths(const Steering& steering, std::size_t count) {
  std::vector<std::size_t> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return steering.replay(kernels::widest_target(), 1, indices);
}

TEST(Steering, HasTheLikelihoodThatItsWeightsUndo) {
  for (const Process process : {Process::kGbm, Process::kMeanReverting}) {
    const StepLaw law({.steps = 20, .process = process});
    const Steering steering = uneven_steering(law);
    for (const auto& [weight, levels] : first_paths(steering, 200))
      EXPECT_NEAR(steering.log_likelihood_ratio(levels), -std::log(weight), 1e-8);
  }
}

// The kernel's weight knows each move's kind. Given the levels, its mean is the inverse ratio.
TEST(Steering, SumsOverTheKindsOfAMove) {
  constexpr std::size_t kPaths = 20'000;
  const StepLaw law({.steps = 6, .process = Process::kJump, .jump_rate = 1});
  const Steering steering = uneven_steering(law);
  std::vector<double> products;
  for (const auto& [weight, levels] : first_paths(steering, kPaths))
    products.push_back(weight * std::exp(steering.log_likelihood_ratio(levels)));
  Tally tally({}, 1);
  tally.add_block(products, 0);
  const Moments moments = tally.moments();
  EXPECT_NEAR(static_cast<double>(moments.mean), 1,
              4 * std::sqrt(static_cast<double>(moments.central[2]) / kPaths));
}

}  // namespace
}  // namespace firmwatt
