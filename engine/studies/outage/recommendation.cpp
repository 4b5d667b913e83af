// The recommended battery: a capacity and a power that reach the reliability together. The power
// limits charging too, so the energy and the power that are each enough alone can fail as a pair.
//
// A run at unlimited power gives the least capacity with which each outage is survived. The
// capacity to recommend is the one at the upper end of that quantile's interval, which is the
// margin for the record's luck. More power never loses an outage, so a bisection then finds the
// least power with which that capacity keeps the margin. On a site's model the interval is the
// total one, from the same run under each refit.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "engine/parameters/equipment.hpp"
#include "engine/processes/refits.hpp"
#include "engine/processes/site/site_refit.hpp"
#include "engine/scheduling/simulation.hpp"
#include "engine/statistics/batch_means.hpp"
#include "engine/statistics/total_interval.hpp"
#include "engine/studies/outage/outage.hpp"
#include "engine/studies/outage/sizing.hpp"
#include "engine/studies/study.hpp"

namespace firmwatt {
namespace {

constexpr int kMostBisections = 6;
/// What is offered when the record cannot support the reliability that was asked for.
constexpr std::array kLowerReliabilities{0.999, 0.995, 0.99, 0.98, 0.95, 0.9, 0.8, 0.5};

/// The site, with a battery of unlimited capacity. Unless that starts full, it starts with nothing
/// but what was measured, and what it then lacks is the charge that the outage needs at its start.
Parameters with_open_battery(Parameters p) {
  p.battery_energy.reset();
  p.battery_power.reset();
  if (p.initial_charge < 1) p.initial_charge = p.minimum_charge;
  return p;
}

class BatterySearch final : public BatteryFinder {
 public:
  /// It runs the first so many paths.
  BatterySearch(const Parameters& p, kernels::Target target, std::size_t paths)
      : p_(&p),
        outages_(with_open_battery(p), target),
        batches_(outage_batches(p, paths)),
        capacities_(paths),
        powers_(paths) {
    run(0, paths, [&](std::size_t path, BatterySize need) {
      capacities_[path] = need.battery_energy;
      powers_[path] = need.battery_power;
    });
  }

  void add_refits(kernels::Target target, double reliability) override {
    const std::size_t paths = paths_to_size_refit(capacities_.size(), reliability);
    const std::size_t count = refit_count(*p_);
    for (std::size_t row = 1; row <= count; ++row) {
      const Parameters other = refitted(*p_, row);
      BatterySearch search(other, target, paths);
      refit_capacities_.push_back(std::move(search.capacities_));
      refit_powers_.push_back(std::move(search.powers_));
    }
  }

  bool can_reach(double reliability) override {
    return std::isfinite(batches_.quantile(capacities_, reliability).estimate.value.value());
  }

  std::optional<BatterySize> battery_for(double reliability) override {
    if (batches_.count() < BatchMeans::kFewest) return std::nullopt;
    const BatchMeans::Quantile found = batches_.quantile(capacities_, reliability);
    // No other year could ask for more than a constant load with no generation at all does.
    const bool is_most = p_->record_load.empty() && found.estimate.value >= most_capacity();
    const std::size_t rank = is_most ? capacities_.size() : found.upper_rank;
    if (rank == 0) return std::nullopt;
    const double capacity = with_record_margin(capacities_, refit_capacities_, reliability,
                                               ranked(capacities_, rank), most_capacity(), true);
    if (!std::isfinite(capacity)) return std::nullopt;
    if (capacity == 0) return BatterySize{};
    // The load's peaks get a margin of their own, as they may come in another season.
    const std::size_t power_rank = batches_.quantile(powers_, reliability).upper_rank;
    double power = with_record_margin(powers_, refit_powers_, reliability,
                                      ranked(powers_, std::max(rank, power_rank)),
                                      outages_.peak_load(), false);
    std::size_t carried = rank;
    if (!refit_capacities_.empty()) {
      carried = std::ranges::count_if(capacities_, [&](double need) { return need <= capacity; });
      power = std::max(power, ranked(powers_, carried));
    }
    return with_least_power({rounded_up(capacity, 3), rounded_up(power, 2)}, carried);
  }

 private:
  static double ranked(std::vector<double> values, std::size_t rank) {
    const auto place = values.begin() + static_cast<std::ptrdiff_t>(rank - 1);
    std::nth_element(values.begin(), place, values.end());
    return *place;
  }

