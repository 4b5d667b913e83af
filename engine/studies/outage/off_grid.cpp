// A site with no grid at all. The record is run twice, so that the second pass starts with the
// charge that the first leaves. Each step of that pass is a path, and so its figures have a
// replay's errors.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

#include "engine/parameters/equipment.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/studies/outage/outage.hpp"
#include "engine/studies/outage/sizing.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

class OffGridSearch {
 public:
  /// Which part of the unserved share's estimate must be within the allowance.
  enum class Bound : std::uint8_t { kLower, kValue, kUpper };

  OffGridSearch(const Parameters& p, kernels::Target target)
      : p_(&p), outages_(p, target), batches_(outage_batches(p, p.paths)) {
    // This carries the load through both passes.
    ample_ = {
        rounded_up(2 * outages_.peak_load() * outages_.hours() * static_cast<double>(p.paths) /
                       p.discharge_efficiency / (1 - p.minimum_charge),
                   3),
        ample_power(p, outages_)};
  }

  [[nodiscard]] bool has_error_bar() const { return batches_.count() >= BatchMeans::kFewest; }

  std::optional<double> least_capacity(double power, int digits, Bound bound) {
    return least_that_passes(ample_.battery_energy, 0, digits, [&](double capacity) {
      return is_allowed({capacity, power}, bound);
    });
  }

  /// At the upper end of the unserved share's interval.
  std::optional<BatterySize> battery() {
    const std::optional<double> capacity = least_capacity(ample_.battery_power, 3, Bound::kUpper);
    if (!capacity || !has_error_bar()) return std::nullopt;
    return BatterySize{*capacity, least_that_passes(ample_.battery_power, 0, 2, [&](double power) {
                                    return is_allowed({*capacity, power}, Bound::kUpper);
                                  }).value()};
  }

  /// Whether the second pass lives on the first charge, so that a third would fare worse.
  bool runs_down(BatterySize size) {
    outages_.resize(*p_, size);
    const std::span<const kernels::OutageStep> steps = outages_.second_pass();
    const double load = outages_.mean_load() * outages_.hours() * static_cast<double>(p_->paths);
    const double drawn = (steps.front().stored - steps.back().stored) * outages_.energy_unit();
    // Under cycle charging, each pass ends at another point of a cycle.
    const auto charges = [](const kernels::OutageStep& step) {
      return step.generator > std::max(step.net_load, 0.0);
    };
    return drawn > 0.1 * (1 - p_->reliability) * load && std::ranges::none_of(steps, charges);
  }

 private:
  bool is_allowed(BatterySize size, Bound bound) {
    outages_.resize(*p_, size);
    const std::span<const kernels::OutageStep> steps = outages_.second_pass().subspan(1);
    const double unit = outages_.unserved_unit() / (outages_.mean_load() * outages_.hours());
    const Estimate share = batches_.mean_loss(
        batches_.totals([&](std::size_t i) { return steps[i].lacked * unit; }),
        batches_.totals([&](std::size_t i) { return steps[i].lacked > 0 ? 1 : 0; }), 1);
    const std::optional<double> part =
        bound == Bound::kValue ? share.value : share.ci95[bound == Bound::kUpper ? 1 : 0];
    // Where nothing is lost, no larger battery would add to the evidence.
    return share.value == 0.0 ||
           part.value_or(bound == Bound::kUpper ? 1 : 0) <= 1 - p_->reliability;
  }

  const Parameters* p_;
  Outages outages_;
  BatchMeans batches_;
  BatterySize ample_;
};

}  // namespace

void check_off_grid(const Parameters& p) {
  if (p.process == Process::kSite)
    throw InputError(phrase("--off-grid runs a whole record; give --series, and no site model"));
  if (!p.months.empty())
    throw InputError(
        phrase("--off-grid has no starts for --months to choose; give --from and --to"));
  if (has_failures(p)) {
    throw InputError(phrase(
        "--off-grid has no model of repairs, so a generator that failed would stay down for good; "
        "leave out --start-failure and --mttf"));
  }
}

void size_off_grid(const Parameters& p, kernels::Target target, OutageResult& result) {
  using enum OffGridSearch::Bound;
  OffGridSearch search(p, target);
  const double power = p.battery_power.value_or(HUGE_VAL);
  // The interval holds the capacities whose unserved share cannot be told from the allowance.
  Estimate& needed = result.energy_needed;
  needed = {search.least_capacity(power, 7, kValue)};
  auto& [low, high] = needed.ci95;
  if (needed.value) {
    low = std::min(search.least_capacity(power, 3, kLower).value_or(0), *needed.value);
    if (search.has_error_bar())
      high = std::max(search.least_capacity(power, 3, kUpper), needed.value);
    if (high) needed.std_error = (*high - *low) / (2 * kZ95);
  }
  const std::optional<BatterySize> size = search.battery();
  const bool runs_down = size && search.runs_down(*size);
  if (!runs_down) result.recommended = size;
  if (!result.recommended) {
    result.why_not_recommended =
        runs_down
            ? "the site may generate less than it uses, and then any battery runs down"
            : fmt::format("the record is too short to size one for {:.10g}%", 100 * p.reliability);
  }
  if (!needed.value) {
    result.warnings.push_back(
        phrase("energy_needed is undefined, as no capacity is enough with this --battery-power"));
  } else if (search.runs_down({*needed.value, power})) {
    result.warnings.push_back(phrase(
        "energy_needed is unreliable: the site generates less than it uses, so that capacity only "
        "puts off the day on which it is empty; raise --scale, or add a generator"));
  } else if (!high) {
    result.warnings.emplace_back(
        "energy_needed is unreliable: the record is too short to bound it; give a longer one");
  } else {
    return;
  }
  needed.reliable = false;
}

}  // namespace firmwatt
