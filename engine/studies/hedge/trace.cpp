// One path of the hedge, step by step, through the study's own kernel.
#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "engine/parameters/precision.hpp"
#include "engine/parameters/settings.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/processes/plants.hpp"
#include "engine/scheduling/target.hpp"
#include "engine/studies/hedge/hedge_tables.hpp"
#include "engine/studies/hedge/plants/basket.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

/// The kernel's records of one path, in kW. A single plant counts as a list of one.
class HedgedPath {
 public:
  HedgedPath(const Parameters& p, std::uint64_t path, const Execution& execution)
      : p_(&p),
        plants_(plants_of(p)),
        basket_(basket_of(plants_, p.demand, 1)),
        start_(static_cast<double>(initial_holding(p).portfolio)),
        records_(p.steps * plants_.size()) {
    std::array<double, (kernels::kHedgeColumns + 2) * kernels::kMaxLanes> columns{};
    in_precision(p.precision, [&]<typename T>(T) {
      kernels::kernel_set<T>(target_of(execution.isa))
          .hedge(HedgeTables<T>(p).plan(), {p.seed, path, 1}, {columns.data(), kernels::kMaxLanes},
                 records_.data());
    });
    error_ = columns[kernels::kHedgeError] * p.demand;
  }

  [[nodiscard]] const Plants& plants() const { return plants_; }
  [[nodiscard]] double error() const { return error_; }
  [[nodiscard]] double power(std::uint64_t step, std::size_t plant) const {
    return step == 0 ? plants_.list[plant].p0 : at(step - 1, plant).power * p_->demand;
  }
  [[nodiscard]] double units(std::uint64_t step, std::size_t plant) const {
    return at(step, plant).generation_units;
  }
  [[nodiscard]] double generation(std::uint64_t step) const {
    double sum = 0;
    for (const std::size_t i : plants_.places(&Plant::supplies)) sum += power(step, i);
    return sum;
  }
  /// Before the step's rebalance.
  [[nodiscard]] double portfolio(std::uint64_t step) const {
    return (start_ + (step == 0 ? 0 : at(step - 1, 0).gains)) * p_->demand;
  }

  /// What the battery gives after the rebalance.
  [[nodiscard]] double battery(std::uint64_t step) const {
    double given = portfolio(step);
    for (std::size_t i = 0; i < plants_.size(); ++i) {
      const double change = step == 0 ? 0 : units(step, i) - units(step - 1, i);
      given -= p_->exchange_loss * std::abs(change) * power(step, i);
      given -= units(step, i) * power(step, i);
    }
    return given;
  }

  /// The units of the plants' sum that would give what those of each plant give.
  [[nodiscard]] double units_of_sum(std::uint64_t step) const {
    if (!has_plants(*p_)) return units(step, 0);
    double exposure = 0;
    for (std::size_t i = 0; i < plants_.size(); ++i) exposure += units(step, i) * power(step, i);
    return exposure == 0 ? 0 : exposure / generation(step);
  }

  /// The value of what is due, which the portfolio follows.
  [[nodiscard]] double target(std::uint64_t step) const {
    const Parameters& p = *p_;
    const double root_hours = std::sqrt(time_at(p, p.steps - step));
    if (!has_plants(p)) {
      const double power = step == 0 ? p.p0 / p.demand : at(step - 1, 0).power;
      return p.demand *
             static_cast<double>(
                 step == p.steps
                     ? payoff(p.contract, power)
                     : holding(p.contract, power, believed_sigma(p) * root_hours).portfolio);
    }
    if (step == 0) return portfolio(0);
    if (step == p.steps) return std::max(p.demand - generation(step), 0.0);
    Basket basket = basket_;
    const std::vector<std::size_t> suppliers = plants_.places(&Plant::supplies);
    for (std::size_t s = 0; s < suppliers.size(); ++s) {
      basket.powers[s] = at(step - 1, suppliers[s]).power;
      for (double& part : basket.spreads[s]) part *= root_hours;
    }
    // All steps share about a second's work, which gives three digits for the usual number.
    constexpr std::size_t kPlantPoints = 1 << 22;
    const std::size_t points =
        std::clamp<std::size_t>(kPlantPoints / (p.steps * suppliers.size()), 32, 2048);
    return basket_value(basket, points).value * p.demand;
  }

 private:
  [[nodiscard]] const kernels::HedgeStep& at(std::uint64_t step, std::size_t plant) const {
    return records_[step * plants_.size() + plant];
  }

  const Parameters* p_;
  Plants plants_;
  Basket basket_;  ///< With an hour to go.
  double start_;
  std::vector<kernels::HedgeStep> records_;
  double error_ = 0;
};

}  // namespace

Trace trace_hedge(const Parameters& parameters, std::uint64_t path, const Execution& execution) {
  check_ranges(kHedge, parameters, execution);
  const Parameters p = hedged_plants(settled(kHedge, parameters));
  const HedgedPath hedged(p, path, execution);
  const std::span<const Plant> shown =
      std::span(hedged.plants().list).first(has_plants(p) ? hedged.plants().size() : 0);

  Trace trace{{"step", "time_hours", "generation", "generation_units", "battery_blocks"}, {}};
  if (p.battery_use) trace.columns.emplace_back("battery_power");
  for (const Plant& plant : shown) {
    trace.columns.push_back("plant_" + plant.name + "_generation");
    if (plant.has_units) trace.columns.push_back("plant_" + plant.name + "_units");
  }
  trace.columns.insert(trace.columns.end(), {"portfolio", "target", "error"});
  for (std::uint64_t step = 0; step <= p.steps; ++step) {
    const bool is_last = step == p.steps;
    auto& row = trace.rows.emplace_back();
    row = {step, time_at(p, step), hedged.generation(step)};
    if (is_last) {
      row.resize(row.size() + (p.battery_use ? 3 : 2));
    } else {
      const double blocks = hedged.battery(step) / p.block_power;
      row.insert(row.end(),
                 {hedged.units_of_sum(step), p.whole_blocks ? std::round(blocks) + 0.0 : blocks});
      if (p.battery_use) row.emplace_back(hedged.battery(step));
    }
    for (std::size_t i = 0; i < shown.size(); ++i) {
      row.emplace_back(hedged.power(step, i));
      if (shown[i].has_units)
        row.push_back(is_last ? std::nullopt : std::optional(hedged.units(step, i)));
    }
    const double portfolio = hedged.portfolio(step);
    const double target = hedged.target(step);
    row.insert(row.end(), {portfolio, target, is_last ? hedged.error() : portfolio - target});
  }
  return trace;
}

}  // namespace firmwatt
