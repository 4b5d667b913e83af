// Plain C++ with OpenMP: one path at a time, with ziggurat normals and the scalar maths library.
#include <boost/random/normal_distribution.hpp>
#include <pcg_random.hpp>

#include "hedge_peer.hpp"

namespace peer {

Sums simulate(std::int64_t paths) {
  const Scenario s;
  Sums sums;
#pragma omp parallel for reduction(+ : sums)
  for (std::int64_t tile = 0; tile < paths / kTile; ++tile) {
    pcg64 bits(tile);
    boost::random::normal_distribution<Real> log_return(s.drift, s.volatility);
    for (int path = 0; path < kTile; ++path) {
      Real level = 0;
      Real power = 1;
      Real portfolio = s.portfolio;
      for (int k = 0; k < kSteps; ++k) {
        const Real sold = (1 + std::erf(s.slope[k] * level + s.offset[k])) / 2;
        level += log_return(bits);
        const Real next = std::exp(level);
        portfolio -= sold * (next - power);
        power = next;
      }
      sums.add(portfolio, power);
    }
  }
  return sums;
}

}  // namespace peer

int main(int argc, char** argv) { return peer::run(argc, argv, peer::simulate); }
