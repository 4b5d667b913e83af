// QuantLib's Monte Carlo framework: a process, a path generator, a path pricer and statistics.
#include <ql/math/distributions/normaldistribution.hpp>
#include <ql/math/statistics/incrementalstatistics.hpp>
#include <ql/methods/montecarlo/montecarlomodel.hpp>

#include "hedge_peer.hpp"

namespace peer {

namespace ql = QuantLib;

/// ln P. BlackScholesProcess would look up its term structures at every step.
class LogPower : public ql::StochasticProcess1D {
 public:
  double x0() const override { return 0; }
  double drift(ql::Time, double) const override { return kMu - kSigma * kSigma / 2; }
  double diffusion(ql::Time, double) const override { return kSigma; }
  double evolve(ql::Time, double level, ql::Time, double normal) const override {
    return level + s_.drift + s_.volatility * normal;
  }

 private:
  Scenario s_;
};

class ReplicationError : public ql::PathPricer<ql::Path> {
 public:
  double operator()(const ql::Path& level) const override {
    double power = 1;
    double portfolio = s_.portfolio;
    for (int k = 0; k < kSteps; ++k) {
      const double next = std::exp(level[k + 1]);
      const double sold = cdf_(std::numbers::sqrt2 * (s_.slope[k] * level[k] + s_.offset[k]));
      portfolio -= sold * (next - power);
      power = next;
    }
    return portfolio - std::fmax(1 - power, 0);
  }

 private:
  Scenario s_;
  ql::CumulativeNormalDistribution cdf_;
};

Sums simulate(std::int64_t paths) {
  using Model = ql::MonteCarloModel<ql::SingleVariate, ql::PseudoRandom, ql::IncrementalStatistics>;
  const auto generator = ql::ext::make_shared<Model::path_generator_type>(
      ql::ext::make_shared<LogPower>(), kHorizon, kSteps,
      ql::PseudoRandom::make_sequence_generator(kSteps, 1), false);
  Model model(generator, ql::ext::make_shared<ReplicationError>(), {}, false);
  model.addSamples(paths);
  const double mean = model.sampleAccumulator().mean();
  return {paths * mean, (paths - 1) * model.sampleAccumulator().variance() + paths * mean * mean};
}

}  // namespace peer

int main(int argc, char** argv) { return peer::run(argc, argv, peer::simulate); }
