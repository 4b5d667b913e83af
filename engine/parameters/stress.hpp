// Which of the paper's assumptions a set of parameters leaves.
#pragma once

#include <string>
#include <vector>

#include "firmwatt/parameters.hpp"

namespace firmwatt {

/// The parameters by which the controller decides. In a refit, they are the original fit's.
inline const Parameters& beliefs(const Parameters& p) { return p.believed ? *p.believed : p; }
const Parameters& beliefs(Parameters&&) = delete;
inline double believed_sigma(const Parameters& p) {
  return p.policy_sigma.value_or(beliefs(p).sigma);
}
inline double believed_mu(const Parameters& p) { return p.policy_mu.value_or(beliefs(p).mu); }

inline bool has_plants(const Parameters& p) {
  return p.plant_count > 1 || !p.plant_p0.empty() || !p.plant_mu.empty() || !p.plant_sigma.empty();
}

/// Whether each path draws a parameter of its own: see engine/processes/uncertain.hpp.
inline bool has_uncertainty(const Parameters& p) {
  return p.uncertain_mu > 0 || p.uncertain_sigma > 0 || p.uncertain_reversion > 0 ||
         p.uncertain_long_run_power > 0 || p.uncertain_jump_rate > 0 || p.uncertain_jump_mean > 0 ||
         p.uncertain_jump_std > 0;
}

inline bool is_plain_gbm(const Parameters& p) {
  return p.process == Process::kGbm && !p.capacity && !has_plants(p) && !has_uncertainty(p);
}

/// Whether the hedge aims for the holding of the paper's formula, and not for one of a table.
inline bool follows_formula(const Parameters& p) {
  return p.policy == Policy::kPaper || p.policy == Policy::kWhalleyWilmott;
}

/// Whether the policy's table gives the edges of a no-trade band.
inline bool has_tabulated_band(const Parameters& p) {
  return p.policy == Policy::kTable && !p.holding_widths.empty();
}

inline bool has_real_exchange(const Parameters& p) {
  return p.whole_blocks || p.exchange_loss > 0 || p.band > 0 || has_tabulated_band(p);
}

inline bool has_real_battery(const Parameters& p) {
  return p.battery_power || p.battery_energy || p.charge_efficiency < 1 ||
         p.discharge_efficiency < 1 || p.initial_charge < 1 || p.surplus == Surplus::kAbsorb;
}

/// Whether weighted paths give the figures at the reliability.
inline bool aims_at_reliability(const Parameters& p) { return p.importance && !p.shortfall_above; }

/// Whether the reserve follows the battery's charge.
inline bool tracks_battery(const Parameters& p) {
  return has_real_battery(p) || p.size_for_reliability || p.importance;
}

/// Whether the battery takes in any surplus, however large.
inline bool absorbs_all_surplus(const Parameters& p) {
  return p.surplus == Surplus::kAbsorb && !p.battery_power && !p.battery_energy;
}

/// Adds a warning for each parameter that is set but belongs to another process.
void warn_of_other_processes(Parameters p, std::vector<std::string>& warnings);

/// The same scenario under the paper's assumptions.
Parameters without_stress(Parameters p);

}  // namespace firmwatt
