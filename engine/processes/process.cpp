// The one list of the processes.
#include "engine/processes/process.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "engine/parameters/settings.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {

// Each is defined in the file of its name.
// NOLINTBEGIN(readability-redundant-declaration): only a unity build has seen them before.
ProcessDescription describe_gbm();
ProcessDescription describe_mean_reverting();
ProcessDescription describe_jump();
ProcessDescription describe_bootstrap();
ProcessDescription describe_site();
ProcessDescription describe_replay();
// NOLINTEND(readability-redundant-declaration)

// A Process that is left out of this switch is an error, whatever the build's warnings.
#pragma GCC diagnostic push
#pragma GCC diagnostic error "-Wswitch"
ProcessDescription describe(Process process) {
  switch (process) {
    case Process::kGbm:
      return describe_gbm();
    case Process::kMeanReverting:
      return describe_mean_reverting();
    case Process::kJump:
      return describe_jump();
    case Process::kBootstrap:
      return describe_bootstrap();
    case Process::kSite:
      return describe_site();
    case Process::kReplay:
      return describe_replay();
  }
  throw std::logic_error("no such process");
}
#pragma GCC diagnostic pop

bool has_random_paths(const Parameters& p) {
  return describe(p.process).is_random(p) || has_uncertainty(p);
}

void warn_of_process(const Parameters& p, std::vector<std::string>& warnings) {
  if (const auto warn = describe(p.process).warn) warn(p, warnings);
  warn_of_other_processes(p, warnings);
}

void refuse_process_for_load(const Parameters& p) {
  throw InputError(phrase(
      "--process {} has no nights or calms, so it cannot size a battery; give replay or site",
      process_name(p.process)));
}

Excursion excursion_of(const std::function<double(double)>& cumulant) {
  // exp(-32) is about 1e-14.
  constexpr double kLogOdds = 32;
  Excursion least{HUGE_VAL, HUGE_VAL};
  for (int exponent = -8; exponent <= 4; ++exponent) {
    const double theta = std::ldexp(1.0, exponent);
    least.down = std::min(least.down, (std::max(cumulant(-theta), 0.0) + kLogOdds) / theta);
    least.up = std::min(least.up, (std::max(cumulant(theta), 0.0) + kLogOdds) / theta);
  }
  return least;
}

}  // namespace firmwatt
