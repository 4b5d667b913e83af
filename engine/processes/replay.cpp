// The replay takes a record as it is. Only the outage study has a use for that.
#include <fmt/format.h>

#include "engine/parameters/wording.hpp"
#include "engine/processes/process.hpp"
#include "firmwatt/errors.hpp"

namespace firmwatt {
namespace {

template <typename T>
void refuse_replay(const Parameters& /*p*/, long double /*start*/, ProcessTables<T>& /*tables*/) {
  throw InputError(phrase(
      "--process replay is for outage; backtest runs hedge and reserve on a record, and --process "
      "site simulates one"));
}

ProcessLaw replay_law(const Parameters& /*p*/) { return {}; }

std::string replay_summary(const Parameters& p) {
  return fmt::format("replayed from {} rows", p.record_generation.size());
}

}  // namespace

ProcessDescription describe_replay() {
  return {refuse_replay, refuse_replay, replay_law, replay_summary,
          [](const Parameters&) { return true; }};
}

}  // namespace firmwatt
