// oneMKL: VSL draws the log-returns and VML maps erf and exp, over tiles that stay in L1.
#include <mkl_service.h>
#include <mkl_vml.h>
#include <mkl_vsl.h>

#include <cstring>
#include <utility>

#include "hedge_peer.hpp"

namespace peer {

#ifdef SINGLE_PRECISION
constexpr auto kGaussian = vsRngGaussian;
constexpr auto kErf = vmsErf;
constexpr auto kExp = vmsExp;
#else
constexpr auto kGaussian = vdRngGaussian;
constexpr auto kErf = vmdErf;
constexpr auto kExp = vmdExp;
#endif

/// The faster VML_EP keeps only half of the bits, which is less than firmwatt promises.
constexpr MKL_INT64 kMode = VML_LA | VML_FTZDAZ_CURRENT | VML_ERRMODE_IGNORE;

Sums simulate(std::int64_t paths) {
  const Scenario s;
  Sums sums;
  VSLStreamStatePtr stream = nullptr;
  vslNewStream(&stream, VSL_BRNG_ARS5, 1);
  alignas(64) Real level[kTile], portfolio[kTile], returns[kTile], sign[kTile], powers[2][kTile];
  for (std::int64_t tile = 0; tile < paths / kTile; ++tile) {
    Real* power = powers[0];
    Real* next = powers[1];
    for (int i = 0; i < kTile; ++i) level[i] = 0, power[i] = 1, portfolio[i] = s.portfolio;
    for (int k = 0; k < kSteps; ++k) {
      kGaussian(VSL_RNG_METHOD_GAUSSIAN_ICDF, stream, kTile, returns, s.drift, s.volatility);
#pragma omp simd
      for (int i = 0; i < kTile; ++i) {
        sign[i] = s.slope[k] * level[i] + s.offset[k];
        level[i] += returns[i];
      }
      kErf(kTile, sign, sign, kMode);
      kExp(kTile, level, next, kMode);
#pragma omp simd
      for (int i = 0; i < kTile; ++i) portfolio[i] -= (1 + sign[i]) / 2 * (next[i] - power[i]);
      std::swap(power, next);
    }
    for (int i = 0; i < kTile; ++i) sums.add(portfolio[i], power[i]);
  }
  vslDeleteStream(&stream);
  return sums;
}

}  // namespace peer

int main(int argc, char** argv) {
  mkl_set_threading_layer(MKL_THREADING_SEQUENTIAL);
  MKLVersion version;
  mkl_get_version(&version);
  if (std::strstr(version.Processor, "AVX") == nullptr) {
    std::fprintf(stderr, "it runs its generic code, for \"%s\"\n", version.Processor);
  }
  // The library loads its kernels at their first call.
  peer::simulate(peer::kTile);
  return peer::run(argc, argv, peer::simulate);
}
