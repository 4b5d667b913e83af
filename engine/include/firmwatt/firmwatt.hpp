// The studies. Each throws InputError before it starts if the parameters cannot be used.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "firmwatt/analysis.hpp"
#include "firmwatt/decisions.hpp"
#include "firmwatt/errors.hpp"
#include "firmwatt/evaluator.hpp"
#include "firmwatt/parameters.hpp"
#include "firmwatt/results.hpp"
#include "firmwatt/site.hpp"
#include "firmwatt/version.hpp"

namespace firmwatt {

/// How well a rebalanced portfolio replicates the deficit at the horizon.
HedgeResult hedge(const Parameters& parameters = {}, const Execution& execution = {});

/// How well a battery reserve tracks a sustained demand.
ReserveResult reserve(const Parameters& parameters = {}, const Execution& execution = {});

/// The minimum-variance weights, and how they and their rivals fare on the same draws.
AllocateResult allocate(const Parameters& parameters = {}, const Execution& execution = {});

/// How long a site carries its load without the grid, and what battery it needs. The parameters
/// must hold a record or a model: see site.hpp.
OutageResult outage(const Parameters& parameters, const Execution& execution = {});

/// The generation along each path: steps + 1 values for path 0, then for path 1, and so on. With
/// `each_plant`, a path has that many values for one plant after another, in place of their sum.
std::vector<double> paths(const Parameters& parameters, const Execution& execution = {});

/// The same from path number `first` on, for working in chunks.
std::vector<double> paths_from(std::uint64_t first, const Parameters& parameters,
                               const Execution& execution = {});

/// Each path's figures in a study, such as "hedge".
PathFigures per_path(const std::string& study, const Parameters& parameters,
                     const Execution& execution = {});

/// Replays one path of the study, with the very arithmetic that the study uses.
Trace trace_hedge(const Parameters& parameters, std::uint64_t path,
                  const Execution& execution = {});
Trace trace_reserve(const Parameters& parameters, std::uint64_t path,
                    const Execution& execution = {});
Trace trace_outage(const Parameters& parameters, std::uint64_t path,
                   const Execution& execution = {});

}  // namespace firmwatt
