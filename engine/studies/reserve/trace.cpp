// One path of the reserve, step by step, through the study's own kernel.
#include <algorithm>
#include <array>

#include "engine/parameters/precision.hpp"
#include "engine/parameters/settings.hpp"
#include "engine/parameters/stress.hpp"
#include "engine/processes/plants.hpp"
#include "engine/scheduling/target.hpp"
#include "engine/studies/reserve/reserve_tables.hpp"
#include "engine/studies/study.hpp"
#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

/// Adds the battery's columns before the last one.
void add_battery_to_trace(const Parameters& p, std::span<const kernels::ReserveStep> steps,
                          Trace& trace) {
  trace.columns.insert(trace.columns.end() - 1,
                       {"battery_output", p.battery_energy ? "stored_energy" : "drawn_energy"});
  for (std::uint64_t step = 0; step <= p.steps; ++step) {
    const double output = step < p.steps ? steps[step].output[0] : steps.back().output[1];
    double energy = step == 0 ? 0 : steps[step - 1].drawn * ReserveScales(p).energy;
    if (p.battery_energy)
      energy = std::clamp(p.initial_charge * *p.battery_energy - energy, 0.0, *p.battery_energy);
    trace.rows[step].insert(trace.rows[step].end() - 1, {output * p.demand, energy});
  }
}

}  // namespace

Trace trace_reserve(const Parameters& parameters, std::uint64_t path, const Execution& execution) {
  check_ranges(kReserve, parameters, execution);
  const Parameters p = pooled(settled(kReserve, parameters));
  std::vector<kernels::ReserveStep> steps(p.steps);
  std::array<double, kernels::kBatteryColumns * kernels::kMaxLanes> columns{};
  in_precision(p.precision, [&]<typename T>(T) {
    kernels::kernel_set<T>(target_of(execution.isa))
        .reserve(ReserveTables<T>(p).plan(), {p.seed, path, 1},
                 {columns.data(), kernels::kMaxLanes}, steps.data());
  });

  Trace trace{{"step", "time_hours", "generation", "steps_left", "battery_blocks",
               "expected_mismatch", "mismatch", "mean_squared_mismatch"},
              {}};
  double generation = p.p0;
  double mismatch = 0;
  double squares = 0;
  for (std::uint64_t step = 0; step < p.steps; ++step) {
    const kernels::ReserveStep& held = steps[step];
    const double battery = held.battery * p.demand;
    const auto output = [&](int end) {
      return tracks_battery(p) ? held.output[end] * p.demand : battery;
    };
    const double opening = generation + output(0) - p.demand;
    trace.rows.push_back({step, time_at(p, step), generation, held.steps_left,
                          battery / p.block_power, held.predicted_mismatch * p.demand * p.demand,
                          opening, squares / (2 * static_cast<double>(p.steps))});
    generation = held.power * p.demand;
    mismatch = generation + output(1) - p.demand;
    squares += opening * opening + mismatch * mismatch;
  }
  trace.rows.push_back({p.steps,
                        p.horizon,
                        generation,
                        {},
                        {},
                        {},
                        mismatch,
                        columns[kernels::kSquaredMismatch] * ReserveScales(p).squared_mismatch});
  if (tracks_battery(p)) add_battery_to_trace(p, steps, trace);
  return trace;
}

}  // namespace firmwatt
