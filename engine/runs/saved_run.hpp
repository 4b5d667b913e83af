// What a checkpoint or a shard holds. docs/formats.md describes the bytes.
#pragma once

#include "engine/parameters/fields.hpp"
#include "engine/runs/campaign.hpp"

namespace firmwatt {

inline constexpr std::uint64_t kSavedRunFormat = 1;

/// By name, everything but the parameters that tallies must share to be added together.
using Identity = Fields;

Identity identity_of(Isa isa);

/// Such as "arithmetic 1, not 2". Empty if there is no difference.
std::string identity_difference(const Identity& found, const Identity& wanted);

struct SavedCase {
  std::string refusal;  ///< Why the case has no parameters; mostly empty.
  Fields changes;       ///< Where its parameters differ from the run's base.
  std::string tallied;  ///< An encoded Tallied.
};

struct SavedRun {
  /// The campaign before any work on it.
  static SavedRun start(const Campaign& campaign, Shard shard, Isa isa);
  /// These throw InputError, which starts with the file's name.
  static SavedRun decode(std::string_view bytes, const std::string& name);
  static SavedRun load(const std::string& path);

  [[nodiscard]] std::string encoded() const;
  /// Throws InputError if the case has none.
  [[nodiscard]] Parameters parameters(std::uint64_t index) const;
  /// Decodes every case to count them.
  [[nodiscard]] std::uint64_t paths_done() const;

  std::string release;
  Identity identity;
  Study study = kHedge;
  std::string description;
  std::optional<ErrorTarget> target;
  Shard shard;
  bool finished = false;
  RunInfo run;  ///< The seconds are those of all sittings.
  Fields base;
  std::vector<SavedCase> cases;
};

/// How the campaign in `found` differs from that in `wanted`, such as "--sigma 0.3, not 0.4"; empty
/// if it does not. With `extending`, `wanted` may ask for more paths or a smaller error.
std::string campaign_difference(const SavedRun& found, const SavedRun& wanted, bool extending);

}  // namespace firmwatt
