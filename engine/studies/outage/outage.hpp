// The parts of the outage study, each in a file of its own.
#pragma once

#include <span>
#include <string_view>

#include "engine/statistics/tally.hpp"
#include "engine/studies/batch_figures.hpp"
#include "engine/studies/outage/outages.hpp"
#include "firmwatt/results.hpp"

namespace firmwatt {

/// When a path starts. It takes settled parameters.
std::string outage_start_text(const Parameters& p, std::uint64_t path);

/// As StartRules::path_at.
std::uint64_t replayed_path_at(const Parameters& p, double wanted, Dates dates,
                               std::string_view typed);

/// How the starts depend on each other, and their bins. It takes settled parameters.
SampleDesign outage_design(const Parameters& p);

/// Adds what one record shows beside the table's estimates: its worst starts, and what it needs as
/// a whole.
void describe_record(const Parameters& p, const Outages& outages, std::span<const Tally> tallies,
                     OutageResult& result);

/// Warns of what the record or the model cannot show, and marks the estimates that it spoils.
void warn_of_evidence(const Parameters& p, const Outages& outages, OutageResult& result);

/// Whether the steps are so long that a night's load is set against the day's generation.
bool hides_nights(const Parameters& p, double step_hours);

/// Off grid, the battery passes over the record's gaps. This says whether they take most of some
/// time of day, such as the night, so that what is left is no day of the site's.
bool skips_part_of_day(const Parameters& p);

/// Throws InputError for what cannot go with --off-grid.
void check_off_grid(const Parameters& p);

/// Sets `energy_needed` and `recommended` for a site with no grid.
void size_off_grid(const Parameters& p, kernels::Target target, OutageResult& result);

/// Sets `energy_needed` and `power_needed` where the generators follow the battery.
void find_needs_by_trial(const Parameters& p, kernels::Target target, OutageResult& result);

/// The mean fuel of a run that has no column for it, as those that release 0.2.0 saved have none.
BatchedEstimate fuel_by_rerun(const Parameters& p, kernels::Target target);

/// The shares of all outages that lose load for each cause. One counts for the first of these that
/// would have saved it, with those before: generators that never fail, unlimited fuel, unlimited
/// power. The rest lack energy.
struct LossCauses {
  Estimate generator;
  Estimate fuel;
  Estimate power;
  Estimate energy;
};
LossCauses causes_of_loss(Parameters p, kernels::Target target);

/// Sets `recommended`, or says why not and what the record supports. `result` has its estimates.
void recommend_battery(const Parameters& p, const Outages& outages, kernels::Target target,
                       OutageResult& result);

}  // namespace firmwatt
