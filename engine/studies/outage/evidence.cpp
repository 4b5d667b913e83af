// What a record shows beyond the estimates, and what a record or a model cannot show.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "engine/parameters/equipment.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/studies/outage/outage.hpp"
#include "engine/studies/study.hpp"

namespace firmwatt {
namespace {

/// Steps of a quarter of a day are the longest of which one always lies in the night.
constexpr double kLongestStepHours = 6;

void spoil(OutageResult& result, const std::string& reason) {
  for_each_estimate(
      StudyRef(kOutage)->outline, Part::of(result),
      [](const FigureSpec&, const std::string&, Estimate& estimate) { estimate.reliable = false; });
  result.recommended.reset();
  result.warnings = {"every figure is unreliable: " + reason};
}

void spoil_for_long_steps(const Outages& outages, OutageResult& result) {
  spoil(result,
        fmt::format("steps of {:g} h hide the nights and the peaks, so the site seems to last "
                    "longer and to need less than it would; give readings of an hour or less",
                    outages.step_hours()));
  for (Estimate* size : {&result.energy_needed, &result.power_needed})
    *size = {.value = size->value, .ci95 = {size->value, std::nullopt}, .reliable = false};
}

}  // namespace

bool hides_nights(const Parameters& p, double step_hours) {
  return step_hours > kLongestStepHours * (1 + 1e-9) && p.scale > 0 &&
         (p.process == Process::kSite ||
          std::ranges::any_of(p.record_generation, [](double power) { return power > 0; }));
}

bool skips_part_of_day(const Parameters& p) {
  if (!p.off_grid) return false;
  const RecordStarts record(p);
  if (record.left_out() == 0) return false;
  // Each of these parts of the day is at least a step long, so a whole day has a row in each.
  const double parts = std::clamp(std::floor(24 / record.step_hours() + 1e-6), 1.0, 24.0);
  std::vector<std::size_t> rows(static_cast<std::size_t>(parts));
  for (std::size_t row = 0; row < p.record_generation.size(); ++row) {
    const double days = record.days_of(row);
    ++rows[static_cast<std::size_t>((days - std::floor(days)) * parts) % rows.size()];
  }
  const auto [fewest, most] = std::ranges::minmax(rows);
  return 2 * fewest < most;
}

void describe_record(const Parameters& p, const Outages& outages, std::span<const Tally> tallies,
                     OutageResult& result) {
  constexpr std::size_t kWorstStarts = 5;
  const std::span<const double> lacked = tallies[kernels::kEnergyLacked].values();
  const std::span<const double> deepest = tallies[kernels::kDeepestDischarge].values();
  const std::span<const double> hours = tallies[kStartHour].values();
  const std::span<const double> lasted = tallies[outages.lasted_column()].values();
  const std::size_t starts = lacked.size();
  const std::size_t reach = outages.steps() * outages.repeats();
  std::vector<char> overlaps(starts);
  while (result.worst_starts.size() < kWorstStarts) {
    std::size_t found = starts;
    double most_lacked = -1;
    for (std::size_t i = 0; i < starts; ++i) {
      if (lacked[i] < most_lacked || overlaps[i] != 0) continue;
      if (lacked[i] > most_lacked || deepest[i] < deepest[found]) most_lacked = lacked[found = i];
    }
    if (found == starts) break;
    result.worst_starts.push_back({clock_text(hours[found] * 3600, p.record_dates), found,
                                   lasted[found] * outages.step_hours(),
                                   lacked[found] * outages.unserved_unit(),
                                   0 - deepest[found] * outages.capacity_unit()});
    const std::size_t end = std::min(starts, found + reach);
    for (std::size_t i = found - std::min(found, reach - 1); i < end; ++i) {
      if (i == found || std::abs(hours[i] - hours[found]) < outages.hours()) overlaps[i] = 1;
    }
  }
  result.worst_path = result.worst_starts[0].path;
  result.starts_left_out = outages.record().value().left_out();
  if (has_random_events(p) || generators_follow_battery(p)) return;
  // With a limited tank, an outage that wraps can find a worse start than whole_record_energy
  // tries.
  result.whole_record_energy_needed = std::max(
      outages.whole_record_energy(p.wrap),
      p.wrap ? -tallies[kernels::kDeepestDischarge].min().value * outages.capacity_unit() : 0);
}

void warn_of_evidence(const Parameters& p, const Outages& outages, OutageResult& result) {
  if (hides_nights(p, outages.step_hours())) return spoil_for_long_steps(outages, result);
  if (skips_part_of_day(p)) {
    return spoil(
        result,
        phrase(
            "the battery passes over the record's gaps, which take most of some "
            "hours of the day; use all hours, and give --gaps zero if the logger stops at night"));
  }
  std::vector<std::string>& warnings = result.warnings;
  if (has_generators(p) && !has_failures(p)) {
    warnings.push_back(
        p.off_grid
            ? "off grid, generators are taken as perfect, and their fuel as unlimited"
            : phrase("with no failure rate, a generator is taken as perfect; REopt's defaults "
                     "are an availability of 0.995, a failure to start of 0.0094 and 1,100 h "
                     "to failure, which is --start-failure 0.0144 --mttf 1100"));
  }
  if (const std::optional<SiteModel>& model = outages.model()) {
    if (outages.model_confirms(p.reliability)) return;
    warnings.push_back(fmt::format(
        "the model rests on {:.0f} days of readings, which hold about {:.0f} separate outages and "
        "cannot confirm a reliability of {:.10g}%; the sizes for it are an extrapolation",
        model->days_of_readings, outages.separate_outages(), 100 * p.reliability));
    return;
  }
  const double days =
      static_cast<double>(outages.record().value().span()) * outages.step_hours() / 24;
  if (p.wrap && std::abs(days - std::round(days)) > 1e-6) {
    warnings.push_back(
        phrase("--wrap joins two different times of day, as the record is {:.4g} days long", days));
  }
  const RecordStarts& record = outages.record().value();
  if (const std::uint64_t unfit = record.candidates() - record.count();
      !outages.durations().ended().empty() && 10 * unfit > record.candidates()) {
    warnings.push_back(phrase(
        "a start needs room for the longest outage, of {:g} h, so {:.0f}% of {} starts "
        "none, and {} count for too little; give {}--process site",
        outages.hours(),
        100 * static_cast<double>(unfit) / static_cast<double>(record.candidates()),
        p.months.empty() ? "the record" : "the chosen season",
        p.months.empty() ? "its seasons" : "those days", p.wrap ? "" : phrase("--wrap or ")));
  }
  const double hours_with_rows = std::floor(24 / std::max(outages.step_hours(), 1.0));
  if (p.off_grid && record.left_out() > 0) {
    warnings.push_back(
        fmt::format("the record's gaps take {} of its {} steps, and the battery passes over them "
                    "with its charge "
                    "unchanged",
                    record.left_out(), record.span()));
  }
  if (result.starts_left_out > 0U && static_cast<double>(result.by_hour.size()) < hours_with_rows) {
    warnings.push_back(phrase(
        "for its gaps, the record has starts in only {} of the day's hours, and the figures hold "
        "for those alone; give --gaps zero if the logger stops at night",
        result.by_hour.size()));
  }
  if (!p.record_charge.empty() && p.initial_charge != 1)
    warnings.emplace_back(phrase("with --charge-column, --initial-charge has no effect"));
  if (p.battery_energy && !p.record_charge.empty() &&
      std::ranges::max(p.record_charge) > *p.battery_energy * (1 + 1e-3))
    warnings.emplace_back(
        phrase("the measured charge passes --battery-energy, and is cut to that"));
}

}  // namespace firmwatt
