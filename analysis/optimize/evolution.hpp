// The search for the least price under limits. The best setting then lies on a limit's edge, which
// is rough and runs aslant to every range, so a pattern search stalls on it. Differential evolution
// (Storn and Price, 1997) does not: it steps by the differences between good settings, and those
// lie along the edge.
#pragma once

#include <cstdint>
#include <span>

#include "analysis/optimize/trials.hpp"

namespace firmwatt {

/// `stages` has the paths of each stage. Returns the best setting on those of the last.
const SearchTrial* best_by_evolution(const Problem& problem, SearchTrials& trials,
                                     std::span<const std::uint64_t> stages);

}  // namespace firmwatt
