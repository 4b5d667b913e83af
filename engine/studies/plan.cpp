#include "engine/studies/plan.hpp"

#include "engine/studies/allocate/units.hpp"

namespace firmwatt {

Plan plan_study(Study study, const Parameters& parameters, kernels::Target target) {
  check_ranges(study, parameters, {});
  if (study == kHedge) return plan_hedge(parameters, target);
  return study == kReserve ? plan_reserve(parameters, target) : plan_allocate(parameters, target);
}

std::uint64_t steps_per_path(Study study, const Parameters& parameters) {
  if (study != kAllocate) return parameters.steps;
  return parameters.means.empty() ? with_default_units({}).means.size() : parameters.means.size();
}

}  // namespace firmwatt
