#include <algorithm>

#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/studies/controls.hpp"
#include "engine/studies/hedge/closed_forms.hpp"
#include "engine/studies/hedge/hedge.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

enum HedgeControl : std::uint8_t { kIsShort, kIsShortSum, kShortfallSum, kHedgeControls };
/// With fewer paths on either side, the exact interval of a count is the better one.
constexpr std::uint64_t kFewestControlledEvents = 100;

}  // namespace

bool has_exact_mean_error(const Parameters& p) {
  return is_plain_gbm(p) && believed_sigma(p) == p.sigma && !has_real_exchange(p) &&
         follows_formula(p) && !p.battery_power;
}

void add_hedge_controls(const Parameters& p, Simulation& simulation) {
  if (!p.control_variates) return;
  if (!has_exact_mean_error(p)) {
    throw InputError(phrase(
        "--control-variates: the control is the mean error, which has no closed form with "
        "--process, --capacity, --uncertain, --policy-sigma, --whole-blocks, --exchange-loss, "
        "--band or --battery-power, nor for a static or tabulated --policy"));
  }
  const double threshold = simulation.columns[kernels::kHedgeError].event_below;
  const auto derive = [shortfall = shortfall_column(p), threshold](
                          kernels::Batch batch, kernels::Columns out, double* added) {
    for (std::size_t i = 0; i < batch.count; ++i) {
      const double error = out.data[i];
      const double is_short = error < threshold ? 1 : 0;
      added[kIsShort * out.stride + i] = is_short;
      added[kIsShortSum * out.stride + i] = is_short + error;
      added[kShortfallSum * out.stride + i] = out.data[shortfall * out.stride + i] + error;
    }
  };
  simulation.append(std::vector<TallySpec>(kHedgeControls), derive);
}

void apply_hedge_controls(const Parameters& p, std::span<const Tally> tallies,
                          HedgeResult& result) {
  if (!p.control_variates) return;
  const Tally& errors = tallies[kernels::kHedgeError];
  if (std::min(errors.events(), errors.count() - errors.events()) < kFewestControlledEvents) return;
  const std::span<const Tally> added = tallies.last(kHedgeControls);
  const long double mean = mean_hedge_error(p);
  take_controlled(result.shortfall_probability,
                  estimate_controlled_mean(added[kIsShort], errors, added[kIsShortSum], mean), 1);
  take_controlled(
      result.expected_shortfall,
      estimate_controlled_mean(tallies[shortfall_column(p)], errors, added[kShortfallSum], mean),
      p.demand);
}

}  // namespace firmwatt
