#include "engine/studies/hedge/hedge_tables.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "engine/parameters/stress.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/studies/hedge/hedge.hpp"
#include "firmwatt/errors.hpp"
#include "kernels/math/fit.hpp"
#include "kernels/math/numbers.hpp"

namespace firmwatt {
namespace {

/// The polynomial by which f32 compounds the power from step to step, fitted where a step of GBM
/// mostly falls. Empty if the steps are so large that the product would stray by 2e-6 in a tile.
template <typename T>
std::optional<std::array<T, 4>> fit_step_growth(const Parameters& p,
                                                const kernels::GenerationPlan<T>& plan) {
  // In levels. Below the least spread, the fit's points would be too close to tell apart.
  constexpr double kLeastSpread = 1e-4;
  constexpr double kWidestSpread = 0.06;
  constexpr double kWidestDrift = 0.03;
  constexpr long double kFittedSpreads = 3.5;
  const long double drift = static_cast<long double>(plan.trend[1]) - plan.trend[0];
  // The kernel then also takes the quicker Φ.
  if (sizeof(T) == sizeof(double) || p.process != Process::kGbm || has_uncertainty(p) ||
      plan.volatility < kLeastSpread || plan.volatility > kWidestSpread ||
      std::abs(drift) > kWidestDrift ||
      believed_sigma(p) * std::sqrt(p.horizon) > kernels::kWidestShortTail)
    return std::nullopt;
  const long double reach = kFittedSpreads * plan.volatility;
  return kernels::fit::polynomial<T, 4>(kernels::fit::exp2_slope, drift - reach, drift + reach);
}

}  // namespace

Holding initial_holding(const Parameters& p) {
  if (has_plants(p)) return pool_start(p).holding;
  const long double power = static_cast<long double>(p.p0) / p.demand;
  Holding held = holding(p.contract, power,
                         believed_sigma(p) * std::sqrt(static_cast<long double>(p.horizon)));
  if (!follows_formula(p)) {
    held.generation_units = first_tabulated_units(p);
    held.battery_power = held.portfolio - held.generation_units * power;
  }
  if (const long double excess = held.battery_power - battery_limit(p); excess > 0) {
    held.generation_units += excess / power;
    held.battery_power -= excess;
  }
  if (p.whole_blocks) {
    const long double block = static_cast<long double>(p.block_power) / p.demand;
    const long double rounded = std::round(held.battery_power / block) * block;
    // With no generation, units are worth nothing, and cannot take up what the rounding leaves.
    if (power > 0) held.generation_units += (held.battery_power - rounded) / power;
    held.battery_power = rounded;
  }
  return held;
}

template <typename T>
HedgeTables<T>::HedgeTables(const Parameters& p, std::span<const double> measured)
    : generation_(p, p.demand, measured) {
  if (p.battery_use && !measured.empty()) {
    throw InputError(
        phrase("a backtest does not size the hedge's battery; leave out --battery-use and "
               "--battery-power, or run hedge --process bootstrap on the series"));
  }
  if (p.battery_power && p.process == Process::kSite) {
    throw InputError(phrase(
        "--battery-power: a limit is met by holding generation, and under --process site there "
        "may be none; give --battery-use to see what the battery needs"));
  }
  const Holding first = initial_holding(p);
  plan_.generation = generation_.plan();
  plan_.generation.wants_levels = true;
  plan_.generation.plants.sums_ends_only = true;
  plan_.time_value = static_cast<T>(first.time_value);
  if (has_plants(p)) {
    plan_.pool = &pool_.emplace(p).plan();
  } else {
    tabulate_policy(p);
  }
  if (p.battery_use) {
    const double limit = battery_limit(p);
    battery_ = {limit < std::numeric_limits<T>::max() ? static_cast<T>(limit)
                                                      : std::numeric_limits<T>::infinity(),
                static_cast<T>(first.portfolio), hedge_battery_column(p)};
    plan_.battery = &battery_;
  }
  if (!has_real_exchange(p)) return;
  // Past these bounds a block is lost in rounding, or never exchanged.
  const double block = p.whole_blocks ? std::clamp(p.block_power / p.demand, 1e-16, 1e16) : 0;
  exchange_ = {static_cast<T>(p.exchange_loss), static_cast<T>(p.band), static_cast<T>(block),
               static_cast<T>(-first.generation_units),
               log2_width_.empty() ? nullptr : log2_width_.data()};
  if (has_tabulated_band(p)) exchange_.widths = &widths_.emplace(p, /*of_widths=*/true).plan();
  exchange_.has_band = exchange_.log2_width != nullptr || exchange_.widths != nullptr;
  plan_.exchange = &exchange_;
}

template <typename T>
void HedgeTables<T>::tabulate_policy(const Parameters& p) {
  const bool full_contract = p.contract == Contract::kFull;
  const long double dt = static_cast<long double>(p.horizon) / p.steps;
  if (full_contract && believed_sigma(p) * std::sqrt(dt) < 1e-12L) {
    throw InputError(
        std::string(p.policy_sigma ? phrase("--policy-sigma") : phrase("--sigma")) +
        phrase(": --contract full needs a volatility above 0 (at least 1e-12 over one step)"));
  }
  const bool has_band = p.policy == Policy::kWhalleyWilmott && p.exchange_loss > 0;
  if (full_contract && p.policy == Policy::kWhalleyWilmott) {
    throw InputError(phrase(
        "--policy whalley-wilmott: its band is worked out for --contract deficit; for the full "
        "contract, give --band or --holdings"));
  }
  const long double scale = full_contract ? 1 : kernels::kCdfScale<T>;
  for (std::uint64_t left = p.steps; left > 0; --left) {
    const long double width =
        std::fmax(believed_sigma(p) * std::sqrt(dt * left), kernels::kNarrowestWidth);
    slope_.push_back(static_cast<T>(-scale * long_numbers::kLn2 / width));
    offset_.push_back(static_cast<T>(-scale * width / 2));
    // The band is the cube root of 3 c Γ² P / (2λ), with Γ = φ(d-) / (P w). This is its part that
    // does not depend on the path.
    if (has_band) {
      const long double cube = 3 * p.exchange_loss /
                               (4 * long_numbers::kPi * p.risk_aversion * p.demand * width * width);
      log2_width_.push_back(static_cast<T>(std::log2(cube) / 3));
    }
    if (full_contract)
      density_scale_.push_back(static_cast<T>(1 / (width * std::sqrt(2 * std::numbers::pi))));
  }

  plan_.full_contract = full_contract;
  plan_.slope = slope_.data();
  plan_.offset = offset_.data();
  plan_.density_scale = density_scale_.data();
  step_growth_ = fit_step_growth(p, plan_.generation);
  if (step_growth_) plan_.step_growth = &*step_growth_;
  if (!follows_formula(p)) plan_.table = &table_.emplace(p).plan();
}

template class HedgeTables<float>;
template class HedgeTables<double>;

}  // namespace firmwatt
