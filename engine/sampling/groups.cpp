#include "engine/sampling/groups.hpp"

#include <fmt/format.h>

namespace firmwatt {

static_assert(kBlockPaths % kernels::kNetPaths == 0 && kernels::kNetPaths <= GroupSums::kMaxSize);

std::size_t group_size(Sampler sampler) {
  if (sampler == Sampler::kSobol) return kernels::kNetPaths;
  return sampler == Sampler::kAntithetic ? 2 : 1;
}

Simulation in_groups(Simulation simulation, Sampler sampler) {
  for (TallySpec& figure : simulation.figures) figure.group = group_size(sampler);
  return simulation;
}

void warn_of_few_nets(const Parameters& p, std::vector<std::string>& warnings) {
  constexpr std::uint64_t kFewestPaths = 32 * kernels::kNetPaths;
  if (p.sampler != Sampler::kSobol || p.paths >= kFewestPaths) return;
  warnings.push_back(
      fmt::format("the error bars of --sampler sobol come from nets of {} paths, and are rough "
                  "with so few; run at least {} paths",
                  kernels::kNetPaths, kFewestPaths));
}

}  // namespace firmwatt
