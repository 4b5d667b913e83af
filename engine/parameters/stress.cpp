#include "engine/parameters/stress.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "engine/parameters/fields.hpp"

namespace firmwatt {

bool has_random_paths(const Parameters& p) {
  if (p.process == Process::kBootstrap)
    return std::ranges::adjacent_find(p.returns, std::not_equal_to()) != p.returns.end();
  return p.sigma > 0 ||
         (p.process == Process::kJump && p.jump_rate > 0 && (p.jump_mean != 0 || p.jump_std > 0));
}

void warn_of_other_processes(const Parameters& p, std::vector<std::string>& warnings) {
  const Parameters usual;
  for (const auto& [name, is_set] : {std::pair{"reversion", p.reversion != usual.reversion},
                                     {"long_run_power", p.long_run_power.has_value()},
                                     {"jump_rate", p.jump_rate != usual.jump_rate},
                                     {"jump_mean", p.jump_mean != usual.jump_mean},
                                     {"jump_std", p.jump_std != usual.jump_std},
                                     {"returns", !p.returns.empty()},
                                     {"block_steps", p.block_steps != usual.block_steps}}) {
    if (!is_set || process_using(name) == p.process) continue;
    warnings.push_back(fmt::format(
        "without --process {}, {} has no effect",
        text_of(Parameters{.process = process_using(name).value_or(p.process)}, "process"),
        flag_of(name)));
  }
}

Parameters without_stress(Parameters p) {
  p.size_for_reliability = false;
  return with_fields(std::move(p), fields_of(kStress, {}));
}

}  // namespace firmwatt
