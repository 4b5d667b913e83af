// The parts of the reserve study, each in a file of its own.
#pragma once

#include "engine/sampling/steering/twins.hpp"
#include "engine/studies/interval_checks.hpp"
#include "engine/studies/study.hpp"

namespace firmwatt {

FigureTable reserve_figures(const Parameters& p);

// With --control-variates the control is the energy generated, less that demanded. Its columns are
// the last.

/// Throws InputError if the closed form does not hold.
void add_reserve_controls(const Parameters& p, Simulation& simulation);
void apply_reserve_controls(const Parameters& p, std::span<const Tally> tallies,
                            ReserveResult& result);

// What a battery with limits adds.

/// One for each of the kernel's columns, and for those that complete_battery_columns adds.
std::vector<TallySpec> battery_tallies();
void complete_battery_columns(std::uint64_t steps, std::size_t paths, kernels::Columns out);
/// The energy that a path needs, as a figure whose far tail twins are steered to.
TailFigure energy_tail(const Parameters& p, kernels::Target target);
/// The column of those twins, which follows the battery's.
inline constexpr std::size_t kEnergyTwins = kernels::kBatteryColumns + 1;
FigureTable battery_figures(const Parameters& p, const ReserveResult::FirstInterval& first);
/// Estimates the chance of losing load, and of surviving each part of the horizon.
void estimate_survival(const Parameters& p, std::span<const Tally> tallies, IntervalChecks& checks,
                       BatteryFigures& battery);
/// The names of the survival curve's points.
std::vector<std::string> survival_points();

}  // namespace firmwatt
