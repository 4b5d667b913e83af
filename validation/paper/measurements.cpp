#include "validation/paper/measurements.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "engine/parameters/wording.hpp"
#include "engine/runs/campaign.hpp"
#include "firmwatt/firmwatt.hpp"

namespace firmwatt {
namespace {

constexpr std::uint64_t kReplayedPaths = 500;

std::vector<double> trace_column(const Trace& trace, const std::string& name) {
  const auto index = std::ranges::find(trace.columns, name) - trace.columns.begin();
  std::vector<double> values;
  for (const auto& row : trace.rows) {
    if (const auto cell = row.at(index)) values.push_back(*cell);
  }
  return values;
}

Replay replay_path(const Parameters& scenario, std::uint64_t path, const Execution& execution) {
  const Trace hedged = trace_hedge(scenario, path, execution);
  const Trace reserved = trace_reserve(scenario, path, execution);
  return {path,
          trace_column(hedged, "time_hours"),
          trace_column(hedged, "generation"),
          trace_column(hedged, "portfolio"),
          trace_column(hedged, "generation_units"),
          trace_column(hedged, "battery_blocks"),
          trace_column(reserved, "battery_blocks"),
          trace_column(reserved, "steps_left")};
}

std::vector<Swept<HedgeResult>> sweep_steps(Parameters p, Contract contract,
                                            const Execution& execution) {
  p.contract = contract;
  std::vector<Swept<HedgeResult>> runs;
  for (const std::uint64_t steps : {10, 30, 100, 300, 1000, 3000}) {
    // The order's standard error needs independent runs. The scenario's own run keeps its seed.
    p.seed += steps - p.steps;
    p.steps = steps;
    runs.push_back({static_cast<double>(steps), hedge(p, execution)});
  }
  return runs;
}

/// From well inside excess production to just under the largest mean of the example units.
std::vector<Swept<AllocateResult>> sweep_demand(Parameters p, int count,
                                                const Execution& execution) {
  std::vector<Swept<AllocateResult>> runs;
  for (int i = 0; i < count; ++i) {
    p.demand = 17 + 22.0 * i / (count - 1);
    runs.push_back({p.demand, allocate(p, execution)});
  }
  return runs;
}

}  // namespace

Measurements measure_paper(const Parameters& scenario, const Execution& execution) {
  Measurements m;
  m.scenario = scenario;
  const auto hedge_with = [&](void (*change)(Parameters&)) {
    Parameters p = scenario;
    change(p);
    return hedge(p, execution);
  };
  m.hedge = hedge_with([](Parameters& p) { p.battery_use = true; });
  m.static_hedge = hedge_with([](Parameters& p) { p.policy = Policy::kStatic; });
  m.loose_units = hedge_with([](Parameters& p) { p.unit_correlation = kLooseUnitCorrelation; });
  m.pooled_sites = hedge_with([](Parameters& p) {
    p.plant_count = kPooledSites;
    p.p0 *= kPooledSites;
    p.demand *= kPooledSites;
  });
  m.reserve = reserve(scenario, execution);
  for (std::uint64_t path = 0; path < kReplayedPaths; ++path)
    m.replays.push_back(replay_path(scenario, path, execution));
  m.errors = first_column_bins(kHedge, scenario, execution);
  for (const std::uint64_t steps : {scenario.steps / 5, scenario.steps, scenario.steps * 6}) {
    Parameters p = scenario;
    p.steps = steps;
    p.reliability = kNineNines;
    p.importance = true;
    m.far_by_steps.push_back({static_cast<double>(steps), hedge(p, execution)});
  }
  m.deficit_by_steps = sweep_steps(scenario, Contract::kDeficit, execution);
  m.full_by_steps = sweep_steps(scenario, Contract::kFull, execution);
  for (const double tolerance : {1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1.0}) {
    Parameters p = scenario;
    p.tolerance = tolerance;
    m.reserve_by_tolerance.push_back({tolerance, reserve(p, execution)});
  }
  m.allocation_by_demand = sweep_demand(scenario, 12, execution);
  Parameters solve_only = scenario;
  solve_only.paths = 0;
  m.frontier = sweep_demand(solve_only, 221, execution);
  return m;
}

Holding holding_for_deadline(const Parameters& scenario, const Replay& replay, std::size_t step,
                             double deadline) {
  return holding(Contract::kDeficit, replay.generation[step] / scenario.demand,
                 scenario.sigma * std::sqrt(deadline - replay.time[step]));
}

Estimate convergence_order(const std::vector<Swept<HedgeResult>>& by_steps) {
  const auto& slower = by_steps.at(by_steps.size() - 2);
  const auto& faster = by_steps.back();
  const Estimate& wide = slower.result.error.std;
  const Estimate& narrow = faster.result.error.std;
  const double span = std::log(faster.at / slower.at);
  return {.value = std::log(value_of(wide) / value_of(narrow)) / span,
          .std_error = std::hypot(wide.std_error.value_or(0) / value_of(wide),
                                  narrow.std_error.value_or(0) / value_of(narrow)) /
                       span};
}

double value_of(const Estimate& estimate) {
  if (!estimate.value) throw std::runtime_error(phrase("a figure is undefined; give more --paths"));
  return *estimate.value;
}

}  // namespace firmwatt
