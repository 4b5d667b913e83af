// What a checkpoint or a shard holds. docs/formats.md describes the bytes.
#pragma once

#include "engine/parameters/fields.hpp"
#include "engine/runs/campaign.hpp"
#include "engine/runs/spool.hpp"

namespace firmwatt {

inline constexpr std::uint64_t kSavedRunFormat = 1;

/// By name, everything but the parameters that tallies must share to be added together.
using Identity = Fields;

Identity identity_of(Isa isa);

/// Such as "arithmetic 1, not 2". Empty if the tallies can be added together.
std::string identity_difference(const Identity& found, const Identity& wanted);

/// For a run that is to take in paths of another identity. Returns whether both have f32 paths that
/// round differently, and if so records that the run mixes them.
bool mixes_rounding(SavedRun& run, const Identity& other);

/// What to tell the user then.
inline constexpr std::string_view kMixedRoundingNote =
    "some paths of this f32 run come from another release, whose arithmetic rounds differently; "
    "the result is as accurate as ever, but lacks the last bits of a straight run";

/// The name of a user's own study starts with this.
inline constexpr std::string_view kEvaluatorPrefix = "evaluator of ";
/// In such a name, a digest of the function may follow this. Release 0.2.0 saved none.
inline constexpr std::string_view kDigestMark = ", by function ";

struct SavedRun {
  /// The campaign before any work on it.
  static SavedRun start(const Campaign& campaign, Shard shard, Isa isa);
  /// These throw InputError, which starts with the file's name. `next` gives the file piece by
  /// piece, and then nothing.
  static SavedRun read(const std::function<std::string()>& next, const std::string& name);
  static SavedRun load(const std::string& path);

  /// Gives the file piece by piece, since that of a large sweep is gigabytes.
  void write(const std::function<void(std::string_view)>& use) const;
  /// Takes in the tallies of another shard of the same run.
  void add_tallies(const SavedRun& other);

  [[nodiscard]] std::size_t size() const { return statements.size(); }
  /// Throws InputError if the case has none.
  [[nodiscard]] Parameters parameters(std::uint64_t index) const;
  /// Decodes every case to count them.
  [[nodiscard]] std::uint64_t paths_done() const;

  std::string release{};
  Identity identity{};
  StudyRef study = kPaths;
  /// As the file gives it. A user's own study is known by this alone, and is read as bare paths.
  std::string study_name{};
  std::string description{};
  std::optional<ErrorTarget> target{};
  Shard shard{};
  bool finished = false;
  RunInfo run{};  ///< The seconds include those before each resumption.
  Fields base{};
  /// For each case, encoded: where its parameters differ from `base`, or why it has none.
  Spool statements{0};
  Spool tallied{0};  ///< For each case, an encoded Tallied.
};

/// How the campaign in `found` differs from that in `wanted`, such as "--sigma 0.3, not 0.4"; empty
/// if it does not. With `extending`, `wanted` may ask for more paths or a smaller error.
std::string campaign_difference(const SavedRun& found, const SavedRun& wanted, bool extending);

}  // namespace firmwatt
