// One outage, step by step, through the study's own kernel.
#include <algorithm>
#include <array>
#include <cmath>

#include "engine/parameters/equipment.hpp"
#include "engine/parameters/quoting.hpp"
#include "engine/parameters/wording.hpp"
#include "engine/scheduling/target.hpp"
#include "engine/studies/outage/outage.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

std::vector<kernels::OutageStep> traced_steps(const Outages& outages, kernels::Batch batch) {
  std::vector<kernels::OutageStep> steps(outages.steps());
  std::array<double, kOutageStudyColumns * kernels::kMaxLanes> columns{};
  outages.run(batch, {columns.data(), kernels::kMaxLanes}, steps.data());
  // The kernel knows a record's path by its row.
  std::uint64_t path = batch.first;
  if (const auto& record = outages.record())
    path = record->run_from(path / outages.repeats()).row * outages.repeats() +
           path % outages.repeats();
  if (const std::vector<double>& ended = outages.durations().ended(); !ended.empty())
    steps.resize(kernels::OutageEvents(batch.seed).steps(path, ended));
  return steps;
}

}  // namespace

std::string outage_start_text(const Parameters& p, std::uint64_t path) {
  const double clock = Outages(p, kernels::widest_target()).start_clock(p.seed, path);
  return clock_text(clock, p.process == Process::kSite ? Dates::kYearless : p.record_dates);
}

std::uint64_t replayed_path_at(const Parameters& p, double wanted, Dates dates,
                               std::string_view typed) {
  const bool is_exact = dates == p.record_dates && dates != Dates::kYearless;
  const auto hours_of = [&](double clock) {
    return is_exact ? clock / 3600 : time_of_year(clock).hour_of_year();
  };
  const RecordStarts starts(p);
  const auto clock_of = [&](std::uint64_t path) {
    return starts.clock_of(starts.run_from(path).row);
  };
  for (std::uint64_t path = 0; path < starts.count(); ++path) {
    if (std::abs(hours_of(clock_of(path)) - hours_of(wanted)) < starts.step_hours() / 2)
      return path * starts.repeats();
  }
  throw InputError(phrase("--trace: no whole outage starts at {}; the starts run from {} to {}{}",
                          quote_cell(typed), clock_text(clock_of(0), p.record_dates),
                          clock_text(clock_of(starts.count() - 1), p.record_dates),
                          starts.left_out() > 0 ? ", with gaps" : ""));
}

Trace trace_outage(const Parameters& parameters, std::uint64_t path, const Execution& execution) {
  check_ranges(kOutage, parameters, execution);
  const Parameters p = settled(kOutage, parameters);
  if (p.off_grid)
    throw InputError(
        phrase("--trace follows one outage; with --off-grid, --per-path gives each step"));
  const Outages outages(p, target_of(execution.isa));
  if (outages.record() && path >= p.paths) {
    throw InputError(
        phrase("--trace: the record has the starts 0 to {}, not {}", p.paths - 1, path));
  }
  const std::vector<kernels::OutageStep> steps = traced_steps(outages, {p.seed, path, 1});
  // The kernel sees only the net load. With no plant, that is the load.
  Parameters unlit = p;
  unlit.scale = 0;
  const Outages loads(unlit, target_of(execution.isa));
  const std::vector<kernels::OutageStep> load_steps = traced_steps(loads, {p.seed, path, 1});

  Trace trace{{"step", "time_hours", "generation", "load", "generator_output", "battery_output",
               "spilled", "lost_load", "stored_energy", "fuel", "energy_needed"},
              {}};
  std::optional<double> stored = p.battery_energy;
  if (stored) *stored *= p.initial_charge;
  const double floor = p.minimum_charge * p.battery_energy.value_or(0);
  if (const auto& record = outages.record(); record && !p.record_charge.empty()) {
    stored = std::clamp(p.record_charge[record->run_from(path / outages.repeats()).row], floor,
                        p.battery_energy.value_or(HUGE_VAL));
  }
  if (!stored && p.initial_charge <= p.minimum_charge) stored = 0;
  std::optional<double> fuel = p.fuel;
  double needed = 0;
  const double hours = outages.step_hours();
  for (std::size_t step = 0; step < steps.size(); ++step) {
    const kernels::OutageStep& now = steps[step];
    const double load = load_steps[step].net_load * loads.power_unit();
    const double net_load = now.net_load * outages.power_unit();
    const double generator = now.generator * outages.power_unit();
    const double lost = now.lacked * outages.power_unit() * p.discharge_efficiency;
    const std::optional<double> next =
        stored ? std::optional(floor + now.stored * outages.energy_unit()) : stored;
    const double rest = net_load - generator;
    double battery = rest - lost;
    if (rest < 0) {
      battery = next ? (*stored - *next) / hours / p.charge_efficiency
                     : std::max(rest, -p.battery_power.value_or(HUGE_VAL));
    }
    // The two runs round apart, which must not show as generation at night.
    const double noise = 1e-13 * outages.power_unit();
    const auto cleaned = [&](double power) { return std::abs(power) < noise ? 0 : power; };
    trace.rows.push_back({step, static_cast<double>(step) * hours, cleaned(load - net_load), load,
                          generator, cleaned(battery), rest < 0 ? cleaned(battery - rest) : 0, lost,
                          stored, fuel, needed});
    stored = next;
    const double share_left = has_further_equipment(p) ? 1 - now.fuel : now.fuel;
    if (fuel) fuel = std::max(share_left, 0.0) * p.fuel.value();
    needed = now.deepest * outages.capacity_unit();
  }
  const double end =
      has_random_durations(p) ? static_cast<double>(steps.size()) * hours : p.duration;
  trace.rows.push_back({steps.size(), end, {}, {}, {}, {}, {}, {}, stored, fuel, needed});
  return trace;
}

}  // namespace firmwatt
