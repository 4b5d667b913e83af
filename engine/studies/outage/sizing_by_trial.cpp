// A battery's size where no formula gives what an outage needs, as when the generators follow the
// battery. Each size is tried on the outages, so the one that is returned is known to work, though
// under such rules a larger battery can lose an outage that a smaller one carries.
#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "engine/processes/refits.hpp"
#include "engine/processes/site/site_refit.hpp"
#include "engine/statistics/estimates.hpp"
#include "engine/statistics/total_interval.hpp"
#include "engine/studies/outage/outage.hpp"
#include "engine/studies/outage/sizing.hpp"

namespace firmwatt {
namespace {

class TrialSearch final : public BatteryFinder {
 public:
  using Size = double BatterySize::*;

  TrialSearch(const Parameters& p, kernels::Target target)
      : p_(&p), outages_(p, target), batches_(outage_batches(p, p.paths)), lost_(p.paths) {
    // With this much, the battery alone carries any outage, unless it starts nearly empty.
    const double usable = (p.record_charge.empty() ? p.initial_charge : 1.0) - p.minimum_charge;
    const double energy = outages_.peak_load() * outages_.hours() / p.discharge_efficiency;
    ample_ = {rounded_up(energy / std::max(usable, 0.01), 3), ample_power(p, outages_)};
  }

  void add_refits(kernels::Target target, double reliability) override {
    const std::size_t count = refit_count(*p_);
    double original = 0;
    for (std::size_t row = 0; count > 0 && row <= count; ++row) {
      Parameters other = refitted(*p_, row);
      other.paths = paths_to_size_refit(lost_.size(), reliability);
      const double capacity = TrialSearch(other, target)
                                  .enough(&BatterySize::battery_energy, reliability)
                                  .value_or(HUGE_VAL);
      if (row == 0) original = capacity;
      if (row > 0) shifts_.push_back(capacity - original);
    }
  }

  bool can_reach(double reliability) override { return carried(ample_) >= count_for(reliability); }

  std::optional<BatterySize> battery_for(double reliability) override {
    if (batches_.count() < BatchMeans::kFewest) return std::nullopt;
    std::size_t rank = ranks(&BatterySize::battery_energy, reliability).second;
    std::optional<double> capacity = least(ample_, &BatterySize::battery_energy, rank);
    if (!capacity) return std::nullopt;
    if (!shifts_.empty()) {
      const double value = enough(&BatterySize::battery_energy, reliability).value();
      std::vector<double> shifts = shifts_;
      add_site_model_error(shifts, value);
      const IntervalEnds total =
          total_interval({.value = value, .ci95 = {value, capacity}}, shifts);
      const double larger =
          rounded_up(std::min(total[1].value_or(HUGE_VAL), ample_.battery_energy), 3);
      if (const std::size_t more = carried({larger, ample_.battery_power}); more >= rank) {
        capacity = larger;
        rank = more;
      }
    }
    if (*capacity == 0) return BatterySize{};
    const BatterySize size{*capacity, ample_.battery_power};
    return BatterySize{*capacity, least(size, &BatterySize::battery_power, rank, 2).value()};
  }

  /// The least of one size that reaches the reliability while the other is ample.
  std::optional<double> enough(Size size, double reliability) {
    return least(ample_, size, count_for(reliability));
  }

  /// The same with its interval, which a refit has no use for.
  Estimate need(Size size, double reliability) {
    Estimate found{enough(size, reliability)};
    if (p_->believed) return found;
    const auto [lower, upper] = ranks(size, reliability);
    auto& [low, high] = found.ci95;
    if (found.value) {
      low = std::min(least(ample_, size, lower).value_or(0), *found.value) / (1 + kResolution);
      high = least(ample_, size, upper);
    }
    if (high) {
      high = std::max(high, found.value);
      found.std_error = (high.value() - low.value()) / (2 * kZ95);
    }
    found.reliable = high && batches_.count() >= BatchMeans::kFewest;
    return found;
  }

 private:
  /// A bisection may end this share above the least size.
  static constexpr double kResolution = 0.01;

  [[nodiscard]] std::size_t count_for(double reliability) const {
    return static_cast<std::size_t>(
        std::max(std::ceil(reliability * static_cast<double>(lost_.size()) - 1e-9), 1.0));
  }

  /// How many outages the two ends of a size's interval carry, or 0 for an end that is open. The
  /// outages that a barely sufficient battery loses show how much is luck.
  std::pair<std::size_t, std::size_t> ranks(Size size, double reliability) {
    const std::optional<double> barely = enough(size, reliability);
    if (!barely) return {};
    BatterySize battery = ample_;
    battery.*size = *barely;
    run(battery);
    const BatchMeans::Quantile found = batches_.quantile(lost_, reliability);
    const auto trials = static_cast<std::uint64_t>(found.worth);
    return {lost_.size() * lower_rank(trials, reliability) / trials, found.upper_rank};
  }

  /// Marks the outages that this battery loses, and returns how many it carries.
  std::size_t run(BatterySize size) {
    outages_.resize(*p_, size);
    const auto steps = static_cast<double>(outages_.steps());
    outages_.for_each_path({p_->seed, 0, lost_.size()}, [&](std::size_t path, const auto& value) {
      lost_[path] = value(kernels::kStepsSurvived) < steps ? 1 : 0;
    });
    return std::ranges::count(lost_, 0);
  }

  /// Bisections begin alike, so they try many sizes more than once.
  std::size_t carried(BatterySize size) {
    const auto [found, is_new] = tried_.try_emplace({size.battery_energy, size.battery_power});
    if (is_new) found->second = run(size);
    return found->second;
  }

  /// How far one size of this battery can fall while it carries so many outages.
  std::optional<double> least(BatterySize battery, Size size, std::size_t count, int digits = 3) {
    if (count == 0) return std::nullopt;
    return least_that_passes(battery.*size, kResolution, digits, [&](double tried) {
      battery.*size = tried;
      return carried(battery) >= count;
    });
  }

  const Parameters* p_;
  Outages outages_;
  BatchMeans batches_;
  std::vector<double> lost_;  ///< In the last run: 1 for each outage that lost load, and else 0.
  BatterySize ample_;
  std::vector<double> shifts_;  ///< Of the capacity, under each refit.
  std::map<std::pair<double, double>, std::size_t> tried_;
};

}  // namespace

double ample_power(const Parameters& p, const Outages& outages) {
  const double generators = p.generator_power.value_or(0) * static_cast<double>(p.generators);
  return rounded_up(
      std::max(outages.largest_net_load(), p.dispatch == Dispatch::kCycleCharging ? generators : 0),
      2);
}

std::unique_ptr<BatteryFinder> finder_by_trial(const Parameters& p, kernels::Target target) {
  return std::make_unique<TrialSearch>(p, target);
}

void find_needs_by_trial(const Parameters& p, kernels::Target target, OutageResult& result) {
  const Parameters sized = for_sizing(p, result.starts, p.reliability);
  TrialSearch search(sized, target);
  result.energy_needed = search.need(&BatterySize::battery_energy, p.reliability);
  result.power_needed = search.need(&BatterySize::battery_power, p.reliability);
  for (const auto& [name, need] : {std::pair{"energy_needed", &result.energy_needed},
                                   {"power_needed", &result.power_needed}}) {
    if (need->reliable) continue;
    result.warnings.push_back(
        std::string(name) +
        (need->value
             ? " is unreliable: there are too few separate outages to bound it"
             : " is undefined, as no battery reaches the reliability from its first charge"));
  }
}

}  // namespace firmwatt