  /// Raises `upper`, the end of the paths' interval for a quantile of `needs`, to that of the total
  /// interval, though not past `most`.
  static double with_record_margin(const std::vector<double>& needs,
                                   std::span<const std::vector<double>> refits, double reliability,
                                   double upper, double most, bool is_energy) {
    if (refits.empty()) return upper;
    const auto quantile = [&](std::span<const double> values) {
      return ranked({values.begin(), values.end()},
                    std::llround(std::ceil(reliability * static_cast<double>(values.size()))));
    };
    const double original = quantile(std::span(needs).first(refits[0].size()));
    std::vector<double> shifts;
    for (const std::vector<double>& refit : refits) shifts.push_back(quantile(refit) - original);
    const double value = quantile(needs);
    if (is_energy) add_site_model_error(shifts, value);
    const double total =
        total_interval({.value = value, .ci95 = {value, upper}}, shifts)[1].value_or(HUGE_VAL);
    return std::max(upper, std::min(total, most));
  }

  /// The share of the capacity that can be drawn at the start, or 0 if more capacity holds no more.
  [[nodiscard]] double charged_share() const {
    return p_->record_charge.empty() ? p_->initial_charge - p_->minimum_charge : 0;
  }

  [[nodiscard]] double most_capacity() const {
    return outages_.peak_load() * outages_.hours() / p_->discharge_efficiency / charged_share() *
           (1 - 1e-9);
  }

  /// Tells `hear` what each of these paths needs at the present power. The capacity must span the
  /// deepest discharge, and hold at the start what the outage draws before the battery can refill.
  /// It is infinite if none would do.
  template <typename Hear>
  void run(std::size_t first, std::size_t count, const Hear& hear) const {
    outages_.for_each_path({p_->seed, first, count}, [&](std::size_t path, const auto& value) {
      const double lacked = value(kernels::kEnergyLacked);
      const double capacity =
          std::max(-value(kernels::kDeepestDischarge) / (1 - p_->minimum_charge),
                   lacked > 0 ? lacked / charged_share() : 0);
      hear(path, {capacity * outages_.energy_unit(),
                  -value(kernels::kLargestRest) * outages_.power_unit()});
    });
  }

  /// Those of these paths, which ascend, that the battery does not carry.
  std::vector<std::size_t> lost_with(BatterySize size, std::span<const std::size_t> paths) {
    outages_.limit_power(size.battery_power);
    std::vector<std::size_t> lost;
    for (auto next = paths.begin(); next != paths.end();) {
      const std::size_t first = *next - *next % kernels::kMaxLanes;
      run(first, std::min(kernels::kMaxLanes, powers_.size() - first),
          [&](std::size_t path, BatterySize need) {
            if (next == paths.end() || path != *next) return;
            ++next;
            if (need.battery_energy > size.battery_energy ||
                need.battery_power > size.battery_power)
              lost.push_back(path);
          });
    }
    return lost;
  }

  /// Raises the power of `size` until it carries so many paths. A path that lasts with too little
  /// power lasts with any more, so each round runs only those that are still open.
  BatterySize with_least_power(BatterySize size, std::size_t carried) {
    std::vector<std::size_t> open;
    for (std::size_t path = 0; path < capacities_.size(); ++path) {
      if (capacities_[path] <= size.battery_energy) open.push_back(path);
    }
    const std::size_t may_lose = open.size() - carried;
    double low = size.battery_power;
    // This power limits nothing.
    double enough = std::max(low, rounded_up(outages_.largest_net_load(), 2));
    for (int round = 0; round <= kMostBisections && size.battery_power < enough; ++round) {
      std::vector<std::size_t> lost = lost_with(size, open);
      if (lost.size() <= may_lose) {
        enough = size.battery_power;
      } else {
        low = size.battery_power;
        open = std::move(lost);
      }
      size.battery_power = rounded_up(std::sqrt(low * enough), 2);
    }
    return {size.battery_energy, enough};
  }

