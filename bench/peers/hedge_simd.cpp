// OpenMP SIMD over glibc's vector maths, on tiles that stay in L1.
#include "simd_normals.hpp"

namespace peer {

Sums simulate(std::int64_t paths) {
  const Scenario s;
  Sums sums;
#pragma omp parallel for reduction(+ : sums)
  for (std::int64_t tile = 0; tile < paths / kTile; ++tile) {
    Uniforms uniforms(tile);
    alignas(64) Real level[kTile], power[kTile], portfolio[kTile], normals[kTile], sign[kTile];
    for (int i = 0; i < kTile; ++i) level[i] = 0, power[i] = 1, portfolio[i] = s.portfolio;
    for (int k = 0; k < kSteps; ++k) {
      draw_normals(uniforms, normals);
      // One call to a loop: a call clobbers every vector register, so fusing them only adds spills.
#pragma omp simd
      for (int i = 0; i < kTile; ++i) sign[i] = std::erf(s.slope[k] * level[i] + s.offset[k]);
#pragma omp simd
      for (int i = 0; i < kTile; ++i) {
        level[i] += s.drift + s.volatility * normals[i];
        const Real next = std::exp(level[i]);
        portfolio[i] -= (1 + sign[i]) / 2 * (next - power[i]);
        power[i] = next;
      }
    }
    for (int i = 0; i < kTile; ++i) sums.add(portfolio[i], power[i]);
  }
  return sums;
}

}  // namespace peer

int main(int argc, char** argv) { return peer::run(argc, argv, peer::simulate); }
