// The parts of the outage study, each in a file of its own.
#pragma once

#include <span>
#include <string_view>

#include "engine/statistics/tally.hpp"
#include "engine/studies/outage/outages.hpp"
#include "firmwatt/results.hpp"

namespace firmwatt {

/// When a path starts. It takes settled parameters.
std::string outage_start_text(const Parameters& p, std::uint64_t path);

/// As StartRules::path_at.
std::uint64_t replayed_path_at(const Parameters& p, double clock, Dates dates,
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

/// Sets `recommended`, or says why not and what the record supports. `result` has its estimates.
void recommend_battery(const Parameters& p, const Outages& outages, kernels::Target target,
                       OutageResult& result);

}  // namespace firmwatt
