#include "engine/parameters/own_help.hpp"

#include <array>

namespace firmwatt {
namespace {

// clang-format off
constexpr auto kOwnHelp = std::to_array<OwnHelp>({
    {"process", kGeneration, "Law of the generation", {}, "gbm|mean-reverting|jump|bootstrap|site"},
    {"process", kOutage,
     "Replay the record, or simulate a model of the site", "replay", "replay|site"},
    {"process", kEveryStudy,
     "Law of the generation: for outage, replay unless site is given; "
     "for the others, any but replay"},
    {"demand", kOutage, "A constant load, in place of a measured one", ""},
    {"reliability", kHedge, "Share of paths that the buffer, and any battery, must cover"},
    {"reliability", kReserve, "If given, size the battery for this share of paths", ""},
    {"reliability", kAllocate, "If given, the weights must meet the demand with this chance", ""},
    {"reliability", kOutage,
     "Share of outages, or off grid of the load, that the battery must carry"},
    {"paths", kOutage, "Outages to simulate; a replay with no random events runs each start once"},
    {"importance", kReserve,
     "Reach a far --reliability with weighted paths that are steered there"},
    {"correlation", kGeneration, "Correlation of every pair of plants"},
    {"correlation", kAllocate, "Correlation of every pair of units"},
    {"weights", kGeneration, "Your share of each plant that supplies"},
    {"weights", kAllocate, "Your own weights, which run as a rival"}});
// clang-format on

}  // namespace

OwnHelp own_help(const Setting& setting, unsigned studies) {
  for (const OwnHelp& own : kOwnHelp) {
    if (own.name == setting.name && studies != 0 && (studies & ~own.studies) == 0) return own;
  }
  return {setting.name, studies, setting.help};
}

}  // namespace firmwatt