  const Parameters* p_;
  Outages outages_;
  BatchMeans batches_;
  std::vector<double> capacities_;  ///< What each path needs at unlimited power, in kWh.
  std::vector<double> powers_;      ///< What each path asks of the battery, in kW.
  /// The same two for the first paths, under each refit.
  std::vector<std::vector<double>> refit_capacities_;
  std::vector<std::vector<double>> refit_powers_;
};

/// A search on a model takes only its first paths. It then aims at fewer failures by this factor,
/// so that the other paths agree.
constexpr double kAimOfFirstPaths = 0.8;

/// A formula gives what each outage needs, unless what the generators give, or how much of a
/// measured charge can be drawn, depends on the battery's size.
std::unique_ptr<BatteryFinder> finder_for(const Parameters& p, kernels::Target target) {
  if (generators_follow_battery(p) || (p.minimum_charge > 0 && !p.record_charge.empty()))
    return finder_by_trial(p, target);
  return std::make_unique<BatterySearch>(p, target, p.paths);
}

std::string why_no_battery(const Parameters& p, const Outages& outages, bool can_reach) {
  const std::string reliability = fmt::format("{:.10g}%", 100 * p.reliability);
  if (!can_reach)
    return "it would start with too little charge to reach " + reliability + " at any size";
  if (outages.record()) return "the record is too short to size one for " + reliability;
  return outages.model_confirms(p.reliability)
             ? "these paths are too few to size one for " + reliability
             : "the model's record is too short to size one for " + reliability;
}

}  // namespace

double rounded_up(double size, int digits) {
  if (size <= 0) return 0;
  const int place = static_cast<int>(std::floor(std::log10(size))) + 1 - digits;
  // A whole power of ten is exact, so that the result is the double that its digits are read as.
  const double ten = std::pow(10.0, std::abs(place));
  const auto value_of = [&](double units) { return place < 0 ? units / ten : units * ten; };
  const double units = std::round(size / value_of(1));
  return value_of(units) >= size ? value_of(units) : value_of(units + 1);
}

BatchMeans outage_batches(const Parameters& p, std::size_t paths) {
  // A model's paths share their start by the vector, and depend on each other within a group.
  const SampleDesign design = outage_design(p);
  return {paths, design.sequence.value_or(
                     Sequence{design.group, std::min(design.group, kernels::kMaxLanes)})};
}

std::size_t paths_to_size_refit(std::size_t paths, double reliability) {
  constexpr double kFailuresOfRefit = 40;
  return std::min<std::size_t>(
      paths, std::llround(std::max(kFailuresOfRefit / (1 - reliability), 4096.0)));
}

Parameters for_sizing(Parameters p, std::uint64_t starts, double reliability) {
  constexpr double kFailuresToSize = 100;
  const bool is_replay = p.process == Process::kReplay;
  const double wanted = std::max(kFailuresToSize / (1 - reliability), is_replay ? 1e5 : 4096);
  p.paths = std::min(is_replay ? p.paths : starts,
                     blocks_in(std::llround(std::min(wanted, 1e15))) * kBlockPaths);
  return is_replay ? settled(kOutage, std::move(p)) : p;
}

void recommend_battery(const Parameters& p, const Outages& outages, kernels::Target target,
                       OutageResult& result) {
  if (hides_nights(p, outages.step_hours())) {
    result.why_not_recommended =
        fmt::format("steps of {:g} h are too long to show a night", outages.step_hours());
    return;
  }
  if (skips_part_of_day(p)) result.why_not_recommended = "the record lacks some hours of the day";
  if (p.off_grid) return;
  std::vector aims{p.reliability};
  for (const double aim : kLowerReliabilities) {
    if (aim < p.reliability) aims.push_back(aim);
  }
  if (outages.model())
    std::erase_if(aims, [&](double aim) { return !outages.model_confirms(aim); });
  if (aims.empty()) {
    result.why_not_recommended = why_no_battery(p, outages, /*can_reach=*/true);
    return;
  }
  const Parameters sized = for_sizing(p, result.starts, aims[0]);
  const std::unique_ptr<BatteryFinder> search = finder_for(sized, target);
  search->add_refits(target, aims[0]);
  const bool has_first_paths = outages.model() && sized.paths < result.starts;
  for (const double aim : aims) {
    const std::optional<BatterySize> battery =
        search->battery_for(has_first_paths ? 1 - kAimOfFirstPaths * (1 - aim) : aim);
    if (!battery) continue;
    if (aim == p.reliability) {
      result.recommended = battery;
      return;
    }
    result.best_supported = {aim, *battery};
    break;
  }
  result.why_not_recommended = why_no_battery(p, outages, search->can_reach(p.reliability));
}

}  // namespace firmwatt
