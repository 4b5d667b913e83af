#include "engine/sampling/groups.hpp"

namespace firmwatt {

static_assert(kBlockPaths % kernels::kNetPaths == 0 && kernels::kNetPaths <= GroupSums::kMaxSize);

std::size_t group_size(Sampler sampler) {
  if (sampler == Sampler::kSobol) return kernels::kNetPaths;
  return sampler == Sampler::kAntithetic ? 2 : 1;
}

}  // namespace firmwatt
