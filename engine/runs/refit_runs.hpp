// Gives a case's estimates their total intervals, by running its refits as cases on the same draws.
//
// They run when the case's own paths are done, wherever its result is made. So saved runs hold none
// of their tallies, and any split of the run gives the same bits.
#pragma once

#include "engine/runs/campaign.hpp"

namespace firmwatt {

/// Sets each estimate's total_ci95 and the case's shifts, if it has a result and refits. Takes
/// settled parameters.
void allow_for_record(StudyRef study, const Parameters& parameters, const Execution& execution,
                      CaseResult& found);

/// The cases of a campaign share the threads, so each runs its refits on the one that ends it. A
/// run of one case whose result is returned has them all to itself once it is over.
inline bool refits_come_last(std::uint64_t cases, const CaseReceiver& receiver) {
  return cases == 1 && !receiver;
}

inline Execution on_one_thread(const Execution& execution) {
  return {1, Backend::kOpenMp, execution.isa, {}, execution.stop};
}

}  // namespace firmwatt
